// The file of a profile: see docs/profiles.md.
#pragma once

#include <stdexcept>
#include <string_view>

#include "profile/profile.hpp"

namespace luapp::profile {

/// Says what is wrong, and in which line.
struct Damaged : std::runtime_error {
    using std::runtime_error::runtime_error;
};

std::string print(const Profile& profile);
/// Throws `Damaged`.
Profile parse(std::string_view text);

/// With a space between them.
std::string names_of(ir::TypeSet types);

}  // namespace luapp::profile
