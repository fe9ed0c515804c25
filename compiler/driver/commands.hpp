// What each command does.
#pragma once

#include <cstdint>

#include "driver/options.hpp"

namespace luapp::driver {

enum class ExitStatus : std::uint8_t { success, failure, wrong_usage };

/// Throws `Failure`.
ExitStatus execute(const Options& options);

}  // namespace luapp::driver
