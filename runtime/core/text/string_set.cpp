// Interning short strings, and forgetting the dead ones.
#include "core/text/string_set.hpp"

#include "core/control/error.hpp"
#include "core/text/string.hpp"
#include "support/bytes.hpp"

#include <algorithm>

namespace luapp::rt {
namespace {

constexpr std::size_t min_capacity = 64;
/// Up to this capacity, short probes are worth more than memory.
constexpr std::size_t max_roomy_capacity = 2048;
/// The bits of a hash below these choose the place.
constexpr int shard_shift = 26;

std::size_t number_of_shard(std::uint32_t hash) { return (hash >> shard_shift) % StringSet::shard_count; }

/// The shards fill at the same rate, so each has another limit.
std::size_t max_count(std::size_t number, std::size_t capacity) {
    return capacity <= max_roomy_capacity
               ? capacity / 8 * 3
               : capacity / 4 * 3 - number * capacity / (8 * StringSet::shard_count);
}

void place(StringShard& set, std::uint32_t hash, String* string) {
    std::size_t index = hash & set.mask;
    while (set.hashes[index] != 0) index = (index + 1) & set.mask;
    set.hashes[index] = hash;
    set.strings[index] = string;
}

/// False when there is no memory.
bool resize(StringSet& whole, std::size_t number, std::size_t capacity) {
    StringShard& set = whole.shards[number];
    if (capacity > std::size_t{1} << shard_shift) return false;
    auto* strings = static_cast<String**>(std::calloc(capacity, sizeof(void*) + sizeof(std::uint32_t)));
    if (strings == nullptr) return false;
    const StringShard old = set;
    set.strings = strings;
    set.hashes = reinterpret_cast<std::uint32_t*>(strings + capacity);
    set.mask = static_cast<std::uint32_t>(capacity - 1);
    set.max_count = static_cast<std::uint32_t>(max_count(number, capacity));
    for (std::size_t index = 0; old.strings != nullptr && index <= old.mask; ++index) {
        if (old.hashes[index] != 0) place(set, old.hashes[index], old.strings[index]);
    }
    std::free(old.strings);
    set.unswept = 0;
    return true;
}

[[gnu::cold, gnu::noinline]] void make_room(State& state, std::size_t number) {
    StringSet& set = state.strings;
    const StringShard& shard = set.shards[number];
    const bool has_room =
        shard.count < shard.max_count || resize(set, number, 2 * (shard.mask + std::size_t{1}));
    if (!has_room || !set.young.reserve(set.young.size() + 1)) raise_out_of_memory(state);
}

[[gnu::noinline]] String* add(State& state, const char* text, std::size_t size, std::uint32_t hash) {
    StringSet& set = state.strings;
    StringShard& shard = set.shards[number_of_shard(hash)];
    if (shard.count == shard.max_count || set.young.size() == set.young.capacity())
        make_room(state, number_of_shard(hash));
    String* string = allocate_string(state, size, hash);
    copy_text(string->data(), text, size);
    place(shard, hash, string);
    set.young.push_reserved(string);
    ++shard.count;
    return string;
}

LUAPP_INLINE bool has_text(const String* string, const char* text, std::size_t size, TextEnds ends) {
    if (string->length != size || ends_of(string->data(), size) != ends) return false;
    for (std::size_t done = 0; done + 16 < size; done += 8) {
        if (read_word<std::uint64_t>(string->data() + done) != read_word<std::uint64_t>(text + done))
            return false;
    }
    return true;
}

/// Closes the gap with whichever later strings have been pushed past it.
void remove(StringShard& set, const String* string) {
    const std::size_t mask = set.mask;
    std::size_t gap = string->hash & mask;
    while (set.strings[gap] != string) gap = (gap + 1) & mask;
    for (std::size_t index = (gap + 1) & mask; set.hashes[index] != 0; index = (index + 1) & mask) {
        if (((index - set.hashes[index]) & mask) < ((index - gap) & mask)) continue;
        set.hashes[gap] = set.hashes[index];
        set.strings[gap] = set.strings[index];
        if (index >= set.unswept && gap < set.unswept) set.unswept = static_cast<std::uint32_t>(gap);
        gap = index;
    }
    set.hashes[gap] = 0;
    --set.count;
}

bool is_dead(const StringSet& set, const String* string) {
    return set.live_epoch != 0 && string->mark != 0 && (string->mark & set.live_epoch) == 0;
}

[[gnu::cold, gnu::noinline]] String* revive(State& state, String* string) {
    string->mark = state.collector.epoch;
    Page::of(string).reach(Page::position_of(string));
    return string;
}

/// Returns what is left of `work`, which is zero unless the shard is done.
std::size_t sweep_shard(StringSet& whole, StringShard& set, std::size_t work) {
    constexpr std::size_t look_ahead = 16;
    for (; work > 0 && set.unswept <= set.mask; --work) {
        const std::size_t index = set.unswept;
        __builtin_prefetch(set.strings[(index + look_ahead) & set.mask]);
        if (set.hashes[index] != 0 && is_dead(whole, set.strings[index])) {
            remove(set, set.strings[index]);
        } else {
            ++set.unswept;
        }
    }
    return work;
}

}  // namespace

String* intern(State& state, std::string_view text) {
    const TextEnds ends = ends_of(text.data(), text.size());
    const std::uint32_t hash = hash_text(text.data(), text.size(), ends, state.seed);
    const StringShard& set = state.strings.shards[number_of_shard(hash)];
    for (std::size_t index = hash & set.mask; set.hashes[index] != 0; index = (index + 1) & set.mask) {
        if (set.hashes[index] == hash && has_text(set.strings[index], text.data(), text.size(), ends)) {
            return LUAPP_UNLIKELY(is_dead(state.strings, set.strings[index]))
                       ? revive(state, set.strings[index])
                       : set.strings[index];
        }
    }
    return add(state, text.data(), text.size(), hash);
}

void create_string_set(State& state) {
    for (std::size_t number = 0; number < StringSet::shard_count; ++number) {
        if (!resize(state.strings, number, min_capacity)) raise_out_of_memory(state);
    }
}

void forget_young_strings(State& state) {
    StringSet& set = state.strings;
    for (std::size_t index = set.young.size(); index-- > 0;) {
        const String* string = set.young[index];
        if (string->mark == 0) remove(set.shards[number_of_shard(string->hash)], string);
    }
    set.young.clear();
}

void start_sweeping_strings(State& state) {
    StringSet& set = state.strings;
    std::size_t count = 0;
    for (const StringShard& shard : set.shards) count += shard.count;
    if (count == state.collector.reached_strings) return;
    set.live_epoch = state.collector.epoch;
    set.unswept_shards = StringSet::shard_count;
    set.mean_count = count / StringSet::shard_count;
    for (StringShard& shard : set.shards) shard.unswept = 0;
}

bool sweep_strings(State& state, std::size_t bytes) {
    constexpr std::size_t cost_of_place = 16;
    StringSet& set = state.strings;
    for (std::size_t work = bytes / cost_of_place + 1; set.unswept_shards > 0; --set.unswept_shards) {
        const std::size_t number = set.unswept_shards - 1;
        StringShard& shard = set.shards[number];
        work = sweep_shard(set, shard, work);
        if (work == 0) return false;
        if (shard.mask >= min_capacity &&
            std::max<std::size_t>(set.mean_count, shard.count) < shard.max_count / 8)
            resize(set, number, (shard.mask + 1) / 2);
    }
    set.live_epoch = 0;
    return true;
}

void release_string_set(StringSet& set) {
    for (const StringShard& shard : set.shards) std::free(shard.strings);
    set.young.release();
}

}  // namespace luapp::rt
