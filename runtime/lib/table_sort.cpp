// `table.sort`. Programs see the order of ties, and come to depend on it, so this quicksort compares the same
// elements in the same order as the reference's does: a median of three, then Hoare's partition.
#include <algorithm>
#include <clocale>
#include <cmath>
#include <utility>

#include "core/control/error.hpp"
#include "core/control/thread.hpp"
#include "core/tables/array_storage.hpp"
#include "core/text/string.hpp"
#include "lib/natives.hpp"
#include "lib/sequence.hpp"

namespace luapp::rt {
namespace {

/// Any sequence, in any order. Reading, writing and comparing may each run code that changes the sequence.
class ObservedElements {
public:
    /// A null comparator stands for `<`.
    ObservedElements(State& state, Value sequence, Function* comparator)
        : state_(state), sequence_(sequence), comparator_(comparator) {}

    LUAPP_INLINE Value get(Integer index) const { return get_element(state_, sequence_, index); }
    LUAPP_INLINE void set(Integer index, Value value) const { set_element(state_, sequence_, index, value); }
    LUAPP_INLINE bool precedes(Value a, Value b) const {
        if (comparator_ == nullptr) return less(state_, a, b);
        Frame* const frame = state_.frame;
        std::array arguments{a, b};
        Results results = comparator_->entry(frame, comparator_, arguments.data(), arguments.size());
        if (LUAPP_UNLIKELY(results.is_bounce())) results = settle(state_, frame, results);
        state_.frame = frame;
        return results.first().is_truthy();
    }

private:
    State& state_;
    Value sequence_;
    Function* comparator_;
};

/// An array part whose elements `order` compares without running code.
template <bool (*order)(Value, Value)>
class PlainElements {
public:
    explicit PlainElements(Value* array) : array_(array) {}

    Value get(Integer index) const { return load(array_[index - 1]); }
    void set(Integer index, Value value) const { store(array_[index - 1], value); }
    static bool precedes(Value a, Value b) { return order(a, b); }

private:
    Value* array_;
};

/// The same for unboxed numbers, none of which is NaN.
template <typename Number, Value (*box)(Number)>
class UnboxedElements {
public:
    explicit UnboxedElements(Number* array) : array_(array) {}

    Value get(Integer index) const { return box(array_[index - 1]); }
    void set(Integer index, Value value) const { array_[index - 1] = unbox(value); }
    static bool precedes(Value a, Value b) { return unbox(a) < unbox(b); }

private:
    static Number unbox(Value value) { return std::bit_cast<Number>(value.bits); }

    Number* array_;
};

bool numeric_order(Value a, Value b) { return less(a, b); }
bool byte_order(Value a, Value b) {
    const auto first = static_cast<unsigned char>(a.string()->data()[0]);
    const auto second = static_cast<unsigned char>(b.string()->data()[0]);
    return first != second ? first < second : view(a.string()) < view(b.string());
}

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

    LUAPP_INLINE void pick(Hand hand, Integer index) { store(held_[hand], elements_.get(index)); }
    LUAPP_INLINE void put(Hand hand, Integer index) { elements_.set(index, load(held_[hand])); }
    LUAPP_INLINE bool precedes(Hand a, Hand b) { return elements_.precedes(load(held_[a]), load(held_[b])); }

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
            if ((high - low) / lopsided_ratio > smaller && !state_.dialect.is_classic())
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
                if (LUAPP_UNLIKELY(up >= parked) && up >= high + overrun(-1)) raise_invalid_order();
            }
            for (pick(right, down); precedes(pivot, right); pick(right, --down)) {
                if (LUAPP_UNLIKELY(down < up) && down <= low - overrun(low - up + 1)) raise_invalid_order();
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

    /// How far beyond an end of its range a scan gets, before an invalid order is noticed.
    Integer overrun(Integer in_later_versions) const {
        if (!state_.dialect.is_classic()) return in_later_versions;
        return state_.dialect.sort_overruns_its_range() ? 1 : 0;
    }

    [[noreturn]] void raise_invalid_order() const {
        raise_at_caller(state_, "invalid order function for sorting");
    }

    State& state_;
    Elements elements_;
    std::array<Value, 3> held_{};
};

/// False if the elements are not all numbers, nor all strings that the locale orders by their bytes.
bool sort_plainly(State& state, Table* table) {
    ArrayStorage array{table};
    if (const std::span<Integer> integers = array.integers(); !integers.empty()) {
        Quicksort{state, UnboxedElements<Integer, integer>{integers.data()}}.sort(wrap(integers.size()));
        return true;
    }
    if (const std::span<double> reals = array.reals(); !reals.empty()) {
        if (std::any_of(reals.begin(), reals.end(), [](double number) { return std::isnan(number); }))
            return false;
        Quicksort{state, UnboxedElements<double, real>{reals.data()}}.sort(wrap(reals.size()));
        return true;
    }
    const std::span<Value> values = array.plain_values();
    note_rearranged(state, table);
    if (values.empty()) return false;
    const auto are_all = [&](auto test) { return std::all_of(values.begin(), values.end(), test); };
    if (are_all([](Value value) { return value.is_number() && !std::isnan(value.number()); })) {
        Quicksort{state, PlainElements<numeric_order>{values.data()}}.sort(wrap(values.size()));
        return true;
    }
    if (!are_all([](Value value) { return value.is_string(); }) ||
        std::setlocale(LC_COLLATE, nullptr) != std::string_view{"C"}) {
        return false;
    }
    Quicksort{state, PlainElements<byte_order>{values.data()}}.sort(wrap(values.size()));
    return true;
}

}  // namespace

Results table_sort(Call& call) {
    constexpr EventSet uses = for_reading | for_writing | for_measuring;
    State& state = call.state;
    const Value sequence = check_sequence(call, 1, uses);
    const Integer size = length_of_sequence(state, sequence);
    if (size <= 1 && state.dialect.table_library_is_raw() && !argument(call, 2).is_nil())
        check_function(call, 2);
    if (size <= 1) return no_results;
    check_argument(call, size < INT32_MAX, 1, "array too big");
    Function* comparator = argument(call, 2).is_nil() ? nullptr : check_function(call, 2);
    Table* plain = as_plain_table(sequence, uses);
    // A handler of `__len` may have removed itself.
    if (comparator == nullptr && plain != nullptr && raw_length(plain) == size && sort_plainly(state, plain))
        return no_results;
    std::uint32_t& unyieldable_calls = state.thread->nesting.unyieldable_calls;
    ++unyieldable_calls;
    Quicksort{state, ObservedElements{state, sequence, comparator}}.sort(size);
    --unyieldable_calls;
    return no_results;
}

}  // namespace luapp::rt
