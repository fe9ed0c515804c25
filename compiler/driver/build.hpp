// From an application to C++, and from that to machine code.
#pragma once

#include <optional>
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

struct Built {
    /// Of the executable, object or library; for the web, of the ES module.
    std::string contents;
    /// Of the file that `module_beside` names.
    std::string module{};
};

/// Where the WebAssembly goes, if there is any.
std::optional<Path> module_beside(const Path& output, const Options& options);

/// Only what the cache lacks is compiled.
Built build_product(const modules::Application& application, const Options& options);

}  // namespace luapp::driver
