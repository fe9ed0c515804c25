#include "driver/profiles.hpp"

#include <cmath>

#include "platform/process.hpp"
#include "profile/text.hpp"
#include "support/failure.hpp"

namespace luapp::driver {

profile::Profile read_profile(const Path& file) {
    try {
        return profile::parse(read_file(file));
    } catch (const profile::Damaged& damage) {
        fail("cannot use the profile '{}': {}", file.string(), damage.what());
    }
}

profile::Observations observations_for(const ir::Program& program, const Options& options) {
    return options.profile.empty() ? profile::Observations{}
                                   : profile::Observations{program, read_profile(options.profile)};
}

void check_profile(const ir::Program& program, const Options& options, Diagnostics& diagnostics) {
    if (options.profile.empty()) return;
    const profile::Observations observations = observations_for(program, options);
    std::size_t count = 0;
    for (const ir::Module& module : program.modules) count += module.chunk.functions.size();
    if (observations.function_count() == count) return;
    diagnostics.note(options.profile.string(),
                     fmt::format("the profile fits {} of {} functions, and {:.0f}% of what it counted still "
                                 "applies; the others are inferred",
                                 observations.function_count(), count, std::floor(100 * observations.fit())));
}

void direct_recording_to(const Path& file) {
    check_writable(file);
    if (is_file(file) && !read_file(file).empty()) read_profile(file);
    set_environment_variable("LUAPP_PROFILE", absolute_path(file).string());
}

}  // namespace luapp::driver
