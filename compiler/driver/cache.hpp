// Objects and executables of earlier builds, each under the digest of everything that went into it.
// An entry also lists the files that the tools read for it, and is a miss once one of them has changed.
//
// Builds share the cache without locks: an entry appears whole or not at all, and ends in a checksum of its
// key and contents. Nothing here can fail a build; what cannot be read or written is a miss.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "platform/files.hpp"
#include "support/digest.hpp"

namespace luapp::driver {

/// Files, each with its `identity_of`.
using FileStates = std::map<std::string, std::string>;

class Cache {
public:
    struct Entry {
        std::string contents;
        FileStates read_files;
    };

    /// With an empty path or no room, nothing is kept or found.
    Cache(Path folder, std::uintmax_t byte_limit) : folder_(std::move(folder)), byte_limit_(byte_limit) {}

    /// `$XDG_CACHE_HOME/luapp`, limited to `$LUAPP_CACHE_MB`.
    static Cache of_user();

    std::optional<Entry> get(const Digest& key) const;
    void put(const Digest& key, std::string_view contents, const FileStates& read_files) const;

private:
    bool is_off() const { return folder_.empty() || byte_limit_ == 0; }
    Path path_of(const Digest& key) const;

    Path folder_;
    std::uintmax_t byte_limit_;
};

}  // namespace luapp::driver
