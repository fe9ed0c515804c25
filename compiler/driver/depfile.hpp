// Telling Make and Ninja what a build read.
#pragma once

#include <string>

#include "modules/application.hpp"

namespace luapp::driver {

std::string depfile_for(const Path& target, const modules::Application& application);

}  // namespace luapp::driver
