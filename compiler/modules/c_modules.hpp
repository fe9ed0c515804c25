// What the build can tell about C modules from their files.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "modules/application.hpp"
#include "modules/search_path.hpp"

namespace luapp::modules {

bool is_linked(const LinkedCode& linked, const std::string& module);

/// Its own, or else that of its root, if that has it too.
std::optional<Path> find_shared_object(SearchPath& c_path, const std::string& module);

/// Where packages put the static library that goes with a module.
std::optional<Path> find_archive(const Path& shared_object);

/// What C code does that matters to the Lua beside it.
struct CHabits {
    /// The function by which it loads text, if any.
    std::string loader;
    bool accesses_upvalues = false;
    bool sets_globals = false;
    bool lists_folders = false;
};

/// An object, archive or shared object spells out the functions that it calls.
CHabits habits_of(std::string_view code);

}  // namespace luapp::modules
