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
        gap = index;
    }
    set.hashes[gap] = 0;
    --set.count;
}

/// Goes round once from an empty place, putting each survivor as near to its home as it can now be.
void sweep(StringSet& set) {
    std::size_t start = 0;
    while (set.hashes[start] != 0) ++start;
    for (std::size_t step = 1; step <= set.mask; ++step) {
        const std::size_t index = (start + step) & set.mask;
        const std::uint32_t hash = set.hashes[index];
        if (hash == 0) continue;
        set.hashes[index] = 0;
        if (is_marked_cell(set.strings[index])) {
            place(set, hash, set.strings[index]);
        } else {
            --set.count;
        }
    }
}

}  // namespace

String* intern(State& state, std::string_view text) {
    const TextEnds ends = ends_of(text.data(), text.size());
    const std::uint32_t hash = hash_text(text.data(), text.size(), ends, state.seed);
    const StringSet& set = state.strings;
    for (std::size_t index = hash & set.mask; set.hashes[index] != 0; index = (index + 1) & set.mask) {
        if (set.hashes[index] == hash && has_text(set.strings[index], text.data(), text.size(), ends)) {
            return set.strings[index];
        }
    }
    return add(state, text.data(), text.size(), hash);
}

void create_string_set(State& state) {
    if (!resize(state.strings, min_capacity)) raise_out_of_memory(state);
}

void forget_dead_strings(State& state, Generation generation) {
    StringSet& set = state.strings;
    if (generation == Generation::young) {
        for (std::size_t index = set.young.size(); index-- > 0;) {
            if (!is_marked_cell(set.young[index])) remove(set, set.young[index]);
        }
    } else {
        const std::size_t busiest = set.count;
        sweep(set);
        if (set.mask >= min_capacity && busiest < set.max_count / 8) resize(set, (set.mask + 1) / 2);
    }
    set.young.clear();
}

void release_string_set(StringSet& set) {
    std::free(set.strings);
    set.young.release();
}

}  // namespace luapp::rt
