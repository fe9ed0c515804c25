#include "core/tables/integer_keys.hpp"

#include <bit>
#include <optional>

#include <luapp/numbers.hpp>

#include "core/tables/array_storage.hpp"
#include "core/tables/hash_part.hpp"

namespace luapp::rt {
namespace {

/// Fewer keys than this are not worth a ring.
constexpr std::size_t min_ring_count = 16;
/// Nor are fewer than this worth a list that is not dense, and a smaller list is never given up.
constexpr std::size_t min_sparse_count = 32;

/// With a value for this many keys, a list takes about the memory of a hash part.
std::size_t max_spread(bool has_only_booleans) { return has_only_booleans ? 8 : 3; }

// Integer keys in the hash part.

/// An upper bound.
std::size_t hashed_list_keys(const Table* table) {
    return table->has_hashed_list_keys() ? table->hash->used : 0;
}

LUAPP_INLINE HashPart::Entry* find_hashed_key(Table* table, Integer key) {
    if (table->hash == nullptr || (key > 0 && !table->hash->has_list_keys)) return nullptr;
    return find_entry(*table->hash, integer(key), hash_of_bits(*table->hash, bits_of(key)));
}

/// Calls `visit(key, entry)` for the entries of a range of keys, cleared ones included.
template <typename Visit>
void for_each_hashed(Table* table, Integer first, Integer last, Visit visit) {
    if (table->hash == nullptr || (first > 0 && !table->hash->has_list_keys)) return;
    if (last - first < table->hash->used / 4) {
        for (Integer key = first; key <= last; ++key) {
            if (HashPart::Entry* entry = find_hashed_key(table, key)) visit(key, *entry);
        }
        return;
    }
    for (HashPart::Entry& entry : used_entries(*table->hash)) {
        const Integer key = entry.key().integer();
        if (entry.key().is_integer() && first <= key && key <= last) visit(key, entry);
    }
}

/// Moves a range of keys to the array part, which has just come to cover it.
void absorb(State& state, Table* table, Integer first, Integer last) {
    for_each_hashed(table, first, last, [&](Integer key, HashPart::Entry& entry) {
        const Value value = take_entry(entry);
        if (value.is_nil()) return;
        ArrayStorage{table}.fill(key, value);
        write_barrier(state, table, value);
    });
}

/// The last of the keys that the hash part holds in a row after `key`; else `key`.
Integer end_of_sequence(Table* table, Integer key) {
    for (;; ++key) {
        const HashPart::Entry* entry = find_hashed_key(table, key + 1);
        if (entry == nullptr || entry->value.is_nil()) return key;
    }
}

/// Keeps only the elements before the first nil of a list.
void move_to_hash_part(State& state, Table* table) {
    const ArrayStorage array{table};
    Integer kept = 0;
    while (array.covers(kept + 1) && !array.get(kept + 1).is_nil()) ++kept;
    const std::size_t moved = array.count() - to_size(kept);
    rebuild_hash_part(state, table, moved + moved / 2 + 1);
    array.truncate(state, to_size(kept), [&](Integer key, Value value) {
        add_entry(*table->hash, integer(key), hash_of_bits(*table->hash, bits_of(key)), value);
    });
}

// Lists.

/// A key that the table lacks, and its value, which is not nil.
struct Arrival {
    Integer key;
    Value value;
};

/// Makes the array part a list that reaches `last`, and whatever follows that in the hash part. Returns
/// whether that takes in the arrival.
bool extend_list(State& state, Table* table, Integer last, Arrival arrival, std::size_t sparse_count = 0) {
    const ArrayStorage array{table};
    last = end_of_sequence(table, last);
    if (arrival.key == last + 1) last = end_of_sequence(table, arrival.key);
    const auto first = static_cast<Integer>(array.size() + 1);
    const bool takes_arrival = first <= arrival.key && arrival.key <= last;

    Growth growth{to_size(last), {}, to_size(last - first + 1), sparse_count};
    const auto announce = [&](Value value) {
        growth.tags.add(value.tag);
        --growth.holes;
    };
    if (takes_arrival) announce(arrival.value);
    for_each_hashed(table, first, last, [&](Integer, const HashPart::Entry& entry) {
        if (!entry.value.is_nil()) announce(entry.value);
    });
    if (array.ring() != nullptr) growth.holes -= array.count();
    if (growth.holes != 0) growth.tags.add(Tag::nil);

    array.extend(state, growth);
    absorb(state, table, first, last + 1);
    if (takes_arrival) array.fill(arrival.key, arrival.value);
    return takes_arrival;
}

/// For a list that is about to double. A queue must not drag its past along, nor a sparse list its holes.
bool give_up_list(State& state, Table* table) {
    const ArrayStorage array{table};
    const std::size_t size = array.size();
    if (size < min_sparse_count) return false;
    const auto has = [&](std::size_t key) { return !array.get(wrap(key)).is_nil(); };
    if (has(size / 4) && has(size / 2)) return false;
    const std::size_t first = array.next_from(1);
    if (first > size / 2 && size <= Ring::max_capacity) {
        array.make_ring(state, wrap(first), std::bit_ceil(std::max(size + 2 - first, min_ring_count)));
        absorb(state, table, wrap(size + 1), array.ring()->last());
        return true;
    }
    if (array.count() * (max_spread(array.has_only_booleans()) + 1) >= size) return false;
    move_to_hash_part(state, table);
    return true;
}

/// For a key that follows the list, or that it has room for.
bool add_to_list(State& state, Table* table, Arrival arrival) {
    const ArrayStorage array{table};
    const auto key = to_size(arrival.key);
    const std::size_t size = array.size();
    if (key - 1 < array.capacity()) {
        // A table that merely has the least capacity keeps `#` at its first hole, as programs expect.
        if (key > size + 1 && size < 2 && (table->flags & Object::sized) == 0) return false;
    } else if (key != size + 1) {
        return false;
    } else if (give_up_list(state, table)) {
        set_integer_key(state, table, arrival.key, arrival.value);
        return true;
    }
    if (table->has_hashed_list_keys()) return extend_list(state, table, arrival.key, arrival);
    array.add(state, key, arrival.value);
    return true;
}

// Rings.

/// Makes the ring cover a key that is near it, by moving or else by doubling.
bool reach(State& state, Table* table, Integer key) {
    const ArrayStorage array{table};
    constexpr auto near = static_cast<Integer>(ArrayStorage::short_gap);
    Ring& ring = *array.ring();
    const Integer first = ring.first();
    const Integer last = ring.last();
    if (key < first - near || key > last + near || key < -Ring::max_key || key > Ring::max_key) return false;
    if (!ring.slide_to(key)) {
        const std::size_t capacity = ring.capacity();
        if (ring.count() < capacity / 2 || capacity == Ring::max_capacity) return false;
        array.make_ring(state, key < first ? first - wrap(capacity) : first, 2 * capacity);
    }
    key < first ? absorb(state, table, array.ring()->first(), first - 1)
                : absorb(state, table, last + 1, array.ring()->last());
    return true;
}

/// For a ring that gets key 1, or that may have grown into a dense list.
void give_up_ring(State& state, Table* table, Arrival arrival) {
    Ring& ring = *ArrayStorage{table}.ring();
    Integer last = ring.last();
    while (last >= ring.first() && ring.get(last).is_nil()) --last;
    last = std::max(last, arrival.key);
    if (ring.count() != 0 && ring.next_from(ring.first()) > 0 && is_dense(ring.count() + 1, to_size(last))) {
        extend_list(state, table, last, arrival);
    } else {
        move_to_hash_part(state, table);
        set_integer_key(state, table, arrival.key, arrival.value);
    }
}

bool add_to_ring(State& state, Table* table, Arrival arrival) {
    const ArrayStorage array{table};
    const Ring& ring = *array.ring();
    const auto [key, value] = arrival;
    const bool is_highest = key > 0 && key > ring.highest_ever();
    if (key == 1 || (is_highest && is_dense(ring.count() + hashed_list_keys(table) + 1, to_size(key)))) {
        give_up_ring(state, table, arrival);
        return true;
    }
    if (!ring.covers(key) && !reach(state, table, key)) return false;
    array.ring()->set(key, value);
    write_barrier(state, table, value);
    return true;
}

// Finding out that hashed keys would be better off in the array part.

/// The integer keys of a hash part, and one that is about to join them.
class Census {
public:
    /// A list that reaches `last`, and has `count` values then.
    struct List {
        Integer last;
        std::size_t count;
    };

    Census(Table* table, Arrival arrival) {
        note(arrival.key, arrival.value);
        if (table->hash == nullptr) return;
        for (const HashPart::Entry& entry : used_entries(*table->hash)) {
            if (entry.key().is_integer() && !entry.value.is_nil()) note(entry.key().integer(), entry.value);
        }
    }

    Integer lowest() const { return lowest_; }
    Integer highest() const { return highest_; }
    bool has_only_booleans() const { return has_only_booleans_; }

    /// The longest list that is worth its memory, if `count` values are in the list already.
    std::optional<List> best_list(std::size_t count, std::size_t spread) const {
        std::optional<List> best;
        for (unsigned width = 0; width < widths_; ++width) {
            const auto [keys, last] = octaves_[width];
            count += keys;
            if (keys != 0 && (is_dense(count, last) || (count >= min_sparse_count && count * spread >= last)))
                best = {last, count};
        }
        return best;
    }

    /// How many more keys it takes to make a dense list of them all.
    std::size_t shortfall(std::size_t count) const {
        for (unsigned width = 0; width < widths_; ++width) count += octaves_[width].keys;
        const std::size_t needed = (std::size_t{1} << widths_) / 4 + 1;
        return needed - std::min(needed, count);
    }

    bool suits_ring() const {
        return count_ >= min_ring_count && lowest_ > -Ring::max_key && highest_ < Ring::max_key &&
               bits_of(highest_ - lowest_) < std::min(2 * count_, Ring::max_capacity);
    }

private:
    /// The keys from one power of two, exclusive, to the next.
    struct Octave {
        std::uint32_t keys;
        std::uint32_t last;
    };

    void note(Integer key, Value value) {
        ++count_;
        lowest_ = std::min(lowest_, key);
        highest_ = std::max(highest_, key);
        if (bits_of(key) - 1 >= ArrayStorage::max_capacity / 2) return;
        has_only_booleans_ = has_only_booleans_ && value.is_boolean();
        const auto width = static_cast<unsigned>(std::bit_width(bits_of(key) - 1));
        while (widths_ <= width) octaves_[widths_++] = {};
        ++octaves_[width].keys;
        octaves_[width].last = std::max(octaves_[width].last, static_cast<std::uint32_t>(key));
    }

    std::array<Octave, 32> octaves_;
    unsigned widths_ = 0;
    std::size_t count_ = 0;
    Integer lowest_ = max_integer;
    Integer highest_ = min_integer;
    bool has_only_booleans_ = true;
};

/// What a census has led to.
struct Verdict {
    bool has_stored = false;
    bool has_moved_keys = false;
    /// The next census can wait for this many keys, and should wait for `respite` to pay for this one.
    std::size_t shortfall = 0;
    std::size_t respite = 0;
};

Verdict take_census(State& state, Table* table, Arrival arrival) {
    const ArrayStorage array{table};
    const Census census{table, arrival};
    // A list that is built from left to right must become one as soon as it is dense: its length shows that.
    const auto shortfall = [&](std::size_t count) {
        return arrival.key == census.highest() ? census.shortfall(count) : ArrayStorage::max_capacity;
    };
    // Holes are counted only if they could matter.
    const bool may_be_list =
        census.best_list(array.size(), max_spread(census.has_only_booleans())).has_value();
    const std::size_t count = may_be_list ? array.count() : array.size();
    const auto list =
        may_be_list
            ? census.best_list(count, max_spread(census.has_only_booleans() && array.has_only_booleans()))
            : std::nullopt;
    if (list) {
        const std::size_t sparse_count = is_dense(list->count, to_size(list->last)) ? 0 : list->count;
        return {extend_list(state, table, list->last, arrival, sparse_count), true};
    }
    if (count == 0 && census.suits_ring() && is_full(table->hash)) {
        const std::size_t capacity = std::bit_ceil(to_size(census.highest() - census.lowest()) + 1);
        array.make_ring(state, census.lowest(), capacity);
        absorb(state, table, census.lowest(), array.ring()->last());
        array.fill(arrival.key, arrival.value);
        return {true, true};
    }
    return {.shortfall = shortfall(count), .respite = may_be_list ? array.size() / 32 : 0};
}

bool is_census_due(Table* table, Integer key) {
    const ArrayStorage array{table};
    const HashPart* hash = table->hash;
    if (array.ring() != nullptr) return false;
    const std::size_t most = array.size() + hashed_list_keys(table) + 1;
    if (is_full(hash) && hash != nullptr && (hash->has_list_keys || hash->used >= min_ring_count))
        return true;
    if (key <= 0) return false;
    if (hash == nullptr && most >= min_sparse_count) return bits_of(key) / max_spread(true) <= most;
    return is_dense(most, to_size(key)) && (hash == nullptr || hash->used >= hash->next_census);
}

[[gnu::noinline]] void add_to_hash_part(State& state, Table* table, Arrival arrival) {
    if (const Ring* ring = ArrayStorage{table}.ring(); ring != nullptr && table->hash != nullptr &&
                                                       is_full(table->hash) &&
                                                       table->hash->used > ring->count()) {
        move_to_hash_part(state, table);
    }
    const bool has_census = is_census_due(table, arrival.key);
    const Verdict verdict = has_census ? take_census(state, table, arrival) : Verdict{};
    if (verdict.has_moved_keys ? table->hash != nullptr || !verdict.has_stored : is_full(table->hash))
        rebuild_hash_part(state, table, 1 + verdict.respite);
    if (verdict.has_stored) return;

    HashPart& hash = *table->hash;
    if (has_census) {
        const std::size_t wait = std::max({verdict.shortfall, verdict.respite, hash.used / std::size_t{32}});
        hash.next_census =
            static_cast<std::uint32_t>(std::min(hash.used + wait, hash.capacity())) & INT32_MAX;
    }
    add_entry(hash, integer(arrival.key), hash_of_bits(hash, bits_of(arrival.key)), arrival.value);
    write_barrier(state, table, arrival.value);
}

}  // namespace

void set_integer_key(State& state, Table* table, Integer key, Value value) {
    const ArrayStorage array{table};
    if (array.covers(key)) return array.set(state, key, value);
    Ring* const ring = array.ring();
    if (ring != nullptr && ring->covers(key)) {
        if (value.is_nil()) return ring->set(key, nil);
    } else if (HashPart::Entry* entry = find_hashed_key(table, key)) {
        overwrite(*table->hash, *entry, value);
        return write_barrier(state, table, value);
    }
    if (value.is_nil()) return;
    const Arrival arrival{key, value};
    if (ring != nullptr ? !add_to_ring(state, table, arrival) : !add_to_list(state, table, arrival))
        add_to_hash_part(state, table, arrival);
}

void raw_set_list(State& state, Table* table, Integer start, std::span<const Value> values) {
    if (values.empty()) return;
    const ArrayStorage array{table};
    // A constructor may have integer keys of its own too, which can have led to anything.
    const bool has_room = array.ring() == nullptr && bits_of(start) - 1 <= array.capacity();
    if (has_room) array.reserve(state, to_size(start) - 1 + values.size());
    if (has_room && !table->has_hashed_list_keys()) return array.fill_plain(state, start, values);
    for (const Value& value : values) raw_set(state, table, start++, value);
}

}  // namespace luapp::rt
