// From the command line to an application: its Lua, and the C that is linked with that.
#pragma once

#include <vector>

#include "driver/options.hpp"
#include "modules/application.hpp"
#include "platform/report.hpp"

namespace luapp::driver {

/// The options as they are, or for a rockspec those for each of its scripts.
std::vector<Options> options_for_each_product(const Options& options);

modules::Application gather(const Options& options, Diagnostics& diagnostics);

}  // namespace luapp::driver
