// Follows strings and a few builtins through locals, upvalues and the parameters of local functions.
//
// The chunk is read twice. The first reading learns what goes into each cell and parameter, taking what comes
// out of them as unknown; the second uses that.
#include "modules/references.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "ir/registers.hpp"
#include "modules/possibilities.hpp"
#include "modules/register_flow.hpp"
#include "support/text.hpp"

namespace luapp::modules {
namespace {

using Kind = Reference::Kind;
using Likelihood = Reference::Likelihood;
using Values = std::vector<Possibilities>;

constexpr auto builtins = std::to_array<std::string_view>({"_G",
                                                           "require",
                                                           "load",
                                                           "loadfile",
                                                           "dofile",
                                                           "pcall",
                                                           "xpcall",
                                                           "rawget",
                                                           "ipairs",
                                                           "pairs",
                                                           "string",
                                                           "string.format",
                                                           "string.dump",
                                                           "debug",
                                                           "debug.debug",
                                                           "package",
                                                           "package.path",
                                                           "package.cpath",
                                                           "package.preload",
                                                           "package.loaded",
                                                           "package.loadlib"});
constexpr auto loaders = std::to_array<std::string_view>({"load", "loadfile", "dofile", "debug.debug"});
constexpr auto upvalue_functions =
    std::to_array<std::string_view>({"setupvalue", "upvalueid", "upvaluejoin"});

constexpr auto ways_to_upvalues =
    std::to_array<std::string_view>({"_G", "debug", "package", "package.loaded", "string.dump"});

/// What one reading learns for the next.
struct Summary {
    std::map<Cell, Possibilities> cells;
    /// For each function.
    std::vector<Values> parameters;
};

const Possibilities& argument(std::span<const Possibilities> arguments, std::size_t index) {
    static const Possibilities unknown = Possibilities::unknown();
    return index < arguments.size() ? arguments[index] : unknown;
}

Possibilities builtin_field(std::string_view table, const std::string& key) {
    const std::string name = table == "_G" ? key : std::string(table) + '.' + key;
    const auto* found = std::ranges::find(builtins, name);
    return found != builtins.end() ? Possibilities(Builtin{*found}) : Possibilities::unknown();
}

Possibilities elements_of(const Possibilities& table) {
    Possibilities elements = Possibilities::unknown();
    for (const ListOf& list : table.all<ListOf>()) elements.add(NamePattern::exactly(list.element));
    return elements;
}

Possibilities field_of(const Possibilities& table, const Possibilities& key) {
    if (!key.is_literal()) return elements_of(table);
    Possibilities value = Possibilities::unknown();
    for (const Builtin& library : table.all<Builtin>()) {
        for (const NamePattern& name : key.texts()) value.add(builtin_field(library.name, name.prefix()));
    }
    return value;
}

/// The result of `string.format`, if its only directives are `%s`.
Possibilities formatted(const Possibilities& format) {
    Possibilities result = Possibilities::unknown();
    for (const NamePattern& text : format.all<NamePattern>()) {
        const std::string glob = replace_all(text.joined("*"), "%s", "*");
        if (glob.find('%') == std::string::npos) result.add(NamePattern::from_glob(glob));
    }
    return result;
}

/// One reading of a chunk.
struct Reading {
    Reading(const ir::Chunk& source, const Summary* learnt) : chunk(source), earlier(learnt) {
        for (const ir::Function& function : chunk.functions) {
            summary.parameters.emplace_back(function.parameter_count);
            upvalues.emplace_back(function.upvalues.size());
        }
        for (Possibilities& environment : upvalues.front()) environment.add(Builtin{"_G"});
    }

    const ir::Chunk& chunk;
    const Summary* earlier;
    Summary summary;
    /// For each function; its `closure` instruction is read before it is.
    std::vector<Values> upvalues;
    std::vector<Reference> references;
};

class FunctionReader {
public:
    FunctionReader(Reading& reading, std::size_t id)
        : reading_(reading), id_(id), function_(reading.chunk.functions[id]), registers_(function_) {}

    void read() {
        for (std::size_t i = 0; i < function_.parameter_count; ++i) {
            const Summary* earlier = reading_.earlier;
            registers_[ir::Register{} + i] = earlier ? earlier->parameters[id_][i] : Possibilities::unknown();
        }
        for (ir::Pc pc{}; ir::index_of(pc) < function_.code.size(); pc = pc + 1) {
            registers_.arrive(pc);
            line_ = function_.at(pc).line;
            read(function_.at(pc));
            registers_.leave(pc);
        }
    }

private:
    void read(const ir::Instruction& instruction) {
        Values results = evaluate(instruction);
        if (instruction.op == ir::Opcode::tail_call) escape(results);
        if (instruction.results == ir::open_results) open_results_ = results;
        ir::for_each_write(instruction,
                           [&](ir::Register reg) { registers_[reg] = Possibilities::unknown(); });
        const ir::RegisterRange written = ir::written_by(instruction, ir::Edge::next);
        for (std::size_t i = 0; i < std::min(results.size(), written.count); ++i) {
            registers_[written.first + i] = std::move(results[i]);
        }
        if (instruction.op == ir::Opcode::closure) capture(instruction.index);
    }

    /// The first of the values that the instruction writes.
    Values evaluate(const ir::Instruction& instruction) {
        using enum ir::Opcode;
        switch (instruction.op) {
            case move: return {value_of(instruction.a)};
            case new_cell: return {store(Possibilities(&instruction), value_of(instruction.a))};
            case set_cell: return {store(value_of(instruction.a), value_of(instruction.b))};
            case get_cell: return {contents_of(value_of(instruction.a))};
            case closure: return {Possibilities(static_cast<ir::FunctionId>(instruction.index))};
            case data_table: return {list_of(reading_.chunk.data_tables[instruction.index])};
            case get_index: return {read_field(table_of(instruction), value_of(instruction.b))};
            case method:
                return {field_of(string_library(instruction), value_of(instruction.b)),
                        value_of(instruction.a)};
            case concat: return {concatenation(list_read_by(instruction))};
            case call:
            case tail_call: return apply(list_read_by(instruction));
            case each_prepare: return list_read_by(instruction);
            case each_next: return next_values(instruction);
            case set_index: assign(instruction); return {};
            case init_list: initialise_list(instruction); return {};
            case init_field: escape(value_of(instruction.c)); return {};
            case return_values: escape(list_read_by(instruction)); return {};
            default: return {};
        }
    }

    Possibilities value_of(ir::Operand operand) {
        if (operand.kind == ir::Operand::Kind::reg) return registers_[ir::register_of(operand)];
        if (operand.kind == ir::Operand::Kind::upvalue) return reading_.upvalues[id_][operand.index];
        const auto* text = operand.kind == ir::Operand::Kind::constant
                               ? std::get_if<std::string>(&function_.constants[operand.index])
                               : nullptr;
        if (text == nullptr) return Possibilities::unknown();
        if (std::ranges::count(upvalue_functions, *text) != 0) refer(Kind::upvalue_identity, *text);
        return Possibilities(NamePattern::exactly(*text));
    }

    Values list_read_by(const ir::Instruction& instruction) {
        Values values;
        ir::for_each_register(ir::list_read_by(instruction),
                              [&](ir::Register reg) { values.push_back(registers_[reg]); });
        if (instruction.tail == ir::Tail::results)
            values.insert(values.end(), open_results_.begin(), open_results_.end());
        return values;
    }

    /// An `_ENV` of the program's own usually inherits from the globals.
    Possibilities table_of(const ir::Instruction& instruction) {
        const bool is_environment = !instruction.names.empty() && instruction.names.front().text == "_ENV";
        return is_environment ? Possibilities(Builtin{"_G"}) : value_of(instruction.a);
    }

    Possibilities read_field(const Possibilities& table, const Possibilities& key) {
        if (!key.is_literal()) note_unfollowed(table);
        return field_of(table, key);
    }

    Possibilities string_library(const ir::Instruction& method) {
        return value_of(method.a).is_literal() ? Possibilities(Builtin{"string"}) : Possibilities();
    }

    void capture(std::size_t child) {
        const std::vector<ir::Upvalue>& upvalues = reading_.chunk.functions[child].upvalues;
        for (std::size_t i = 0; i < upvalues.size(); ++i)
            reading_.upvalues[child][i].add(value_of(upvalues[i].source));
    }

    Possibilities store(const Possibilities& cells, const Possibilities& value) {
        for (const Cell cell : cells.all<Cell>()) reading_.summary.cells[cell].add(value);
        lose_track_of_callers(value);
        return cells;
    }

    Possibilities contents_of(const Possibilities& cells) {
        const Summary& summary = reading_.earlier ? *reading_.earlier : reading_.summary;
        Possibilities contents = reading_.earlier ? Possibilities() : Possibilities::unknown();
        for (const Cell cell : cells.all<Cell>()) {
            if (const auto found = summary.cells.find(cell); found != summary.cells.end())
                contents.add(found->second);
        }
        if (cells.may_be("_G")) contents.add(Builtin{"_G"});
        return contents;
    }

    static Possibilities concatenation(const Values& pieces) {
        Possibilities result = pieces.front();
        for (const Possibilities& piece : std::span(pieces).subspan(1)) result = result.concatenated(piece);
        return result;
    }

    static Possibilities list_of(const ir::DataTable& table) {
        Possibilities list = Possibilities::unknown();
        for (const ir::DataTable::Item& item : table.list) {
            if (const auto* text = std::get_if<std::string>(std::get_if<ir::Constant>(&item)))
                list.add(ListOf{*text});
        }
        return list;
    }

    void initialise_list(const ir::Instruction& instruction) {
        const Values items = list_read_by(instruction);
        escape(items);
        if (instruction.a.kind != ir::Operand::Kind::reg) return;
        for (const Possibilities& item : items) {
            for (const NamePattern& text : item.all<NamePattern>()) {
                if (text.is_exact()) registers_[ir::register_of(instruction.a)].add(ListOf{text.prefix()});
            }
        }
    }

    /// The control value, the closing value, the cursor, the key and the value.
    Values next_values(const ir::Instruction& instruction) {
        Values values(ir::generic_for::variables - ir::generic_for::control + 1, Possibilities::unknown());
        values.push_back(elements_of(registers_[instruction.first + ir::generic_for::state]));
        return values;
    }

    void assign(const ir::Instruction& instruction) {
        const Possibilities table = table_of(instruction);
        const Possibilities key = value_of(instruction.b);
        const Possibilities value = value_of(instruction.c);
        const Possibilities place = field_of(table, key);
        if (place.may_be("package.path")) refer(Kind::lua_path, value);
        if (place.may_be("package.cpath")) refer(Kind::c_path, value);
        // Until the chunk calls something, none of its functions can have required the module.
        const bool comes_first =
            table.may_be("package.preload") && !has_called_ && !value.all<ir::FunctionId>().empty();
        if (table.may_be("package.preload") || table.may_be("package.loaded"))
            refer(Kind::provided_module, key, comes_first ? Likelihood::certain : Likelihood::possible);
        escape(value);
    }

    /// The callee comes first.
    Values apply(std::span<const Possibilities> call, Likelihood likelihood = Likelihood::certain) {
        if (call.empty()) return {};
        has_called_ = true;
        const Possibilities& callee = call.front();
        const std::span arguments = call.subspan(1);
        if (callee.may_be("pcall") || callee.may_be("xpcall")) return apply_protected(callee, arguments);

        if (callee.may_be("rawget")) return {read_field(argument(arguments, 0), argument(arguments, 1))};
        escape(arguments);
        for (const ir::FunctionId function : callee.all<ir::FunctionId>()) pass(function, arguments);
        const Possibilities& first = argument(arguments, 0);
        if (callee.may_be("require")) refer(Kind::module, first, likelihood);
        if (callee.may_be("load") && first.is_literal()) {
            refer(Kind::literal, first);
        } else {
            note_unfollowed(callee);
        }

        if (callee.may_be("string.format")) return {formatted(first)};
        if (callee.may_be("ipairs") || callee.may_be("pairs")) return {Possibilities::unknown(), first};
        if (callee.may_be("require")) return {field_of(Possibilities(Builtin{"_G"}), first)};
        return {};
    }

    Values apply_protected(const Possibilities& protector, std::span<const Possibilities> arguments) {
        Values call(arguments.begin(), arguments.end());
        if (protector.may_be("xpcall") && call.size() > 1) {
            escape(call[1]);
            call.erase(call.begin() + 1);
        }
        apply(call, Likelihood::possible);
        return {};
    }

    void pass(ir::FunctionId function, std::span<const Possibilities> arguments) {
        Values& parameters = reading_.summary.parameters[ir::index_of(function)];
        for (std::size_t i = 0; i < parameters.size(); ++i) parameters[i].add(argument(arguments, i));
    }

    void lose_track_of_callers(const Possibilities& value) {
        for (const ir::FunctionId function : value.all<ir::FunctionId>()) pass(function, {});
    }

    /// The value goes where it is not followed, so anything may be done with it.
    void escape(const Possibilities& value) {
        lose_track_of_callers(value);
        note_unfollowed(value);
    }

    void escape(std::span<const Possibilities> values) {
        for (const Possibilities& value : values) escape(value);
    }

    void note_unfollowed(const Possibilities& value) {
        for (const Builtin& builtin : value.all<Builtin>()) {
            if (std::ranges::count(loaders, builtin.name) != 0) refer(Kind::evaluator, builtin.name);
            if (std::ranges::count(ways_to_upvalues, builtin.name) != 0)
                refer(Kind::upvalue_identity, builtin.name);
            if (builtin.name == "package.loadlib") refer(Kind::c_api, builtin.name);
        }
    }

    void refer(Kind kind, std::string_view name) {
        reading_.references.push_back(
            {kind, NamePattern::exactly(std::string(name)), line_, Likelihood::possible});
    }

    void refer(Kind kind, const Possibilities& value, Likelihood at_most = Likelihood::possible) {
        std::vector<NamePattern> texts = value.texts();
        const bool always = id_ == 0 && registers_.is_unconditional() && texts.size() == 1;
        const Likelihood likelihood = !value.is_literal() ? Likelihood::guessed
                                      : always            ? at_most
                                                          : Likelihood::possible;
        for (NamePattern& text : texts)
            reading_.references.push_back({kind, std::move(text), line_, likelihood});
    }

    Reading& reading_;
    std::size_t id_;
    const ir::Function& function_;
    RegisterFlow registers_;
    Values open_results_;
    bool has_called_ = false;
    std::uint32_t line_ = 0;
};

Reading read_chunk(const ir::Chunk& chunk, const Summary* earlier) {
    Reading reading(chunk, earlier);
    for (std::size_t id = 0; id < chunk.functions.size(); ++id) FunctionReader(reading, id).read();
    return reading;
}

}  // namespace

std::vector<Reference> find_references(const ir::Chunk& chunk) {
    const Summary summary = read_chunk(chunk, nullptr).summary;
    std::vector<Reference> references = read_chunk(chunk, &summary).references;
    std::ranges::stable_sort(references, {}, [](const Reference& reference) {
        const bool comes_first =
            reference.kind == Kind::provided_module && reference.likelihood == Likelihood::certain;
        return comes_first ? 0 : reference.line;
    });
    return references;
}

}  // namespace luapp::modules
