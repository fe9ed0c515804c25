// Brings records into a state.
#include "eval/routine.hpp"

#include <bit>

#include "core/module.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"
#include "eval/interpreter.hpp"

namespace luapp::eval {
namespace {

using namespace rt;

/// What a routine points to beside its record.
struct alignas(Value) Surroundings {
    Pool pool;
    DebugInfo debug;
};

struct Totals {
    std::size_t routines = 0, constants = 0;
};

Totals count(std::string_view records) {
    Totals totals;
    for (; !records.empty(); ++totals.routines) totals.constants += take_record(records).constants.size();
    return totals;
}

/// Nothing collects while this works, so it needs no roots and no barriers.
class Instantiation {
public:
    Instantiation(State& state, String* chunk_name)
        : state_(state), chunk_name_(chunk_name), kept_(new_table(state)) {
        keep(value_of(chunk_name));
    }

    const Routine& load(std::string_view original) {
        std::string_view records = copy(original);
        const Totals totals = count(records);
        owner_ = new_userdata(
            state_,
            totals.routines * (sizeof(Routine) + sizeof(Surroundings)) + totals.constants * sizeof(Value), 1);
        owner_->user_values()[0] = value_of(kept_);
        free_ = static_cast<char*>(owner_->bytes());
        auto* const routines = allocate<Routine>(totals.routines);
        for (Routine& routine : std::span(routines, totals.routines)) {
            routine.records = records;
            fill(routine, take_record(records));
        }
        return *routines;
    }

private:
    /// Returns the equal value that is kept already, if there is one, so a chunk has each long string once.
    Value keep(Value value) {
        if (const Value earlier = raw_get(kept_, value); !earlier.is_nil()) return earlier;
        raw_set(state_, kept_, value, value);
        return value;
    }

    std::string_view copy(std::string_view bytes) {
        auto* const place =
            static_cast<char*>(keep(value_of(new_userdata(state_, bytes.size()))).userdata()->bytes());
        return {place, bytes.copy(place, bytes.size())};
    }

    template <typename Item>
    Item* allocate(std::size_t count) {
        auto* const items = reinterpret_cast<Item*>(free_);
        free_ += count * sizeof(Item);
        return items;
    }

    Value decode(Value constant, std::string_view text) {
        if (!constant.is_string()) return constant;
        const auto range = std::bit_cast<TextRange>(constant.bits);
        return keep(string_value(state_, text.substr(range.offset, range.size)));
    }

    void fill(Routine& routine, const Record& record) {
        Surroundings& own = *allocate<Surroundings>(1);
        own.pool = {&state_, record.text.data(), chunk_name_, nullptr, owner_};
        own.debug = {{record.locals.data(), record.locals.size()},
                     {record.active_lines.data(), record.active_lines.size()}};
        auto* const constants = allocate<Value>(record.constants.size());
        for (std::size_t i = 0; i < record.constants.size(); ++i)
            constants[i] = decode(record.constants[i], record.text);

        const Header& header = record.header;
        routine.entry = routine.generic = entry_for(header.register_count);
        routine.captures = record.captures.data();
        routine.first_line = header.first_line;
        routine.last_line = header.last_line;
        routine.parameter_count = header.parameter_count;
        routine.register_count = header.register_count;
        routine.upvalue_count = static_cast<std::uint8_t>(header.captures);
        routine.is_vararg = header.is_vararg != 0;
        routine.debug = &own.debug;
        routine.steps = record.steps;
        routine.constants = constants;
        routine.pool = &own.pool;
    }

    State& state_;
    String* chunk_name_;
    Table* kept_;
    Userdata* owner_ = nullptr;
    char* free_ = nullptr;
};

}  // namespace

Function* instantiate(State& state, std::string_view records, String* chunk_name) {
    const Routine& main = Instantiation(state, chunk_name).load(records);
    Function* closure = new_blank_closure(state, main.pool, main);
    adopt(*closure);
    return closure;
}

}  // namespace luapp::eval
