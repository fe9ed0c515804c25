#include "survey/reader.hpp"

#include <algorithm>
#include <utility>

#include "ir/registers.hpp"

namespace luapp::survey {
namespace {

using ir::index_of;
using ir::Opcode;
using ir::Outlook;
using rt::Builtin;

/// From these, a program that is not followed can get to the functions that share upvalues.
constexpr std::array ways_to_upvalues{Builtin::globals,           Builtin::debug,
                                      Builtin::package,           Builtin::package_loaded,
                                      Builtin::debug_getregistry, Builtin::string_dump};

Need need_of(const Reading& reading, ir::FunctionId id) {
    const Need creation = reading.creation[index_of(id)];
    if (id == ir::main_function) return creation;
    const FunctionSummary* known =
        reading.earlier != nullptr ? &reading.earlier->functions[index_of(id)] : nullptr;
    if (known != nullptr && known->is_probe) return std::min(creation, Need::probe);
    return known != nullptr && known->surest_call == Need::certain ? Need::certain
                                                                   : std::min(creation, Need::possible);
}

std::optional<double> number_in(const ir::Constant& constant) {
    constexpr std::int64_t largest_exact = std::int64_t{1} << 53;
    const auto* integer = std::get_if<std::int64_t>(&constant);
    if (integer != nullptr && *integer > -largest_exact && *integer < largest_exact)
        return static_cast<double>(*integer);
    const auto* real = std::get_if<double>(&constant);
    return real != nullptr ? std::optional{*real} : std::nullopt;
}

std::optional<bool> compare(Opcode op, const Possibilities& left, const Possibilities& right) {
    const std::optional<ir::Constant> a = left.constant();
    const std::optional<ir::Constant> b = right.constant();
    if (op == Opcode::jump_if_equal && b == ir::Constant{} && left.truth() == true) return false;
    if (!a || !b) return std::nullopt;
    const auto holds = [op](const auto& x, const auto& y) {
        return op == Opcode::jump_if_equal ? x == y : op == Opcode::jump_if_less ? x < y : x <= y;
    };
    if (const auto x = number_in(*a), y = number_in(*b); x && y) return holds(*x, *y);
    const bool are_strings =
        std::holds_alternative<std::string>(*a) && std::holds_alternative<std::string>(*b);
    return op == Opcode::jump_if_equal || are_strings ? std::optional{holds(*a, *b)} : std::nullopt;
}

Possibilities concatenation(const Values& pieces) {
    Possibilities result = pieces.front();
    for (const Possibilities& piece : std::span(pieces).subspan(1)) result = result.concatenated(piece);
    return result;
}

bool names_upvalue_function(const std::string& text) {
    return std::ranges::any_of(library::members(), [&](const library::Member& member) {
        return member.effect == library::Effect::share_upvalues && member.key == text;
    });
}

}  // namespace

Reader::Reader(Reading& reading, ir::FunctionId id)
    : reading_(reading),
      findings_(reading.findings),
      program_(reading.surroundings.program),
      id_(id),
      function_(reading.chunk.at(id)),
      need_(need_of(reading, id)),
      registers_(function_) {}

void Reader::read() {
    for (std::size_t i = 0; i < function_.parameter_count; ++i) {
        const Summary* earlier = reading_.earlier;
        registers_[ir::Register{} + i] =
            earlier != nullptr ? earlier->functions[index_of(id_)].parameters[i] : Possibilities::unknown();
    }
    for (ir::Pc pc{}; index_of(pc) < function_.code.size(); pc = pc + 1) {
        registers_.arrive(pc);
        instruction_ = &function_.at(pc);
        check_operands(*instruction_);
        hand_to_metamethod(*instruction_);
        const Outlook outlook = is_test(instruction_->op) ? decide(*instruction_) : Outlook::open;
        read(*instruction_);
        registers_.leave(pc, outlook);
    }
}

void Reader::read(const ir::Instruction& instruction) {
    Values results = evaluate(instruction);
    if (instruction.op == Opcode::tail_call)
        give(results.empty() ? Values{Possibilities::unknown()} : results);
    if (instruction.results == ir::open_results) open_results_ = results;
    ir::for_each_write(instruction, [&](ir::Register reg) { registers_[reg] = Possibilities::unknown(); });
    const ir::RegisterRange written = ir::written_by(instruction, ir::Edge::next);
    for (std::size_t i = 0; i < std::min(results.size(), written.count); ++i) {
        registers_[written.first + i] = std::move(results[i]);
    }
    if (instruction.op == Opcode::closure) capture(instruction);
}

Values Reader::evaluate(const ir::Instruction& i) {
    switch (i.op) {
        using enum Opcode;
        case move: return {value_of(i.a)};
        case new_cell: return {store_in_cell(Possibilities(&i), value_of(i.a))};
        case set_cell: return {store_in_cell(value_of(i.a), value_of(i.b))};
        case get_cell: return {contents_of(value_of(i.a))};
        case closure: return {Possibilities(static_cast<ir::FunctionId>(i.index))};
        case new_table: reading_.summary.tables.try_emplace(&i); return {Possibilities(&i)};
        case data_table: return {this->data_table(i)};
        case init_field: assign(value_of(i.a), value_of(i.b), value_of(i.c)); return {};
        case set_index: assign(table_of(i), value_of(i.b), value_of(i.c)); return {};
        case init_list: initialise_list(i); return {};
        case get_index: return {field_of(table_of(i), value_of(i.b))};
        case method: methods_.insert(i.dst); return {method_of(value_of(i.a), value_of(i.b)), value_of(i.a)};
        case logical_not: {
            const std::optional<bool> truth = value_of(i.a).truth();
            return {truth ? Possibilities(!*truth) : Possibilities::unknown()};
        }
        case concat: return {concatenation(list_read_by(i))};
        case call:
        case tail_call: return apply(list_read_by(i));
        case return_values: give(list_read_by(i)); return {};
        case varargs: return this->varargs();
        case each_prepare: {
            Values values = list_read_by(i);
            for (const std::size_t part :
                 {ir::generic_for::iterator, ir::generic_for::control, ir::generic_for::closing})
                lose_sight_of(values[part]);
            return values;
        }
        case each_next: {
            Values values(ir::generic_for::variables - ir::generic_for::control + 1,
                          Possibilities::unknown());
            const Possibilities& subject = registers_[i.first + ir::generic_for::state];
            note_unfollowed(subject);
            values.push_back(elements_of(subject));
            return values;
        }
        case add:
        case subtract:
        case multiply:
        case modulo:
        case power:
        case divide:
        case floor_divide:
        case bit_and:
        case bit_or:
        case bit_xor:
        case shift_left:
        case shift_right:
        case negate:
        case bit_not:
        case length:
        case jump:
        case jump_if:
        case jump_if_equal:
        case jump_if_less:
        case jump_if_at_most:
        case pack_varargs:
        case unpack_varargs:
        case check_undefined:
        case for_prepare:
        case for_next:
        case mark_close:
        case close:
        case hook: break;
    }
    return {};
}

Possibilities Reader::value_of(ir::Operand operand) {
    if (operand.kind == ir::Operand::Kind::reg) return registers_[ir::register_of(operand)];
    if (operand.kind == ir::Operand::Kind::upvalue) return reading_.upvalues[index_of(id_)][operand.index];
    if (operand.kind == ir::Operand::Kind::none) return Possibilities::unknown();
    const ir::Constant& constant = function_.constants[operand.index];
    const auto* text = std::get_if<std::string>(&constant);
    if (text != nullptr && text->find("upvalue") != std::string::npos && names_upvalue_function(*text))
        refer(Kind::upvalue_access, *text);
    return Possibilities::of(constant);
}

Values Reader::list_read_by(const ir::Instruction& instruction) {
    Values values;
    ir::for_each_register(ir::list_read_by(instruction),
                          [&](ir::Register reg) { values.push_back(registers_[reg]); });
    if (instruction.tail == ir::Tail::none) return values;
    const Values tail = instruction.tail == ir::Tail::results ? open_results_ : varargs();
    values.insert(values.end(), tail.begin(), tail.end());
    // More may follow.
    if (tail.empty()) values.push_back(Possibilities::unknown());
    return values;
}

Values Reader::varargs() const {
    const Surroundings& surroundings = reading_.surroundings;
    if (id_ != ir::main_function || surroundings.module_name.empty()) return {};
    return {Possibilities(NamePattern::exactly(surroundings.module_name), {.module_name = true}),
            Possibilities(NamePattern::exactly(surroundings.path), {.module_name = true})};
}

// Control.

void Reader::check_operands(const ir::Instruction& instruction) {
    if (program_ == nullptr) return;
    const ir::Needs needs = info(instruction.op).needs;
    if (needs == ir::Needs::a || needs == ir::Needs::a_and_b) doubt(value_of(instruction.a), true);
    if (needs == ir::Needs::a_and_b) doubt(value_of(instruction.b), true);
    if (needs == ir::Needs::first) doubt(registers_[instruction.first], true);
    if (needs != ir::Needs::list) return;
    for (const Possibilities& value : list_read_by(instruction)) doubt(value, true);
}

Outlook Reader::decide(const ir::Instruction& test) {
    const Possibilities a = value_of(test.a);
    const Possibilities b = value_of(test.b);
    if (test.op == Opcode::jump_if_equal) note_comparison(a, b);
    findings_.minds_versions |= a.only<Absent>() != nullptr;
    for (const Imported& field : a.all<Imported>()) {
        if (field.key) findings_.stores.fields.insert(*field.key);
    }
    const std::optional<bool> truth = test.op == Opcode::jump_if ? a.truth() : compare(test.op, a, b);
    const Outlook outlook = !truth                 ? Outlook::open
                            : *truth == test.sense ? Outlook::always_jumps
                                                   : Outlook::never_jumps;
    return findings_.outlooks[index_of(id_)].emplace_back(outlook);
}

void Reader::note_comparison(const Possibilities& a, const Possibilities& b) {
    if (!a.sources.command && !b.sources.command) return;
    if (a.sources.own_source || b.sources.own_source) return refer(Kind::source_is_command, "");
    const Possibilities& other = a.sources.command ? b : a;
    for (const NamePattern& text : other.all<NamePattern>()) {
        if (!other.sources.command && text.suffix().find("lua") != std::string::npos)
            refer(Kind::command_is_script, text.joined("*"));
    }
}

Need Reader::need() const {
    return registers_.is_ruled_out()
               ? Need::ruled_out
               : std::min(need_, registers_.is_unconditional() ? Need::certain : Need::possible);
}

// Where values go.

void Reader::capture(const ir::Instruction& closure) {
    const std::vector<ir::Upvalue>& upvalues = reading_.chunk.functions[closure.index].upvalues;
    for (std::size_t i = 0; i < upvalues.size(); ++i)
        reading_.upvalues[closure.index][i].add(value_of(upvalues[i].source));
    reading_.creation[closure.index] = need();
}

Possibilities Reader::store_in_cell(const Possibilities& cells, const Possibilities& value) {
    for (const Made cell : cells.all<Made>()) {
        if (need() == Need::ruled_out && instruction_->op != Opcode::new_cell) continue;
        reading_.summary.cells[cell].gather(value);
        const bool is_known = reading_.earlier != nullptr && reading_.earlier->cells.contains(cell);
        escape_unless_in(is_known ? &reading_.earlier->cells.at(cell) : nullptr, value);
    }
    return cells;
}

Possibilities Reader::contents_of(const Possibilities& cells) {
    const Summary& summary = reading_.earlier != nullptr ? *reading_.earlier : reading_.summary;
    Possibilities contents = reading_.earlier != nullptr ? Possibilities() : Possibilities::unknown();
    for (const Made cell : cells.all<Made>()) {
        if (const auto found = summary.cells.find(cell); found != summary.cells.end())
            contents.add(found->second);
    }
    // `_ENV` is assigned somewhere.
    if (cells.may_be(Builtin::globals)) {
        contents.add(Builtin::globals);
        contents.add(Possibilities::unknown());
    }
    return contents;
}

void Reader::give(const Values& results) {
    if (registers_.is_ruled_out()) return;
    reading_.summary.functions[index_of(id_)].result.gather(results.empty() ? Possibilities(ir::Nil{})
                                                                            : results.front());
    // What a module returns is followed into those that require it, though not what its functions are given.
    const Made* exported =
        id_ == ir::main_function && results.size() == 1 ? results.front().only<Made>() : nullptr;
    if (exported == nullptr) return escape(results);
    reading_.summary.tables[*exported].is_exported = true;
}

/// An operand goes to the metamethod of the other one, and a key to that of its table.
void Reader::hand_to_metamethod(const ir::Instruction& instruction) {
    const Opcode op = instruction.op;
    if (op == Opcode::get_index) {
        lose_sight_of(value_of(instruction.b));
    } else if (op == Opcode::concat) {
        for (const Possibilities& piece : list_read_by(instruction)) lose_sight_of(piece);
    } else if (op == Opcode::jump_if_equal) {
        compare_tables(value_of(instruction.a), value_of(instruction.b));
    } else if (op != Opcode::set_index && info(op).needs == ir::Needs::a_and_b) {
        lose_sight_of(value_of(instruction.a));
        lose_sight_of(value_of(instruction.b));
    }
}

/// Only two tables have their equality decided by a metamethod.
void Reader::compare_tables(const Possibilities& a, const Possibilities& b) {
    if (a.constant() || b.constant()) return;
    for (const Possibilities* side : {&a, &b}) {
        for (const Builtin builtin : side->all<Builtin>()) {
            if (!library::member(builtin).is_function()) note_unfollowed(Possibilities(builtin));
        }
    }
}

void Reader::escape(const Possibilities& value) {
    lose_sight_of(value);
    doubt(value, false);
}

void Reader::lose_sight_of(const Possibilities& value) {
    for (const ir::FunctionId function : value.all<ir::FunctionId>()) pass(function, {});
    for (const Made table : value.all<Made>()) reading_.summary.tables[table].is_open = true;
    for (const Imported& imported : value.all<Imported>()) {
        if (!imported.key) findings_.stores.open_modules.insert(imported.module);
    }
    for (const Builtin library : value.all<Builtin>()) findings_.stores.open_libraries.insert(library);
    note_unfollowed(value);
}

void Reader::escape(Arguments values) {
    for (const Possibilities& value : values) escape(value);
}

void Reader::escape_unless_in(const Possibilities* destination, const Possibilities& value) {
    for (const Possibilities::Item& item : value.items()) {
        if (!constant_of(item) && (destination == nullptr || !destination->may_be(item)))
            escape(Possibilities(item));
    }
}

void Reader::note_unfollowed(const Possibilities& value) {
    for (const Builtin builtin : value.all<Builtin>()) {
        const library::Member& member = library::member(builtin);
        if (member.loads_text()) refer(Kind::evaluator, library::full_name(member));
        // Any name may then be a global somewhere.
        if (member.touches_environments()) findings_.stores.open_libraries.insert(Builtin::globals);
        if (builtin == Builtin::package_loadlib) refer(Kind::c_api, library::full_name(member));
        if (member.shares_upvalues() || std::ranges::count(ways_to_upvalues, builtin) != 0)
            refer(Kind::upvalue_access, member.name);
    }
}

// Findings.

void Reader::doubt(const Possibilities& value, bool is_fatal) {
    const auto* absent = value.only<Absent>();
    if (absent == nullptr || need() <= Need::probe) return;
    findings_.doubts.push_back(
        {absent->home, "", absent->key, absent->line, is_fatal, !registers_.is_unconditional()});
}

void Reader::refer(Kind kind, std::string_view text) {
    findings_.references.push_back({kind, NamePattern::exactly(std::string(text)), instruction_->line,
                                    std::min(need(), Need::possible)});
}

void Reader::refer(Kind kind, const Possibilities& value, Need at_most) {
    std::vector<NamePattern> texts = value.texts();
    const bool is_sure = texts.size() == 1 && !value.sources.command && !value.sources.own_source;
    const Need surely = std::min({need(), at_most, is_sure ? Need::certain : Need::possible});
    const bool is_guess =
        std::ranges::any_of(texts, [](const NamePattern& text) { return !text.is_exact(); });
    for (NamePattern& text : texts)
        findings_.references.push_back({kind, std::move(text), instruction_->line, surely, is_guess});
}

}  // namespace luapp::survey
