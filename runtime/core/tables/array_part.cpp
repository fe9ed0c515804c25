// Growing the array part, and moving keys between it and the hash part.
#include "core/tables/array_part.hpp"

#include <algorithm>
#include <bit>

#include "core/control/error.hpp"
#include "core/tables/hash_part.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t min_capacity = 4;
constexpr unsigned max_capacity_bits = 31;
constexpr std::size_t max_capacity = std::size_t{1} << max_capacity_bits;
/// Filling a gap takes time, and so does trimming it when the last element goes again.
constexpr std::size_t max_gap = 64;
/// A smaller array part is never given up for being sparse.
constexpr std::size_t min_sparse_size = 64;

HashPart::Entry* find_hashed_element(Table* table, std::size_t key) {
    if (table->hash == nullptr) return nullptr;
    return find_entry(*table->hash, integer(static_cast<Integer>(key)), hash_of_bits(*table->hash, key));
}

Value take_hashed_element(Table* table, std::size_t key) {
    HashPart::Entry* entry = find_hashed_element(table, key);
    return entry != nullptr ? take_entry(*entry) : nil;
}

/// The last of the keys that the hash part holds in a row after `key`; else `key`.
std::size_t end_of_sequence(Table* table, std::size_t key) {
    while (HashPart::Entry* entry = find_hashed_element(table, key + 1)) {
        if (entry->value.is_nil()) {
            take_entry(*entry);
            break;
        }
        ++key;
    }
    return key;
}

void grow_to_hold(State& state, Table* table, std::size_t size) {
    if (size <= table->array_capacity) return;
    reserve_array(state, table, std::max(std::bit_ceil(size), min_capacity));
}

/// Makes the array part reach `key` and whatever follows that in the hash part. The last element may be nil.
void extend_to(State& state, Table* table, std::size_t key) {
    const std::size_t size = end_of_sequence(table, key);
    grow_to_hold(state, table, size);
    for (std::size_t index = table->array_size; index < size; ++index) {
        store(table->array[index], take_hashed_element(table, index + 1));
    }
    table->array_size = static_cast<std::uint32_t>(size);
}

std::size_t count_elements(const Table* table) {
    return static_cast<std::size_t>(std::count_if(table->array, table->array + table->array_size,
                                                  [](const Value& element) { return !element.is_nil(); }));
}

bool is_sparse(const Table* table) {
    const std::size_t size = table->array_size;
    if (size < min_sparse_size) return false;
    if (!table->array[size / 4].is_nil() && !table->array[size / 2].is_nil()) return false;
    return count_elements(table) < size / 4;
}

/// Keeps only the elements before the first nil, so that a queue does not drag its past along.
void move_to_hash_part(State& state, Table* table) {
    const std::span<Value> elements{table->array, table->array_size};
    const auto kept =
        static_cast<std::size_t>(std::find_if(elements.begin(), elements.end(),
                                              [](const Value& element) { return element.is_nil(); }) -
                                 elements.begin());
    rebuild_hash_part(state, table, 2 * (count_elements(table) - kept));
    auto* array = kept != 0 ? static_cast<Value*>(allocate_block(state, kept * sizeof(Value))) : nullptr;
    std::copy_n(elements.begin(), kept, array);
    for (std::size_t index = kept; index < elements.size(); ++index) {
        if (elements[index].is_nil()) continue;
        add_entry(*table->hash, integer(static_cast<Integer>(index + 1)),
                  hash_of_bits(*table->hash, index + 1), elements[index]);
    }
    discard_block(state, table->array, table->array_capacity * sizeof(Value));
    table->array = array;
    table->array_size = table->array_capacity = static_cast<std::uint32_t>(kept);
}

bool may_fill_gap(const Table* table, std::size_t key) {
    // A table that merely has the least capacity keeps `#` at its first hole, as programs expect.
    return key <= table->array_capacity && key <= table->array_size + max_gap &&
           (table->array_size >= 2 || (table->flags & Object::sized) != 0);
}

/// The keys of a hash part that an array part could hold, by the power of two that it would take.
class KeyCensus {
public:
    void count(Integer key) {
        const std::size_t index = static_cast<std::size_t>(key) - 1;
        if (index >= max_capacity) return;
        const auto bits = static_cast<unsigned>(std::bit_width(index));
        ++counts_[bits];
        highest_[bits] = std::max(highest_[bits], static_cast<std::uint32_t>(key));
        max_bits_ = std::max(max_bits_, bits);
    }

    /// The highest key that leaves the array part, which has `elements` already, more than half full; or
    /// zero.
    std::size_t last_dense_key(std::size_t elements) const {
        std::size_t last = 0;
        for (unsigned bits = 0; bits <= max_bits_; ++bits) {
            elements += counts_[bits];
            if (counts_[bits] != 0 && 2 * elements > std::size_t{1} << bits) last = highest_[bits];
        }
        return last;
    }

private:
    std::array<std::uint32_t, max_capacity_bits + 1> counts_{};
    std::array<std::uint32_t, max_capacity_bits + 1> highest_{};
    unsigned max_bits_ = 0;
};

}  // namespace

void reserve_array(State& state, Table* table, std::size_t capacity) {
    if (capacity <= table->array_capacity) return;
    if (capacity > max_capacity) raise_here(state, "table overflow");
    table->array =
        static_cast<Value*>(resize_block(state, table->array, table->array_capacity * sizeof(Value),
                                         capacity * sizeof(Value), table->array_size * sizeof(Value)));
    table->array_capacity = static_cast<std::uint32_t>(capacity);
    write_barrier(state, table);
}

bool store_past_end(State& state, Table* table, Integer key, Value value) {
    const auto position = static_cast<std::size_t>(key);
    const bool is_append = position == std::size_t{table->array_size} + 1;
    if (!is_append && (key <= 0 || !may_fill_gap(table, position))) return false;
    if (position > table->array_capacity && is_sparse(table)) {
        move_to_hash_part(state, table);
        return false;
    }
    if (is_append && find_hashed_element(table, position + 1) == nullptr) {
        grow_to_hold(state, table, position);
        ++table->array_size;
    } else {
        extend_to(state, table, position);
    }
    store(table->array[position - 1], value);
    write_barrier(state, table, value);
    return true;
}

std::size_t adopt_dense_keys(State& state, Table* table, Integer key, Value value) {
    KeyCensus census;
    census.count(key);
    if (table->hash != nullptr) {
        for (const HashPart::Entry& entry : used_entries(*table->hash)) {
            if (entry.key().is_integer() && !entry.value.is_nil()) census.count(entry.key().integer());
        }
    }
    if (census.last_dense_key(table->array_size) == 0) return 1;
    const std::size_t last = census.last_dense_key(count_elements(table));
    // The extra room puts off the next count, which would be just as vain.
    if (last == 0) return 1 + table->array_size / 32;

    // The new key is not in the hash part, but may be all that stands between `last` and more keys there.
    extend_to(state, table,
              static_cast<std::size_t>(key) == end_of_sequence(table, last) + 1
                  ? static_cast<std::size_t>(key)
                  : last);
    if (!table->array_covers(key)) return 1;
    store(table->array[key - 1], value);
    write_barrier(state, table, value);
    return 0;
}

void raw_set_list(State& state, Table* table, Integer start, std::span<const Value> values) {
    if (values.empty()) return;
    const std::size_t first = static_cast<std::size_t>(start) - 1;
    if (first > table->array_capacity) {
        for (const Value& value : values) raw_set(state, table, start++, value);
        return;
    }
    const std::size_t last = first + values.size();
    reserve_array(state, table, last);
    if (table->hash == nullptr && first == table->array_size) {
        table->array_size = static_cast<std::uint32_t>(last);
    } else if (last > table->array_size) {
        extend_to(state, table, last);
    }
    Value* element = table->array + first;
    for (const Value& value : values) store(*element++, load(value));
    trim_array(table);
    write_barrier(state, table);
}

}  // namespace luapp::rt
