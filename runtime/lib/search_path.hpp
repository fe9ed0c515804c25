// Lists of file name templates, such as `package.path`.
#pragma once

#include <string_view>

#include "core/state.hpp"

namespace luapp::rt {

// From the environment, or else the folders of Debian's interpreters.
String* initial_lua_path(State& state);
String* initial_c_path(State& state);

struct Searched {
    bool is_found;
    /// The file's name, or else a line for each name that was tried.
    String* text;
};

Searched search_path(State& state, std::string_view name, std::string_view path);

/// `old` is not empty.
String* replace_all(State& state, std::string_view text, std::string_view old, std::string_view replacement);

}  // namespace luapp::rt
