// A rock's scripts and modules, as its rockspec lists them.
#pragma once

#include <map>
#include <string>

#include "modules/request.hpp"

namespace luapp::modules {

struct Rock {
    /// By the name that each is installed under.
    std::map<std::string, Path> scripts;
    std::map<std::string, Path> modules;
    std::vector<CSource> c_sources;
    Words linker_flags;
};

bool is_rockspec(const Path& file);

/// Fails unless the rock is of the type `builtin`, and its files are there.
Rock read_rockspec(const Path& file, const Dialect& dialect, const Target& target = own_target());

/// The same for text. Its paths start at `root`, and are not looked at unless it lists no modules.
Rock parse_rockspec(std::string_view text, const Path& file, const Path& root, const Dialect& dialect,
                    const Target& target = own_target());

}  // namespace luapp::modules
