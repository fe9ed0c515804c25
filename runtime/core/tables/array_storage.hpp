// The array part of a table in all of its forms: how it is stored. `integer_keys.hpp` decides what goes in.
#pragma once

#include <bit>
#include <span>

#include <luapp/objects.hpp>

#include "core/tables/ring.hpp"
#include "support/function_ref.hpp"

namespace luapp::rt {

struct State;

/// The types among some values, nil included.
class TagSet {
public:
    constexpr TagSet() = default;
    constexpr TagSet(std::initializer_list<Tag> tags) {
        for (const Tag tag : tags) add(tag);
    }

    constexpr void add(Tag tag) { bits_ |= 1U << static_cast<unsigned>(tag); }
    constexpr bool has(Tag tag) const { return (bits_ >> static_cast<unsigned>(tag) & 1) != 0; }
    constexpr bool is_within(TagSet other) const { return (bits_ & ~other.bits_) == 0; }

private:
    unsigned bits_ = 0;
};

inline constexpr TagSet boolean_tags{Tag::nil, Tag::false_value, Tag::true_value};

/// Whether `count` values would fill more than half of a list that doubles until it holds `key`. Other Luas
/// then keep them in an array, and tend to find the last one as the length.
inline bool is_dense(std::size_t count, std::size_t key) {
    return 2 * count > key && 2 * count > std::bit_ceil(key);
}

/// How a list is to grow.
struct Growth {
    std::size_t size;
    /// Of the new elements.
    TagSet tags;
    /// How many of them stay nil.
    std::size_t holes = 0;
    /// Set if the list is too sparse for its size to count as its length: how many values it then has.
    std::size_t sparse_count = 0;
};

/// A view that holds nothing but the table, so it stays right whatever happens to that. Its members keep the
/// write barrier, and raise only before they change anything.
class ArrayStorage {
public:
    static constexpr std::size_t max_capacity =
        std::min<std::size_t>(INT32_MAX, max_object_size / sizeof(Value));
    /// Skipping this many keys, or dropping them from the end again, counts as constant time.
    static constexpr std::size_t short_gap = 8;

    explicit ArrayStorage(Table* table) : table_(table) {}

    ArrayForm form() const {
        return part().is_plain() ? ArrayForm::plain : ArrayForm{part().capacity_or_form_};
    }
    /// Null for a list.
    Ring* ring() const { return part().is(ArrayForm::ring) ? part().elements<Ring>() : nullptr; }

    // Lists. A ring counts as an empty one.

    std::size_t size() const {
        if (part().is_plain()) return part().boxed_size_;
        return ring() != nullptr ? 0 : part().header().size;
    }
    std::size_t capacity() const {
        if (part().is_plain()) return static_cast<std::size_t>(part().capacity_or_form_);
        return ring() != nullptr ? 0 : part().header().capacity;
    }
    bool covers(Integer key) const { return ArrayPart::index_of(key) < size(); }

    /// For a key that the list covers.
    Value get(Integer key) const {
        Value value;
        return part().try_get(key, value, unboxed::all) ? value : load(part().values()[key - 1]);
    }
    /// The same. Changes the form if it must.
    void set(State& state, Integer key, Value value) const;
    /// Stores a value, which is not nil, beyond the size. The hash part has no positive integer key.
    void add(State& state, std::size_t key, Value value) const;
    /// Removes and returns the element at the length, if any. Never allocates.
    Value pop() const;
    /// Copies elements between ranges that the lists cover. False if their forms do not allow that.
    bool try_copy(State& state, Integer to, ArrayStorage source, Integer from, std::size_t count) const;

    /// The first key from `key` on that has a value, or one beyond the size.
    std::size_t next_from(std::size_t key) const;
    /// Calls `visit(key, value)` for the pairs of a list or a ring, in order.
    template <typename Visit>
    void for_each(Visit visit) const {
        if (Ring* const own = ring()) {
            for (Integer key = own->next_from(own->first()); key <= own->last();
                 key = own->next_from(key + 1))
                visit(key, own->get(key));
        }
        for (std::size_t key = next_from(1); key <= size(); key = next_from(key + 1))
            visit(static_cast<Integer>(key), get(static_cast<Integer>(key)));
    }
    std::size_t count() const;
    bool has_only_booleans() const;

    /// The elements of a list of that form, else none. For rearranging them, with no store or call between.
    std::span<Value> plain_values() const { return elements<Value>(ArrayForm::plain); }
    std::span<Integer> integers() const { return elements<Integer>(ArrayForm::integers); }
    std::span<double> reals() const { return elements<double>(ArrayForm::reals); }

    /// Makes a list plain, with room for at least `capacity` elements that may be stored in any order.
    void reserve(State& state, std::size_t capacity) const;
    /// Grows a list, or turns a ring into one. The caller must then `fill` the last element, and all others
    /// that it has announced.
    void extend(State& state, const Growth& growth) const;
    void fill(Integer key, Value value) const;
    /// Stores values from `key` on in a plain list that has room for them.
    void fill_plain(State& state, Integer key, std::span<const Value> values) const;
    /// Keeps the first `size` elements, none of which is nil. `take` gets all other pairs.
    void truncate(State& state, std::size_t kept, FunctionRef<void(Integer, Value)> take) const;
    /// Unboxes a plain list if its elements allow that.
    void pack(State& state) const;
    /// Lets later searches skip the nils before `key`.
    void note_drained(State& state, std::size_t key) const;

    /// Moves the values to a new ring, which must cover their keys.
    void make_ring(State& state, Integer first, std::size_t capacity) const;

    // For the collector.

    /// The memory that the array part owns, if any.
    std::span<std::byte> block() const {
        if (!part().is_plain()) return block_with_header();
        return {part().elements<std::byte>(), capacity() * sizeof(Value)};
    }
    /// All that may refer to objects. After clearing any of them, call `note_cleared`.
    std::span<Value> references() const {
        if (part().is_plain() || part().is(ArrayForm::loose)) return {part().values(), size()};
        return ring() != nullptr ? ring()->places() : std::span<Value>{};
    }
    void note_cleared() const;

private:
    ArrayPart& part() const { return table_->array; }

    template <typename Element>
    std::span<Element> elements(ArrayForm wanted) const {
        return form() == wanted ? std::span{part().elements<Element>(), size()} : std::span<Element>{};
    }

    std::span<std::byte> block_with_header() const;
    TagSet with_own_tags(TagSet tags) const;
    void set_size(std::size_t size) const;
    void clear(std::size_t key) const;
    void install(ArrayForm form, std::byte* block, const ListHeader& header) const;
    void convert(State& state, ArrayForm form, std::size_t capacity) const;
    void copy_from(const ArrayPart& old) const;

    Table* table_;
};

}  // namespace luapp::rt
