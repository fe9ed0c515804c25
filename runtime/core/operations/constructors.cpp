// The operations that make cells, closures and tables.
#include <luapp/operations.hpp>

#include "core/control/error.hpp"
#include "core/control/tail.hpp"
#include "core/module.hpp"
#include "core/tables/array_storage.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "support/bytes.hpp"

namespace luapp::rt {
namespace {

LUAPP_INLINE State& arrive_and_poll(Frame& frame, const Site& site) {
    State& state = arrive(frame, site);
    if (LUAPP_UNLIKELY(state.collection_is_due)) safepoint(state);
    return state;
}

/// Builds the values that `DataTag` describes. The parser has limited how deeply they nest.
class DataReader {
public:
    DataReader(State& state, Pool& pool, std::uint32_t offset)
        : state_(state), pool_(pool), next_(pool.text + offset) {}

    Value read_value() {
        switch (read<DataTag>()) {
            case DataTag::nil_value: return nil;
            case DataTag::false_value: return boolean(false);
            case DataTag::true_value: return boolean(true);
            case DataTag::integer: return integer(read<Integer>());
            case DataTag::real: return real(read<double>());
            case DataTag::string: return read_string();
            case DataTag::table: break;
        }
        Value table = nil;
        with_stack(state_, 0, [&] { table = read_table(); });
        return table;
    }

private:
    template <typename Word>
    Word read() {
        next_ += sizeof(Word);
        return read_word<Word>(next_ - sizeof(Word));
    }

    Value read_string() {
        const std::size_t size = read<std::uint32_t>();
        next_ += size;
        return string_value(state_, {next_ - size, size});
    }

    Value read_table() {
        const Shape* shape = pool_.shape(read<std::uint32_t>());
        const std::size_t list_size = read<std::uint32_t>();
        const std::size_t field_count = read<std::uint32_t>();
        Table* table =
            new_table(state_, shape, list_size, field_count > shape->size ? field_count - shape->size : 0);
        for (std::size_t field = 0; field < field_count; ++field) {
            const Value key = read_value();
            raw_set(state_, table, key, read_value());
        }
        for (std::size_t index = 0; index < list_size; ++index) {
            const Value item = read_value();
            if (!item.is_nil()) raw_set_list(state_, table, static_cast<Integer>(index + 1), {&item, 1});
        }
        ArrayStorage{table}.pack(state_);
        return value_of(table);
    }

    State& state_;
    Pool& pool_;
    const char* next_;
};

}  // namespace

Value new_cell(Frame& frame, Value initial) { return value_of(make_cell(state_of(frame), initial)); }

void set_cell(Frame& frame, Value cell, Value value) {
    store(cell.cell()->value, value);
    if (LUAPP_UNLIKELY(cell.cell()->needs_barrier)) write_barrier(frame.context(), cell.cell(), value);
}

Value new_closure(Frame& frame, const Site& site, const Prototype& prototype) {
    State& state = arrive_and_poll(frame, site);
    Function* closure = allocate_closure(state, frame.function->pool, prototype);
    Value* upvalue = closure->upvalues();
    for (const Capture& capture : std::span{prototype.captures, prototype.upvalue_count}) {
        const Value* sources =
            capture.source == Capture::Source::reg ? frame.registers() : frame.function->upvalues();
        store(*upvalue++,
              capture.source == Capture::Source::itself ? value_of(closure) : load(sources[capture.index]));
    }
    return value_of(closure);
}

void check_undefined(Frame& frame, const Site& site, Value current, Value name) {
    if (!current.is_nil())
        raise_here(arrive(frame, site), "global '%s' already defined", name.string()->data());
}

Value new_table(Frame& frame, const Site& site, const Shape* shape, std::uint32_t list_size,
                std::uint32_t other_keys) {
    State& state = arrive_and_poll(frame, site);
    return value_of(new_table(state, shape != nullptr ? shape : state.empty_shape, list_size, other_keys));
}

Value new_table(Frame& frame, const Site& site, const Shape* first, std::uint32_t list_size,
                std::uint32_t other_keys, std::uint32_t fixed, LearningSite& learning) {
    State& state = arrive_and_poll(frame, site);
    Table* table =
        make_learnt_table(state, first != nullptr ? first : state.empty_shape, fixed, nullptr, learning);
    reserve(state, table, list_size, other_keys);
    return value_of(table);
}

Value data_table(Frame& frame, const Site& site, std::uint32_t data) {
    return DataReader{arrive_and_poll(frame, site), *frame.function->pool, data}.read_value();
}

void init_field(Frame& frame, const Site& site, Table* table, Value key, Value value) {
    Value* slot = key.is_string() ? find_slot(table, key.string()) : nullptr;
    if (slot == nullptr || table->needs_barrier) return raw_set(arrive(frame, site), table, key, value);
    store(*slot, value);
}

void init_list(Frame& frame, Table* table, Integer start, const Value* first, std::uint32_t count,
               Tail tail) {
    State& state = state_of(frame);
    raw_set_list(state, table, start, {first, count});
    std::size_t end = to_size(start) + count;
    if (tail != Tail::none) {
        const std::span<const Value> rest = tail_values(frame, first + count, tail);
        raw_set_list(state, table, start + count, rest);
        end += rest.size();
    }
    // The constructor has reserved room for all of its items, so these are the last.
    if (const ArrayStorage array{table}; end > array.capacity()) array.pack(state);
}

}  // namespace luapp::rt
