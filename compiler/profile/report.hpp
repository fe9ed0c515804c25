// `luapp profile --report`.
#pragma once

#include "profile/profile.hpp"

namespace luapp::profile {

/// The verdict on a function of which nothing is specialised starts with this.
inline constexpr std::string_view generic_verdict = "left generic: ";

/// The hottest lines, the hot functions that stayed generic, and the guesses that failed.
std::string report(const Profile& profile);

}  // namespace luapp::profile
