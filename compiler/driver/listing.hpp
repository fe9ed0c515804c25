// `luapp list`: what goes into a product, and what stays outside.
#pragma once

#include <string>

#include "modules/application.hpp"

namespace luapp::driver {

std::string list_as_text(const modules::Application& application);
/// One line.
std::string list_as_json(const modules::Application& application);

}  // namespace luapp::driver
