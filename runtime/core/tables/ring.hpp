// The array part of a queue, or of any dense range of keys that does not start at 1.
#pragma once

#include <algorithm>
#include <span>

#include <luapp/value.hpp>

namespace luapp::rt {

/// Covers a power of two of consecutive keys. The low bits of a key are its place, so the range can move on
/// without moving a value. The places follow. Key 1 never has a value here.
class alignas(16) Ring {
public:
    /// Keys stay this far from the ends of the integers, so that no sum of keys and sizes overflows.
    static constexpr Integer max_key = Integer{1} << 62;
    static constexpr std::size_t max_capacity = max_hashed_capacity;

    static std::size_t bytes_for(std::size_t capacity) { return sizeof(Ring) + capacity * sizeof(Value); }

    /// Empty. Needs `bytes_for(capacity)`.
    Ring(Integer first, std::size_t capacity) : first_(first), mask_(capacity - 1) {
        std::ranges::fill(places(), nil);
    }

    Integer first() const { return first_; }
    Integer last() const { return first_ + static_cast<Integer>(mask_); }
    std::size_t capacity() const { return mask_ + 1; }
    std::size_t count() const { return count_; }
    /// No key above this has had a value.
    Integer highest_ever() const { return highest_ever_; }

    bool covers(Integer key) const {
        return static_cast<Unsigned>(key) - static_cast<Unsigned>(first_) <= mask_;
    }
    Value get(Integer key) { return load(place_of(key)); }
    void set(Integer key, Value value) {
        Value& place = place_of(key);
        count_ += static_cast<std::size_t>(place.is_nil()) - static_cast<std::size_t>(value.is_nil());
        store(place, value);
        if (value.is_nil()) return;
        lowest_ = std::min(lowest_, key);
        highest_ever_ = std::max(highest_ever_, key);
    }

    /// The first key from `key` on that has a value, or one beyond `last`.
    Integer next_from(Integer key) {
        const bool is_first = key <= std::max(first_, lowest_);
        key = std::min(std::max({key, first_, lowest_}), last() + 1);
        while (key <= last() && get(key).is_nil()) ++key;
        if (is_first) lowest_ = key;
        return key;
    }

    /// Moves the range just far enough to cover `key`, unless a value would drop out.
    bool slide_to(Integer key) {
        const Integer first = key < first_ ? key : key - static_cast<Integer>(mask_);
        for (Integer dropped = std::min(first, first_); dropped < std::max(first, first_); ++dropped) {
            if (!get(dropped).is_nil()) return false;
        }
        first_ = first;
        return true;
    }

    /// In no useful order. After clearing any of them, call `recount`.
    std::span<Value> places() { return {reinterpret_cast<Value*>(this + 1), capacity()}; }
    void recount() {
        count_ = capacity() - static_cast<std::size_t>(std::ranges::count_if(places(), &Value::is_nil));
    }

private:
    Value& place_of(Integer key) { return places()[static_cast<Unsigned>(key) & mask_]; }

    Integer first_;
    std::size_t mask_;
    std::size_t count_ = 0;
    /// No key below this has a value.
    Integer lowest_ = max_key;
    Integer highest_ever_ = -max_key;
};

}  // namespace luapp::rt
