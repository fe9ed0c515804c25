// `table.sort`. Programs see the order of ties, and come to depend on it, so this quicksort compares the same
// elements in the same order as the reference's does: a median of three, then Hoare's partition.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/string.hpp"
#include "lib/natives.hpp"
#include "lib/sequence.hpp"

namespace luapp::rt {
namespace {

/// Any sequence, in any order. Reading, writing and comparing may each run code that changes the sequence.
class ObservedElements {
public:
    ObservedElements(State& state, Value sequence, Value comparator)
        : state_(state), sequence_(sequence), comparator_(comparator) {}

    Value get(Integer index) const { return get_element(state_, sequence_, index); }
    void set(Integer index, Value value) const { set_element(state_, sequence_, index, value); }
    bool precedes(Value a, Value b) const {
        return comparator_.is_nil() ? less(state_, a, b) : call_with(state_, comparator_, a, b).is_truthy();
    }

private:
    State& state_;
    Value sequence_;
    Value comparator_;
};

/// An array part that holds only strings or only numbers, in their own order.
class PlainElements {
public:
    explicit PlainElements(Value* array) : array_(array) {}

    Value get(Integer index) const { return load(array_[index - 1]); }
    void set(Integer index, Value value) const { store(array_[index - 1], value); }
    static bool precedes(Value a, Value b) {
        return a.is_string() ? compare_strings(a.string(), b.string()) < 0 : less(a, b);
    }

private:
    Value* array_;
};

template <typename Elements>
class Quicksort {
public:
    Quicksort(State& state, Elements elements) : state_(state), elements_(elements) {}

    void sort(Integer size) {
        with_roots(state_, held_, [&] { sort_range(1, size, 0); });
    }

private:
    /// The elements in hand are roots, as a comparator may take them out of the sequence.
    enum Hand : std::uint8_t { left, right, pivot };

    void pick(Hand hand, Integer index) { store(held_[hand], elements_.get(index)); }
    void put(Hand hand, Integer index) { elements_.set(index, load(held_[hand])); }
    bool precedes(Hand a, Hand b) { return elements_.precedes(load(held_[a]), load(held_[b])); }

    /// Pivots come from the middle until a partition is lopsided, which sets `scatter`.
    void sort_range(Integer low, Integer high, Unsigned scatter) {
        constexpr Integer lopsided_ratio = 128;
        while (low < high) {
            order_ends(low, high);
            if (high - low == 1) return;
            const Integer middle = choose_pivot(low, high, scatter);
            order_middle(low, middle, high);
            if (high - low == 2) return;
            const Integer split = partition(low, middle, high);
            const Integer smaller = std::min(split - low, high - split);
            if (split - low < high - split) {
                sort_range(std::exchange(low, split + 1), split - 1, scatter);
            } else {
                sort_range(split + 1, std::exchange(high, split - 1), scatter);
            }
            if ((high - low) / lopsided_ratio > smaller)
                scatter = mix(scatter + bits_of(split), state_.seed) | 1;
        }
    }

    static Integer choose_pivot(Integer low, Integer high, Unsigned scatter) {
        constexpr Integer least_scattered_range = 100;
        if (scatter == 0 || high - low < least_scattered_range) return (low + high) / 2;
        const Integer quarter = (high - low) / 4;
        return low + quarter + wrap(scatter % bits_of(2 * quarter));
    }

    void order_ends(Integer low, Integer high) {
        pick(left, low);
        pick(right, high);
        if (!precedes(right, left)) return;
        put(right, low);
        put(left, high);
    }

    void order_middle(Integer low, Integer middle, Integer high) {
        pick(pivot, middle);
        pick(left, low);
        Integer other = low;
        if (!precedes(pivot, left)) {
            pick(left, other = high);
            if (!precedes(left, pivot)) return;
        }
        put(left, middle);
        put(pivot, other);
    }

    /// Returns the final place of the element at `middle`.
    Integer partition(Integer low, Integer middle, Integer high) {
        const Integer parked = high - 1;
        pick(pivot, middle);
        pick(left, parked);
        put(left, middle);
        put(pivot, parked);
        for (Integer up = low + 1, down = parked - 1;; ++up, --down) {
            for (pick(left, up); precedes(left, pivot); pick(left, ++up)) {
                if (up == parked) raise_invalid_order();
            }
            for (pick(right, down); precedes(pivot, right); pick(right, --down)) {
                if (down < up) raise_invalid_order();
            }
            if (down < up) {
                put(left, parked);
                put(pivot, up);
                return up;
            }
            put(right, up);
            put(left, down);
        }
    }

    [[noreturn]] void raise_invalid_order() const {
        raise_at_caller(state_, "invalid order function for sorting");
    }

    State& state_;
    Elements elements_;
    std::array<Value, 3> held_{};
};

bool is_plain_array(std::span<const Value> values) {
    const bool are_strings = values.front().is_string();
    return std::all_of(values.begin(), values.end(), [&](const Value& value) {
        return are_strings ? value.is_string()
                           : value.is_integer() || (value.is_real() && !std::isnan(value.real()));
    });
}

}  // namespace

Results table_sort(Call& call) {
    constexpr EventSet uses = for_reading | for_writing | for_measuring;
    State& state = call.state;
    const Value sequence = check_sequence(call, 1, uses);
    const Integer size = length_of_sequence(state, sequence);
    if (size <= 1) return no_results;
    check_argument(call, size < INT32_MAX, 1, "array too big");
    const Value comparator = argument(call, 2);
    if (!comparator.is_nil()) check_function(call, 2);
    const Table* plain = as_plain_table(sequence, uses);
    if (comparator.is_nil() && plain != nullptr && plain->array_covers(size) &&
        is_plain_array({plain->array, bits_of(size)})) {
        Quicksort{state, PlainElements{plain->array}}.sort(size);
    } else {
        Quicksort{state, ObservedElements{state, sequence, comparator}}.sort(size);
    }
    return no_results;
}

}  // namespace luapp::rt
