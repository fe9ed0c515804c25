// Lua has a line event when control enters another line or jumps backwards.
#include "ir/hooks.hpp"

#include <algorithm>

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

/// Nothing may run between open results and their use, and a step of a generic `for` is one event, not two.
bool admits_hook(const Function& function, const Instruction& instruction) {
    const bool steps_loop =
        instruction.op == Opcode::jump && function.at(instruction.target).op == Opcode::each_next;
    return !steps_loop && instruction.tail != Tail::results;
}

std::vector<bool> plan_hooks(const Function& function, Pc body_start) {
    std::vector<bool> has_hook(function.code.size());
    has_hook[index_of(body_start)] = true;
    has_hook.back() = true;
    for (Pc from = body_start; index_of(from) < function.code.size(); from = from + 1) {
        const bool may_lag = function.at(from).tail == Tail::results;
        for_each_successor(function, from, [&](Pc to, Edge) {
            const bool may_be_event = may_lag || to <= from || function.at(to).line != function.at(from).line;
            if (may_be_event && admits_hook(function, function.at(to))) has_hook[index_of(to)] = true;
        });
    }
    return has_hook;
}

Instruction hook_before(const Instruction& instruction) {
    // A call's own `live` leaves out the callee and the arguments.
    const auto live = std::max(instruction.live, static_cast<std::uint16_t>(list_read_by(instruction).end()));
    return {.op = Opcode::hook, .live = live, .line = instruction.line};
}

void relocate(Function& function, const std::vector<Pc>& new_position) {
    for (Instruction& instruction : function.code) {
        if (!has_effect(instruction.op, effect::jumps)) continue;
        instruction.target = new_position[index_of(instruction.target)];
    }
    for (Local& local : function.locals) {
        local.from = new_position[index_of(local.from)];
        local.to = new_position[index_of(local.to)];
    }
}

}  // namespace

void insert_hooks(Function& function, Pc body_start) {
    merge_cells_into_next_line(function.code);
    const std::vector<bool> has_hook = plan_hooks(function, body_start);
    std::vector<Instruction> code;
    std::vector<Pc> new_position;
    code.reserve(function.code.size() +
                 static_cast<std::size_t>(std::count(has_hook.begin(), has_hook.end(), true)));
    new_position.reserve(function.code.size() + 1);
    for (std::size_t pc = 0; pc < function.code.size(); ++pc) {
        new_position.push_back(static_cast<Pc>(code.size()));
        if (has_hook[pc]) code.push_back(hook_before(function.code[pc]));
        code.push_back(std::move(function.code[pc]));
    }
    new_position.push_back(static_cast<Pc>(code.size()));
    function.code = std::move(code);
    relocate(function, new_position);
}

}  // namespace luapp::ir
