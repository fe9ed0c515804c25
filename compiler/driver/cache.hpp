// Objects and executables of earlier builds, each under the digest of everything that went into it.
//
// Builds share the cache without locks: an entry appears whole or not at all, and ends in a checksum of its
// key and contents. Nothing here can fail a build; what cannot be read or written is a miss.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "platform/files.hpp"
#include "support/digest.hpp"

namespace luapp::driver {

class Cache {
public:
    /// With an empty path, nothing is kept.
    Cache(Path folder, std::uintmax_t byte_limit) : folder_(std::move(folder)), byte_limit_(byte_limit) {}

    /// `$XDG_CACHE_HOME/luapp`, limited to `$LUAPP_CACHE_MB`.
    static Cache of_user();

    std::optional<std::string> get(const Digest& key) const;
    void put(const Digest& key, std::string_view contents) const;

private:
    Path path_of(const Digest& key) const;

    Path folder_;
    std::uintmax_t byte_limit_;
};

}  // namespace luapp::driver
