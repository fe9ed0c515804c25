#include "driver/cache.hpp"

#include <algorithm>
#include <charconv>
#include <vector>

#include "platform/machine.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace luapp::driver {
namespace {

namespace fs = std::filesystem;

constexpr std::uint32_t default_megabytes = 2048;

/// Each shard has its part of the limit, so that storing an entry need not look at the whole cache.
constexpr std::uint64_t shard_count = 16;

std::string checksum(Digest key, std::string_view contents) { return key.add(contents).hex(); }

/// Each name and each identity ends in a zero, and an empty name ends the list.
std::string list_of(const FileStates& files) {
    std::string list;
    for (const auto& [name, identity] : files) list += name + '\0' + identity + '\0';
    return list + '\0';
}

/// None if a file has changed.
std::optional<Cache::Entry> current_entry(std::string_view bytes) {
    const auto take_field = [&bytes] {
        std::string field(bytes.substr(0, bytes.find('\0')));
        bytes.remove_prefix(std::min(field.size() + 1, bytes.size()));
        return field;
    };
    FileStates files;
    for (std::string name = take_field(); !name.empty(); name = take_field()) {
        files[name] = take_field();
        if (files[name] != identity_of(name)) return std::nullopt;
    }
    return Cache::Entry{std::string(bytes), std::move(files)};
}

Path user_folder() {
    const Path caches = user_cache_folder();
    return caches.empty() ? caches : caches / "luapp";
}

std::uintmax_t user_limit() {
    const std::string text = environment_variable("LUAPP_CACHE_MB");
    std::uint32_t megabytes = default_megabytes;
    const char* end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, megabytes);
    if (!text.empty() && (parsed.ec != std::errc() || parsed.ptr != end)) {
        fail("LUAPP_CACHE_MB is '{}', but must be a whole number of megabytes", text);
    }
    return std::uintmax_t{megabytes} << 20;
}

void evict_least_recently_used(const Path& shard, std::uintmax_t byte_limit) {
    struct Entry {
        Path path;
        fs::file_time_type used;
        std::uintmax_t size;
    };
    std::vector<Entry> entries;
    std::error_code gone;
    for (const fs::directory_entry& file : fs::directory_iterator(shard)) {
        Entry entry{file.path(), file.last_write_time(gone), file.file_size(gone)};
        if (!gone) entries.push_back(std::move(entry));
    }
    std::ranges::sort(entries, std::greater(), &Entry::used);
    std::uintmax_t total = 0;
    for (const Entry& entry : entries) {
        total += entry.size;
        if (total > byte_limit) fs::remove(entry.path, gone);
    }
}

}  // namespace

Cache Cache::of_user() { return {user_folder(), user_limit()}; }

std::optional<Cache::Entry> Cache::get(const Digest& key) const {
    if (is_off()) return std::nullopt;
    const Path path = path_of(key);
    std::optional<std::string> entry = try_read_file(path);
    if (!entry || entry->size() < Digest::hex_size) return std::nullopt;

    const std::string recorded = entry->substr(entry->size() - Digest::hex_size);
    entry->resize(entry->size() - Digest::hex_size);
    if (recorded != checksum(key, *entry)) return std::nullopt;

    std::error_code ignored;
    fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
    return current_entry(*entry);
}

void Cache::put(const Digest& key, std::string_view contents, const FileStates& read_files) const {
    const std::string entry = list_of(read_files).append(contents);
    const std::uintmax_t shard_limit = byte_limit_ / shard_count;
    if (is_off() || entry.size() > shard_limit) return;
    const Path path = path_of(key);
    try {
        fs::create_directories(path.parent_path());
        write_file(path, entry + checksum(key, entry));
        evict_least_recently_used(path.parent_path(), shard_limit);
    } catch (const std::runtime_error&) {
        // The next build will do the work again.
    }
}

Path Cache::path_of(const Digest& key) const {
    return folder_ / fmt::format("{:x}", key.folded() % shard_count) / key.hex();
}

}  // namespace luapp::driver
