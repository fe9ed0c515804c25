// Where the files of a program stand, as seen from its executable.
#pragma once

#include <optional>

#include "modules/application.hpp"
#include "modules/request.hpp"

namespace luapp::modules {

/// The file that a program means by `path`, if it is run from here or from `home`.
std::optional<Path> locate(const std::string& path, const Path& home);

/// Adds the files to embed and those to keep beside the executable, and gives every file its place. The
/// executable stands for the script, unless real files lie outside the script's folder: then it stands above
/// them all.
void place_files(const Request& request, Application& application);

}  // namespace luapp::modules
