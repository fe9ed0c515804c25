// The options that name modules, and perhaps the one `require` that they are for.
#pragma once

#include <string>
#include <utility>

#include "modules/source_unit.hpp"

namespace luapp::modules {

/// The name and the place of an option such as `--module a.*@main.lua:3`.
std::pair<survey::NamePattern, std::string> split_option(const std::string& option);

/// Whether an option with that place, which may be empty, is meant for the `require` at `place`.
bool is_meant_for(const std::string& option_place, const std::string& place);

}  // namespace luapp::modules
