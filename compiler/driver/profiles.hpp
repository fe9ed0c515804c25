// The files of profiles, for the commands that take one.
#pragma once

#include "driver/options.hpp"
#include "platform/report.hpp"
#include "profile/observations.hpp"

namespace luapp::driver {

/// Fails if it is missing or damaged.
profile::Profile read_profile(const Path& file);

/// Nothing without `--profile`.
profile::Observations observations_for(const ir::Program& program, const Options& options);
/// Says how much of the profile still fits, unless all does.
void check_profile(const ir::Program& program, const Options& options, Diagnostics& diagnostics);

/// Has a program that this process starts add its run to the file. Fails now if that could not.
void direct_recording_to(const Path& file);

}  // namespace luapp::driver
