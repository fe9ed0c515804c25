// Lua has a line event when control enters another line or jumps backwards.
#include "ir/hooks.hpp"

#include <algorithm>
#include <utility>

#include "ir/registers.hpp"

namespace luapp::ir {
namespace {

/// A loop variable gets its cell as part of the body's first line.
void merge_cells_into_next_line(std::vector<Instruction>& code) {
    for (std::size_t i = code.size() - 1; i-- > 0;) {
        const bool is_boxing = code[i].op == Opcode::new_cell && code[i].a == operand_of(code[i].dst);
        if (is_boxing) code[i].line = code[i + 1].line;
    }
}

/// The line that hooks believe each instruction is on: nothing may run between open results and their use.
std::vector<std::uint32_t> visible_lines(const std::vector<Instruction>& code) {
    std::vector<std::uint32_t> lines;
    lines.reserve(code.size());
    for (const Instruction& instruction : code) {
        lines.push_back(instruction.tail == Tail::results ? lines.back() : instruction.line);
    }
    return lines;
}

class HookPlan {
public:
    HookPlan(const Function& function, Pc body_start)
        : function_(function),
          body_start_(body_start),
          lines_(visible_lines(function.code)),
          has_hook_(function.code.size()) {
        has_hook_[index_of(body_start)] = true;
        for (Pc from = body_start; index_of(from) < function.code.size(); from = from + 1) {
            for_each_successor(function, from, [&](Pc to, Edge) {
                if (is_event(from, to)) has_hook_[index_of(to)] = true;
            });
        }
    }

    bool has_hook(Pc pc) const { return has_hook_[index_of(pc)]; }

    /// Lua tests a generic `for` at the bottom, so its jump backwards is the step into the body.
    bool is_event(Pc from, Pc to) const {
        if (from < body_start_ || lines_[index_of(from)] != lines_[index_of(to)]) return true;
        if (function_.at(from).op == Opcode::each_next) return to == from + 1;
        return to <= from && function_.at(to).op != Opcode::each_next;
    }

    bool falls_past_hook(Pc pc) const {
        if (pc == Pc{} || !has_hook(pc)) return false;
        const auto previous = static_cast<Pc>(index_of(pc) - 1);
        return !has_effect(function_.at(previous).op, effect::stops) && !is_event(previous, pc);
    }

private:
    const Function& function_;
    Pc body_start_;
    std::vector<std::uint32_t> lines_;
    std::vector<bool> has_hook_;
};

/// Where an instruction is afterwards, and what has been put before it.
struct Position {
    Pc start, hook, instruction;
};

std::vector<Position> lay_out(const HookPlan& plan, std::size_t size) {
    std::vector<Position> positions;
    Pc next{};
    for (Pc pc{}; index_of(pc) < size; pc = pc + 1) {
        const Pc hook = next + (plan.falls_past_hook(pc) ? 1 : 0);
        positions.push_back({next, hook, hook + (plan.has_hook(pc) ? 1 : 0)});
        next = positions.back().instruction + 1;
    }
    positions.push_back({next, next, next});
    return positions;
}

/// A call's own `live` leaves out the callee and the arguments.
std::uint16_t live_before(const Instruction& instruction) {
    return std::max(instruction.live, static_cast<std::uint16_t>(list_read_by(instruction).end()));
}

}  // namespace

void insert_hooks(Function& function, Pc body_start) {
    merge_cells_into_next_line(function.code);
    const HookPlan plan(function, body_start);
    const std::vector<Position> positions = lay_out(plan, function.code.size());
    std::vector<Instruction> code;
    for (Pc pc{}; index_of(pc) < function.code.size(); pc = pc + 1) {
        Instruction instruction = function.at(pc);
        const Position& own = positions[index_of(pc)];
        const std::uint16_t live = live_before(instruction);
        if (own.start != own.hook) {
            code.push_back(
                {.op = Opcode::jump, .live = live, .target = own.instruction, .line = instruction.line});
        }
        if (plan.has_hook(pc)) code.push_back({.op = Opcode::hook, .live = live, .line = instruction.line});
        if (has_effect(instruction.op, effect::jumps)) {
            const Position& target = positions[index_of(instruction.target)];
            instruction.target = plan.is_event(pc, instruction.target) ? target.hook : target.instruction;
        }
        code.push_back(std::move(instruction));
    }
    function.code = std::move(code);
    for (Local& local : function.locals) {
        local.from = positions[index_of(local.from)].start;
        local.to = positions[index_of(local.to)].start;
    }
}

}  // namespace luapp::ir
