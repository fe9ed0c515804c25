// The table library, apart from sorting. A table without events is worked on through its array part.
#include <algorithm>

#include "core/control/attention.hpp"
#include "core/control/error.hpp"
#include "core/tables/array_storage.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/buffer.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/sequence.hpp"

namespace luapp::rt {
namespace {

constexpr EventSet for_editing = for_reading | for_writing | for_measuring;

/// The elements from `first` to `last`, which is no smaller, if a plain list has them all; else none.
std::span<const Value> plain_range(Table* table, Integer first, Integer last) {
    const std::span<const Value> values =
        table != nullptr ? ArrayStorage{table}.plain_values() : std::span<Value>{};
    if (first < 1 || bits_of(last) > values.size()) return {};
    return values.subspan(to_size(first - 1), to_size(last - first + 1));
}

/// False if the elements, of which there is at least one, have to be moved one by one. Either table may be
/// null.
bool move_within_lists(State& state, Table* source, Integer from, Table* target, Integer to, Integer count) {
    const auto has_range = [count](Table* table, Integer first) {
        return table != nullptr && ArrayStorage{table}.covers(first) &&
               ArrayStorage{table}.covers(first + (count - 1));
    };
    return has_range(source, from) && has_range(target, to) &&
           ArrayStorage{target}.try_copy(state, to, ArrayStorage{source}, from, to_size(count));
}

void move_elements(State& state, Value source, Integer from, Value target, Integer to, Integer count,
                   bool backwards) {
    for (Integer step = 0; step < count; ++step) {
        attend_if_due(state);
        const Integer offset = backwards ? count - 1 - step : step;
        set_element(state, target, to + offset, get_element(state, source, from + offset));
    }
}

/// Moves the elements from `position` to `last` one place up.
void open_gap(State& state, Value sequence, Integer position, Integer last) {
    // This store may rearrange the table, or give it events.
    set_element(state, sequence, last + 1, get_element(state, sequence, last));
    if (position == last) return;
    Table* plain = as_plain_table(sequence, for_reading | for_writing);
    const Integer count = subtract(last, position);
    if (!move_within_lists(state, plain, position, plain, position + 1, count))
        move_elements(state, sequence, position, sequence, position + 1, count, true);
}

/// Moves the elements after `position`, up to `last`, one place down.
void close_gap(State& state, Value sequence, Integer position, Integer last) {
    Table* plain = as_plain_table(sequence, for_reading | for_writing);
    const Integer count = subtract(last, position);
    if (!move_within_lists(state, plain, position + 1, plain, position, count))
        move_elements(state, sequence, position + 1, sequence, position, count, false);
}

Results table_move(Call& call) {
    State& state = call.state;
    const Integer first = check_integer(call, 2);
    const Integer last = check_integer(call, 3);
    const Integer to = check_integer(call, 4);
    const bool has_target = !argument(call, 5).is_nil();
    const Value source = check_sequence(call, 1, for_reading);
    const Value target = check_sequence(call, has_target ? 5 : 1, for_writing);
    if (last < first) return target;
    check_argument(call, first > 0 || last < max_integer + first, 3, "too many elements to move");
    const Integer count = last - first + 1;
    check_argument(call, to <= max_integer - count + 1, 4, "destination wrap around");
    if (!move_within_lists(state, as_plain_table(source, for_reading), first,
                           as_plain_table(target, for_writing), to, count)) {
        const bool overlaps = to > first && to <= last && (!has_target || equal(state, source, target));
        move_elements(state, source, first, target, to, count, overlaps);
    }
    return target;
}

/// Null unless all the pieces are strings.
String* join_strings(State& state, std::span<const Value> pieces, std::string_view separator) {
    Unsigned length = Unsigned{pieces.size() - 1} * separator.size();
    for (const Value& piece : pieces) {
        if (!piece.is_string()) return nullptr;
        length += piece.string()->length;
    }
    return build_string(state, to_size(length), [&](char* text) {
        const auto put = [&](std::string_view bytes) {
            copy_text(text, bytes.data(), bytes.size());
            text += bytes.size();
        };
        put(view(pieces.front().string()));
        for (const Value& piece : pieces.subspan(1)) {
            if (!separator.empty()) put(separator);
            put(view(piece.string()));
        }
    });
}

String* join_elements(State& state, Value sequence, Integer first, Integer last, std::string_view separator) {
    Buffer output{state};
    output.across([&] {
        for (Integer index = first;; ++index) {
            const Value piece = get_element(state, sequence, index);
            if (!output.append_if_text(piece)) {
                raise_at_caller(state, "invalid value (%s) at index %s in table for 'concat'",
                                type_name(state, piece), number_to_string(state, integer(index))->data());
            }
            if (index == last) return;
            output.append(separator);
        }
    });
    return output.finish();
}

Results table_concat(Call& call) {
    State& state = call.state;
    const Value sequence = check_sequence(call, 1, for_reading | for_measuring);
    const Integer size = length_of_sequence(state, sequence);
    const std::string_view separator = view(optional_string(call, 2, state.empty_string));
    const Integer first = optional_integer(call, 3, 1);
    const Integer last = optional_integer(call, 4, size);
    if (first > last) return value_of(state.empty_string);
    const std::span<const Value> pieces =
        plain_range(sequence.is_table() ? sequence.table() : nullptr, first, last);
    if (String* joined = pieces.empty() ? nullptr : join_strings(state, pieces, separator))
        return value_of(joined);
    return value_of(join_elements(state, sequence, first, last, separator));
}

Results pack_arguments(Call& call) {
    State& state = call.state;
    Table* table = new_table(state, call.upvalue(0).table()->shape, call.count(), 0);
    raw_set_list(state, table, 1, call.arguments());
    store(table->slots()[0], integer(wrap(call.count())));
    return value_of(table);
}

/// Events may overwrite the results, so the elements wait in a table until all are read.
Table* gather_elements(State& state, Value sequence, Integer first, Integer count) {
    Value gathered = value_of(new_table(state, to_size(count)));
    with_roots(state, {&gathered, 1}, [&] {
        for (Integer i = 0; i < count; ++i)
            raw_set(state, gathered.table(), i + 1, get_element(state, sequence, first + i));
    });
    return gathered.table();
}

Results table_create(Call& call) {
    const Unsigned list_size = bits_of(check_integer(call, 1));
    const Unsigned other_keys = bits_of(optional_integer(call, 2, 0));
    check_argument(call, list_size <= INT32_MAX, 1, "out of range");
    check_argument(call, other_keys <= INT32_MAX, 2, "out of range");
    return value_of(new_table(call.state, to_size(list_size), to_size(other_keys)));
}

/// Its constant is a table of the shape that it makes: one slot, for `n`.
Value table_pack(State& state, Table* /*library*/) {
    String* const key = new_string(state, "n");
    const Value model = value_of(new_table(state, intern_shape(state, {&key, 1}), 0, 0));
    return value_of(new_native_with_constants(state, pack_arguments, {&model, 1}));
}

}  // namespace

Value check_sequence(const Call& call, std::size_t position, EventSet uses) {
    const Value value = argument(call, position);
    if (LUAPP_LIKELY(value.is_table())) return value;
    if (call.state.dialect.table_library_is_raw()) raise_argument_type_error(call, position, "table");
    for (const Event event : {Event::index, Event::newindex, Event::len}) {
        if ((uses & set_of(event)) != 0 && handler_of(call.state, value, event).is_nil()) {
            raise_argument_type_error(call, position, "table");
        }
    }
    return value;
}

Integer length_of_sequence(State& state, Value sequence) {
    if (const Table* plain = as_plain_table(sequence, for_measuring)) return raw_length(plain);
    const std::optional<Integer> size = to_integer(state.dialect, length(state, sequence));
    if (!size)
        raise_at_caller(state, "object length is not %s",
                        state.dialect.has_integers() ? "an integer" : "a number");
    return *size;
}

Results table_insert(Call& call) {
    State& state = call.state;
    Table* plain = as_plain_table(argument(call, 1), for_editing);
    if (plain != nullptr && call.count() == 2) {
        raw_set(state, plain, raw_length(plain) + 1, argument(call, 2));
        return no_results;
    }
    const Value sequence = check_sequence(call, 1, for_editing);
    const Integer size = length_of_sequence(state, sequence);
    const Integer end = add(size, Integer{1});
    if (call.count() != 2 && call.count() != 3)
        raise_at_caller(state, "wrong number of arguments to 'insert'");
    const Integer position = call.count() == 3 ? check_integer(call, 2) : end;
    if (call.count() == 3)
        check_argument(call, bits_of(position) - 1 < bits_of(end), 2, "position out of bounds");
    if (position < end) open_gap(state, sequence, position, size);
    set_element(state, sequence, position, argument(call, call.count()));
    return no_results;
}

Results table_remove(Call& call) {
    State& state = call.state;
    if (Table* plain = as_plain_table(argument(call, 1), for_editing)) {
        if (call.count() == 1 && raw_length(plain) > 0) return ArrayStorage{plain}.pop();
    }
    const Value sequence = check_sequence(call, 1, for_editing);
    const Integer size = length_of_sequence(state, sequence);
    const Integer position = optional_integer(call, 2, size);
    check_argument(call, position == size || bits_of(position) - 1 <= bits_of(size),
                   state.dialect.library_has_old_wording() ? 1 : 2, "position out of bounds");
    Value removed = get_element(state, sequence, position);
    with_roots(state, {&removed, 1}, [&] {
        if (position < size) close_gap(state, sequence, position, size);
        set_element(state, sequence, std::max(position, size), nil);
    });
    return removed;
}

Results table_unpack(Call& call) {
    State& state = call.state;
    const Value sequence =
        state.dialect.table_library_is_raw() ? value_of(check_table(call, 1)) : argument(call, 1);
    Integer first = optional_integer(call, 2, 1);
    const Integer last =
        argument(call, 3).is_nil() ? length_of_sequence(state, sequence) : check_integer(call, 3);
    if (first > last) return no_results;
    if (bits_of(last) - bits_of(first) >= result_limit(call) - 1)
        raise_at_caller(state, "too many results to unpack");
    const Integer count = last - first + 1;
    Table* table = as_plain_table(sequence, for_reading);
    if (const auto values = plain_range(table, first, last); !values.empty())
        return results_of(state, values);
    if (table == nullptr) {
        table = gather_elements(state, sequence, first, count);
        first = 1;
    }
    const std::span<Value> results = reserve_results(state, to_size(count));
    for (Integer i = 0; i < count; ++i) store(results[to_size(i)], element(table, first + i, unboxed::all));
    return filled_results(state, results.size());
}

LUAPP_DEFINE_LIBRARY(table, table, LUAPP_TABLE_LIBRARY, new_library)

}  // namespace luapp::rt
