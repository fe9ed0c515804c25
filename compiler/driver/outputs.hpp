// The files that a command leaves behind. None is written over a source, or over C++ that is not ours.
#pragma once

#include <string_view>
#include <vector>

#include "driver/build.hpp"
#include "driver/options.hpp"
#include "driver/units.hpp"
#include "modules/application.hpp"

namespace luapp::driver {

/// Fails now, before a long build, if `write_product` is bound to fail or to do harm.
void check_product_outputs(const modules::Application& application, const Options& options);

/// The executable, or the object or library with its header; and the depfile.
void write_product(const Built& product, const modules::Application& application, const Options& options);

/// Afterwards the folder holds no other C++ of this bundle, so that all of it can be compiled together.
void write_sources(const std::vector<Unit>& units, const modules::Application& application,
                   const Options& options);

}  // namespace luapp::driver
