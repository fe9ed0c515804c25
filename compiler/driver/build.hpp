// From an application to C++, and from that to machine code.
#pragma once

#include <string>

#include "driver/options.hpp"
#include "emit/emit.hpp"
#include "modules/application.hpp"

namespace luapp::driver {

/// A fault of the optimiser leaves code generic and is reported. `LUAPP_FAULTS=fatal` makes it fail the
/// build.
opt::Plan plan_for(const ir::Program& program, const Options& options);

/// The emitter's fragments, and the bundle's.
emit::Output generate(const modules::Application& application, const opt::Plan& plan, const Options& options);

/// The contents of the executable, object or library. Only what the cache lacks is compiled.
std::string build_product(const modules::Application& application, const Options& options);

}  // namespace luapp::driver
