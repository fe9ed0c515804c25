// From the files on the command line to everything that they need.
#pragma once

#include <set>
#include <string>

#include "modules/application.hpp"
#include "modules/request.hpp"
#include "platform/report.hpp"

namespace luapp::modules {

/// `open_functions` are the `luaopen_*` functions of the linked files.
Application gather_application(const Request& request, std::set<std::string> open_functions,
                               Diagnostics& diagnostics);

/// The part of a file that Lua would parse.
std::string read_source(const Path& file);

}  // namespace luapp::modules
