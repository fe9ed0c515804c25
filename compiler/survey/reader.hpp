// One reading of a chunk, function by function. `reader.cpp` has the flow of values and control, `fields.cpp`
// the tables and `calls.cpp` the calls.
#pragma once

#include <map>
#include <span>

#include "library/members.hpp"
#include "survey/register_flow.hpp"
#include "survey/survey.hpp"

namespace luapp::survey {

struct TableSummary {
    /// As its constructor lists them.
    Values list;
    /// Under all other keys but those of `fields`.
    Possibilities others;
    std::map<std::string, Possibilities> fields;
    bool has_computed_keys = false;
    /// It goes where it is not followed.
    bool is_open = false;
    /// It is the `self` of a call.
    bool is_receiver = false;
    /// The module returns it.
    bool is_exported = false;

    bool operator==(const TableSummary&) const = default;
};

struct FunctionSummary {
    Values parameters;
    /// The first.
    Possibilities result{};
    Need surest_call = Need::ruled_out;
    /// It is written as the argument of a `pcall`, and does only one thing.
    bool is_probe = false;

    bool operator==(const FunctionSummary&) const = default;
};

/// What one reading learns for the next.
struct Summary {
    std::map<Made, Possibilities> cells;
    std::map<Made, TableSummary> tables;
    std::vector<FunctionSummary> functions;

    bool operator==(const Summary&) const = default;
};

struct Reading {
    const ir::Chunk& chunk;
    const Surroundings& surroundings;
    ScratchLua& lua;
    const Summary* earlier;
    Summary summary{};
    Findings findings{};
    // For each function; its `closure` instruction is read before it is.
    std::vector<Values> upvalues{};
    std::vector<Need> creation{};
    /// It gives computed keys, or a metatable, to a table that may be anyone's.
    bool has_blind_stores = false;
};

class Reader {
public:
    Reader(Reading& reading, ir::FunctionId id);
    void read();

private:
    using Kind = Reference::Kind;
    using Arguments = std::span<const Possibilities>;

    // reader.cpp
    void read(const ir::Instruction& instruction);
    /// The first of the values that the instruction writes.
    Values evaluate(const ir::Instruction& instruction);
    Possibilities value_of(ir::Operand operand);
    Values list_read_by(const ir::Instruction& instruction);
    void check_operands(const ir::Instruction& instruction);
    ir::Outlook decide(const ir::Instruction& test);
    void note_comparison(const Possibilities& a, const Possibilities& b);
    void capture(const ir::Instruction& closure);
    Possibilities store_in_cell(const Possibilities& cells, const Possibilities& value);
    Possibilities contents_of(const Possibilities& cells);
    Values varargs() const;
    void give(const Values& results);
    void hand_to_metamethod(const ir::Instruction& instruction);
    void compare_tables(const Possibilities& a, const Possibilities& b);
    /// The value goes where it is not followed, so anything may be done with it.
    void lose_sight_of(const Possibilities& value);
    /// The same, where a name that is never set is likely a mistake.
    void escape(const Possibilities& value);
    void escape(Arguments values);
    /// What this reading does not yet see arrive at `destination` is not followed either.
    void escape_unless_in(const Possibilities* destination, const Possibilities& value);
    void note_unfollowed(const Possibilities& value);
    void doubt(const Possibilities& value, bool is_fatal);
    Need need() const;
    void refer(Kind kind, std::string_view text);
    void refer(Kind kind, const Possibilities& value, Need at_most = Need::possible);

    // fields.cpp
    Possibilities table_of(const ir::Instruction& instruction);
    Possibilities field_of(const Possibilities& table, const Possibilities& key);
    Possibilities named_field_of(const Possibilities::Item& table, const std::string& key);
    Possibilities library_field(rt::Builtin home, const std::string& key);
    Possibilities elements_of(const Possibilities& table) const;
    const TableSummary* known_table(Made table) const;
    Possibilities method_of(const Possibilities& receiver, const Possibilities& key);
    void assign(const Possibilities& table, const Possibilities& key, const Possibilities& value);
    void note_package_store(const Possibilities& table, const Possibilities& key, const Possibilities& value);
    void store_in(const Possibilities::Item& table, const Possibilities& key, const Possibilities& value);
    Possibilities data_table(const ir::Instruction& instruction);
    void initialise_list(const ir::Instruction& instruction);
    Possibilities joined_list(const Possibilities& table, const Possibilities& separator) const;

    // calls.cpp
    /// The callee comes first.
    Values apply(Arguments call, Need at_most = Need::certain);
    Values apply_local(ir::FunctionId function, Arguments arguments, Need at_most);
    std::optional<Values> apply_followed(rt::Builtin function, Arguments arguments, Need at_most);
    Values apply_protected(rt::Builtin protector, Arguments arguments);
    Possibilities require(const Possibilities& name, Need at_most);
    void note_library_call(rt::Builtin function, Arguments arguments, Need at_most);
    void pass(ir::FunctionId function, Arguments arguments);

    Reading& reading_;
    Findings& findings_;
    const WholeProgram* program_;
    ir::FunctionId id_;
    const ir::Function& function_;
    /// That the function runs.
    Need need_;
    RegisterFlow registers_;
    const ir::Instruction* instruction_ = nullptr;
    Values open_results_;
    /// The registers of the methods that have been looked up and are yet to be called.
    std::set<ir::Register> methods_;
    bool has_called_ = false;
};

inline const Possibilities& argument(std::span<const Possibilities> arguments, std::size_t index) {
    static const Possibilities unknown = Possibilities::unknown();
    return index < arguments.size() ? arguments[index] : unknown;
}

}  // namespace luapp::survey
