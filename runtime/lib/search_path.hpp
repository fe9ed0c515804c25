// Lists of file name templates, such as `package.path`.
#pragma once

#include <string_view>

#include "core/state.hpp"
#include "lib/file_tree.hpp"

namespace luapp::rt {

// From the environment, or else `standard`, in which `#` stands for the release.
String* initial_lua_path(State& state, std::string_view standard);
String* initial_c_path(State& state, std::string_view standard);

struct Searched {
    bool is_found;
    /// The file's name, or else a line for each name that was tried.
    String* text;
    /// Set if it is a compiled file of the tree.
    const BundledFile* compiled = nullptr;
};

/// Among real and embedded files. `name` has slashes for dots.
Searched search_path(State& state, std::string_view name, std::string_view path);
/// The same, with the compiled files too. They hide whatever the machine has on the path that the program
/// started with, but not on the templates that it has added. `module` is the name with its dots.
Searched search_lua_path(State& state, std::string_view module, std::string_view name, std::string_view path);
/// The same, with the modules that are found whatever the path is.
Searched search_for_require(State& state, std::string_view module, std::string_view name,
                            std::string_view path);

/// `old` is not empty.
String* replace_all(State& state, std::string_view text, std::string_view old, std::string_view replacement);

}  // namespace luapp::rt
