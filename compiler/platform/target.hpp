// The systems that luapp builds for. Each has a toolchain file of its name in cmake/targets.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "platform/path.hpp"
#include "support/text.hpp"

namespace luapp {

enum class System : std::uint8_t { linux_glibc, linux_musl, windows, macos, web };

struct Target {
    std::string_view name;
    System system;
    /// As GCC and Clang call it.
    std::string_view triple;
    /// As zig does; empty if zig does not serve.
    std::string_view zig_name;
    /// The compilers to look for, separated by spaces.
    std::string_view compilers;
    /// What to tell a user who has none of them.
    std::string_view to_install;
    /// The command that runs its programs on another system; empty if there is none.
    std::string_view runner;

    bool is_own() const;
    /// Whether this machine runs its programs unaided.
    bool runs_here() const;
    bool is_always_static() const { return system != System::linux_glibc && system != System::macos; }
    std::string_view executable_extension() const;

    /// The folders in whose `lua/VERSION` this machine may have C modules for it.
    std::vector<Path> folders_of_c_modules() const;
    /// What a rockspec calls it, from the most general name on.
    std::vector<std::string_view> rock_platforms() const;
};

std::span<const Target> all_targets();
/// Null if there is none of that name.
const Target* find_target(std::string_view name);
const Target& own_target();

}  // namespace luapp
