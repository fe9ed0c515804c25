// Interning short strings, and forgetting the dead ones.
#include "core/text/string_set.hpp"

#include "core/control/error.hpp"
#include "core/text/string.hpp"
#include "support/bytes.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t min_capacity = 1024;
/// Up to this capacity, short probes are worth more than memory.
constexpr std::size_t max_roomy_capacity = std::size_t{1} << 17;

std::size_t max_count(std::size_t capacity) {
    return capacity <= max_roomy_capacity ? capacity / 8 * 3 : capacity / 4 * 3;
}

void place(StringSet& set, std::uint32_t hash, String* string) {
    std::size_t index = hash & set.mask;
    while (set.hashes[index] != 0) index = (index + 1) & set.mask;
    set.hashes[index] = hash;
    set.strings[index] = string;
}

/// False when there is no memory.
bool resize(StringSet& set, std::size_t capacity) {
    auto* strings = static_cast<String**>(std::calloc(capacity, sizeof(void*) + sizeof(std::uint32_t)));
    if (strings == nullptr) return false;
    const StringSet old = set;
    set.strings = strings;
    set.hashes = reinterpret_cast<std::uint32_t*>(strings + capacity);
    set.mask = capacity - 1;
    set.max_count = max_count(capacity);
    for (std::size_t index = 0; old.strings != nullptr && index <= old.mask; ++index) {
        if (old.hashes[index] != 0) place(set, old.hashes[index], old.strings[index]);
    }
    std::free(old.strings);
    set.unswept = 0;
    return true;
}

[[gnu::cold, gnu::noinline]] void make_room(State& state) {
    StringSet& set = state.strings;
    const bool has_room = set.count < set.max_count || resize(set, 2 * (set.mask + 1));
    if (!has_room || !set.young.reserve(set.young.size() + 1)) raise_out_of_memory(state);
}

[[gnu::noinline]] String* add(State& state, const char* text, std::size_t size, std::uint32_t hash) {
    StringSet& set = state.strings;
    if (set.count == set.max_count || set.young.size() == set.young.capacity()) make_room(state);
    String* string = allocate_string(state, size, hash);
    copy_text(string->data(), text, size);
    place(set, hash, string);
    set.young.push_reserved(string);
    ++set.count;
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
void remove(StringSet& set, const String* string) {
    const std::size_t mask = set.mask;
    std::size_t gap = string->hash & mask;
    while (set.strings[gap] != string) gap = (gap + 1) & mask;
    for (std::size_t index = (gap + 1) & mask; set.hashes[index] != 0; index = (index + 1) & mask) {
        if (((index - set.hashes[index]) & mask) < ((index - gap) & mask)) continue;
        set.hashes[gap] = set.hashes[index];
        set.strings[gap] = set.strings[index];
        if (index >= set.unswept && gap < set.unswept) set.unswept = gap;
        gap = index;
    }
    set.hashes[gap] = 0;
    --set.count;
}

bool is_dead(const StringSet& set, const String* string) { return (set.dead_marks >> string->mark & 1) != 0; }

[[gnu::cold, gnu::noinline]] String* revive(State& state, String* string) {
    string->mark = state.collector.epoch;
    Page::of(string).reach(Page::position_of(string));
    return string;
}

}  // namespace

String* intern(State& state, std::string_view text) {
    const TextEnds ends = ends_of(text.data(), text.size());
    const std::uint32_t hash = hash_text(text.data(), text.size(), ends, state.seed);
    const StringSet& set = state.strings;
    for (std::size_t index = hash & set.mask; set.hashes[index] != 0; index = (index + 1) & set.mask) {
        if (set.hashes[index] == hash && has_text(set.strings[index], text.data(), text.size(), ends)) {
            return LUAPP_UNLIKELY(is_dead(set, set.strings[index])) ? revive(state, set.strings[index])
                                                                    : set.strings[index];
        }
    }
    return add(state, text.data(), text.size(), hash);
}

void create_string_set(State& state) {
    if (!resize(state.strings, min_capacity)) raise_out_of_memory(state);
}

void forget_young_strings(State& state) {
    StringSet& set = state.strings;
    for (std::size_t index = set.young.size(); index-- > 0;) {
        if (set.young[index]->mark == 0) remove(set, set.young[index]);
    }
    set.young.clear();
}

void start_sweeping_strings(State& state) {
    StringSet& set = state.strings;
    constexpr unsigned all_epochs = 0b1110;
    if (set.count == state.collector.reached_strings) return;
    set.dead_marks = static_cast<std::uint8_t>(all_epochs & ~(1U << state.collector.epoch));
    set.unswept = 0;
    set.busiest = set.count;
}

bool sweep_strings(State& state, std::size_t bytes) {
    constexpr std::size_t cost_of_place = 16;
    constexpr std::size_t look_ahead = 16;
    StringSet& set = state.strings;
    if (set.dead_marks == 0) return true;
    for (std::size_t left = bytes / cost_of_place + 1; set.unswept <= set.mask; --left) {
        if (left == 0) return false;
        const std::size_t index = set.unswept;
        __builtin_prefetch(set.strings[(index + look_ahead) & set.mask]);
        if (set.hashes[index] != 0 && is_dead(set, set.strings[index])) {
            remove(set, set.strings[index]);
        } else {
            ++set.unswept;
        }
    }
    set.dead_marks = 0;
    if (set.mask >= min_capacity && set.busiest < set.max_count / 8) resize(set, (set.mask + 1) / 2);
    return true;
}

void release_string_set(StringSet& set) {
    std::free(set.strings);
    set.young.release();
}

}  // namespace luapp::rt
