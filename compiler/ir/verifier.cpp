// Checks what the back ends and the collector assume of the IR.
#include "ir/verifier.hpp"

#include <algorithm>
#include <set>

#include "ir/registers.hpp"

namespace luapp::ir {
namespace {

struct Fault {
    Pc pc;
    std::string problem;
};

using Problem = std::optional<std::string>;

bool is_in_range(const Function& function, Operand operand) {
    switch (operand.kind) {
        case Operand::Kind::reg: return operand.index < function.register_count;
        case Operand::Kind::constant: return operand.index < function.constants.size();
        case Operand::Kind::upvalue: return operand.index < function.upvalues.size();
        case Operand::Kind::none: break;
    }
    return true;
}

bool index_is_in_range(const Chunk& chunk, const Function& function, const Instruction& instruction) {
    if (instruction.op == Opcode::new_table) return instruction.index < function.constructors.size();
    if (instruction.op == Opcode::data_table) return instruction.index < chunk.data_tables.size();
    if (instruction.op != Opcode::closure) return true;
    if (instruction.index >= chunk.functions.size()) return false;
    const std::vector<Upvalue>& upvalues = chunk.functions[instruction.index].upvalues;
    return std::all_of(upvalues.begin(), upvalues.end(),
                       [&](const Upvalue& upvalue) { return is_in_range(function, upvalue.source); });
}

Problem check_ranges(const Chunk& chunk, const Function& function, const Instruction& instruction) {
    for (const Operand operand : {instruction.a, instruction.b, instruction.c}) {
        if (!is_in_range(function, operand)) return "an operand is out of range";
    }
    if (!index_is_in_range(chunk, function, instruction)) return "the index is out of range";
    const std::size_t end =
        std::max({list_read_by(instruction).end(), written_by(instruction, Edge::next).end(),
                  written_by(instruction, Edge::target).end(), std::size_t{instruction.live}});
    if (end > function.register_count) return "a register is out of range";
    const bool jumps = has_effect(instruction.op, effect::jumps);
    if (jumps && index_of(instruction.target) >= function.code.size()) return "the target is out of range";
    return std::nullopt;
}

/// The register in which the instruction leaves open results.
std::optional<Register> gives_results(const Instruction& instruction) {
    if (instruction.op == Opcode::close && instruction.tail == Tail::results) return instruction.first;
    if (instruction.results != open_results) return std::nullopt;
    return instruction.op == Opcode::call ? instruction.first : instruction.dst;
}

std::optional<Register> takes_results(const Instruction& instruction) {
    if (instruction.tail != Tail::results) return std::nullopt;
    return parked_register(instruction);
}

Problem check_lists(const Function& function, Pc pc) {
    const Instruction& instruction = function.at(pc);
    const auto given = pc == Pc{} ? std::nullopt : gives_results(function.code[index_of(pc) - 1]);
    if (given != takes_results(instruction)) return "open results do not match their use";
    if (has_effect(instruction.op, effect::jumps) && takes_results(function.at(instruction.target))) {
        return "the target needs open results";
    }
    const bool needs_varargs = instruction.tail == Tail::varargs || instruction.op == Opcode::varargs;
    if (needs_varargs && !function.is_vararg) return "the function has no varargs";
    return std::nullopt;
}

std::optional<Fault> check_structure(const Chunk& chunk, const Function& function) {
    if (function.code.empty() || !has_effect(function.code.back().op, effect::stops)) {
        return Fault{Pc{} + function.code.size(), "control runs off the end"};
    }
    for (Pc pc{}; index_of(pc) < function.code.size(); pc = pc + 1) {
        if (Problem problem = check_ranges(chunk, function, function.at(pc))) return Fault{pc, *problem};
        if (Problem problem = check_lists(function, pc)) return Fault{pc, *problem};
    }
    return std::nullopt;
}

/// Finds which registers hold a valid value on every path. A safepoint spoils those that are not live, since
/// the collector may free what they refer to.
class Validity {
public:
    Validity(const Chunk& chunk, const Function& function)
        : chunk_(chunk), function_(function), on_entry_(function.code.size()) {}

    std::optional<Fault> check() {
        Registers parameters(function_.register_count);
        std::fill_n(parameters.begin(), std::min(function_.parameter_count, function_.register_count), true);
        reach(Pc{}, parameters);
        while (!pending_.empty()) {
            const Pc pc = pending_.extract(pending_.begin()).value();
            const Registers valid = on_entry_[index_of(pc)].value_or(Registers{});
            if (Problem problem = check_uses(function_.at(pc), valid)) return Fault{pc, *problem};
            for_each_successor(function_, pc, [&](Pc next, Edge edge) {
                reach(next, after(function_.at(pc), edge, valid));
            });
        }
        return std::nullopt;
    }

private:
    using Registers = std::vector<bool>;

    Problem check_uses(const Instruction& instruction, const Registers& valid) const {
        Problem problem;
        const auto require = [&](Register reg, const char* use) {
            if (!valid[index_of(reg)])
                problem = 'r' + std::to_string(index_of(reg)) + use + " but may be invalid";
        };
        for_each_register({Register{}, instruction.live}, [&](Register reg) { require(reg, " is live"); });
        for_each_read(chunk_, instruction, [&](Register reg) { require(reg, " is read"); });
        return problem;
    }

    static Registers after(const Instruction& instruction, Edge edge, Registers valid) {
        if (is_safepoint(instruction.op)) std::fill(valid.begin() + instruction.live, valid.end(), false);
        for_each_register(written_by(instruction, edge), [&](Register reg) { valid[index_of(reg)] = true; });
        return valid;
    }

    void reach(Pc pc, Registers valid) {
        std::optional<Registers>& known = on_entry_[index_of(pc)];
        for (std::size_t i = 0; known && i < valid.size(); ++i) valid[i] = valid[i] && (*known)[i];
        if (known == valid) return;
        known = std::move(valid);
        pending_.insert(pc);
    }

    const Chunk& chunk_;
    const Function& function_;
    /// Nothing for what has not been reached.
    std::vector<std::optional<Registers>> on_entry_;
    std::set<Pc> pending_;
};

}  // namespace

std::optional<std::string> find_fault(const Chunk& chunk) {
    for (std::size_t id = 0; id < chunk.functions.size(); ++id) {
        std::optional<Fault> fault = check_structure(chunk, chunk.functions[id]);
        if (!fault) fault = Validity(chunk, chunk.functions[id]).check();
        if (!fault) continue;
        return "function " + std::to_string(id) + " @" + std::to_string(index_of(fault->pc)) + ": " +
               fault->problem;
    }
    return std::nullopt;
}

}  // namespace luapp::ir
