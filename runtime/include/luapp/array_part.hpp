// The array part of a table: the values of a range of integer keys. Here are the cases that are worth code in
// line. `ArrayStorage`, in the runtime's core, does the rest, and nothing else sees the representation.
//
// Any store may change the form, the size and the address of the elements. So hold none of them across one.
#pragma once

#include <luapp/value.hpp>

namespace luapp::rt {

/// All but a ring are lists: they hold the keys from 1 to their size, and the hash part has no key from 1 to
/// one more than that.
enum class ArrayForm : std::int32_t {
    /// Values, the last of which is not nil. So the size is the table's length.
    plain = 0,
    /// Unboxed, with no holes.
    integers = -1,
    reals = -2,
    /// A byte each, with holes anywhere.
    booleans = -3,
    /// Values, with holes anywhere.
    loose = -4,
    /// Values whose keys start far from 1, and may move on: see `Ring`. The table's length is zero.
    ring = -5,
};

/// The unboxed forms that a piece of code expects. It handles those in line, and any other by a call.
using UnboxedSet = Integer;

namespace unboxed {
inline constexpr UnboxedSet none = 0, integers = 1, reals = 2, booleans = 4, all = 7;
}

/// Comes before the elements of every list but a plain one.
struct alignas(16) ListHeader {
    std::size_t size;
    std::size_t capacity;
    /// Where the search for the length starts.
    std::uint32_t border;
    /// How many keys stores have skipped since the list was last dense.
    std::uint32_t skipped;
    /// This many values at the front of a loose list are known to be nil.
    std::uint32_t drained;
};

/// A smaller list would save little, and is often a record whose first fields happen to be numbers.
inline constexpr std::size_t min_unboxed_capacity = 17;

/// An element of a list of booleans: the tag of nil, false or true.
enum class TagByte : std::uint8_t {};

class ArrayPart {
public:
    /// A plain one that is full. The elements are a block of the heap, or null.
    LUAPP_INLINE void assign(Value* elements, std::uint32_t size) {
        block_ = elements;
        boxed_size_ = size;
        capacity_or_form_ = static_cast<std::int32_t>(size);
        trim();
    }

    LUAPP_INLINE bool is_plain() const { return capacity_or_form_ >= 0; }
    /// Not for the plain form.
    LUAPP_INLINE bool is(ArrayForm form) const {
        return capacity_or_form_ == static_cast<std::int32_t>(form);
    }
    /// Not of a plain one, nor of a ring.
    LUAPP_INLINE Integer size_in_header() const { return static_cast<Integer>(header().size); }
    /// Valid until a store changes the size or the form.
    LUAPP_INLINE void* first_element() const { return block_; }

    /// A border of the table.
    LUAPP_INLINE Integer length() const {
        if (LUAPP_LIKELY(is_plain())) return boxed_size_;
        return has_numbers() ? static_cast<Integer>(header().size) : find_length();
    }

    /// Whether the key's value, which may be nil, is at hand in `boxed`.
    LUAPP_INLINE bool has_boxed(Integer key) const { return index_of(key) < boxed_size_; }
    LUAPP_INLINE Value boxed(Integer key) const { return load(values()[index_of(key)]); }

    /// False if the key is not at hand. It may still be here, in a form that was not expected.
    LUAPP_INLINE bool try_get(Integer key, Value& value, UnboxedSet expected) const {
        const Unsigned index = index_of(key);
        const bool seems_boxed = expected == unboxed::none || __builtin_constant_p(key);
        if (seems_boxed ? LUAPP_LIKELY(has_boxed(key)) : has_boxed(key)) {
            value = boxed(key);
        } else if ((expected & unboxed::integers) != 0 && holds(ArrayForm::integers, index)) {
            value = integer(elements<Integer>()[index]);
        } else if ((expected & unboxed::reals) != 0 && holds(ArrayForm::reals, index)) {
            value = real(elements<double>()[index]);
        } else if ((expected & unboxed::booleans) != 0 && holds(ArrayForm::booleans, index)) {
            value = {0, static_cast<Tag>(elements<TagByte>()[index])};
        } else {
            return false;
        }
        return true;
    }

    /// Replaces an element or, if there is room and `may_append()`, adds one. `value` is not nil. The caller
    /// sees to the write barrier.
    template <typename MayAppend>
    LUAPP_INLINE bool try_set(Integer key, Value value, UnboxedSet expected, MayAppend may_append) {
        const Unsigned index = index_of(key);
        if (expected == unboxed::none ? LUAPP_UNLIKELY(!has_boxed(key)) : !has_boxed(key)) {
            if ((expected & unboxed::integers) != 0 && value.is_integer() && is(ArrayForm::integers))
                return try_set_unboxed(index, value.integer(), may_append);
            if ((expected & unboxed::reals) != 0 && value.is_real() && is(ArrayForm::reals))
                return try_set_unboxed(index, value.real(), may_append);
            if ((expected & unboxed::booleans) != 0 && value.is_boolean() && is(ArrayForm::booleans))
                return try_set_unboxed(index, static_cast<TagByte>(value.tag), may_append);
            // Every other form fails the test for room.
            const bool has_room = static_cast<std::int32_t>(boxed_size_) < capacity_or_form_;
            if (index != boxed_size_ || !has_room || !may_append()) return false;
            ++boxed_size_;
        }
        store(values()[index], value);
        return true;
    }

    /// Of a plain one: removes the last element, if any, and the holes before it.
    LUAPP_INLINE Value pop_plain() {
        if (boxed_size_ == 0) return nil;
        const Value last = load(values()[--boxed_size_]);
        trim();
        return last;
    }

private:
    friend class ArrayStorage;

    LUAPP_INLINE static Unsigned index_of(Integer key) { return static_cast<Unsigned>(key) - 1; }

    LUAPP_INLINE bool has_numbers() const { return is(ArrayForm::integers) || is(ArrayForm::reals); }
    LUAPP_INLINE bool holds(ArrayForm form, Unsigned index) const {
        return is(form) && LUAPP_LIKELY(index < header().size);
    }

    template <typename Element>
    LUAPP_INLINE Element* elements() const {
        return static_cast<Element*>(block_);
    }
    LUAPP_INLINE Value* values() const { return elements<Value>(); }
    LUAPP_INLINE ListHeader& header() const { return elements<ListHeader>()[-1]; }

    template <typename Element, typename MayAppend>
    LUAPP_INLINE bool try_set_unboxed(Unsigned index, Element element, MayAppend may_append) {
        if (ListHeader& list = header(); !LUAPP_LIKELY(index < list.size)) {
            if (index != list.size || index == list.capacity || !may_append()) return false;
            list.size = static_cast<std::size_t>(index) + 1;
        }
        elements<Element>()[index] = element;
        return true;
    }

    LUAPP_INLINE void trim() {
        std::uint32_t size = boxed_size_;
        while (size > 0 && LUAPP_UNLIKELY(values()[size - 1].is_nil())) --size;
        boxed_size_ = size;
    }

    [[gnu::pure]] Integer find_length() const;

    /// The first element of a list, or the ring.
    void* block_;
    /// The size of a list of values that may be used in line, else zero. So one comparison checks both the
    /// form and the bounds.
    std::uint32_t boxed_size_;
    /// The capacity of a plain list, or any other form.
    std::int32_t capacity_or_form_;
};
static_assert(sizeof(ArrayPart) <= 16);

}  // namespace luapp::rt
