#include "survey/register_flow.hpp"

#include <algorithm>

#include "ir/registers.hpp"

namespace luapp::survey {
void RegisterFlow::Snapshot::merge(const Snapshot& other) {
    if (other.is_live && !is_live) *this = other;
    if (other.is_live != is_live) return;
    for (std::size_t i = 0; i < registers.size(); ++i) registers[i].add(other.registers[i]);
}

RegisterFlow::RegisterFlow(const ir::Function& function)
    : function_(function), now_{Values(function.register_count)}, writes_(function.register_count) {
    for (ir::Pc pc{}; ir::index_of(pc) < function.code.size(); pc = pc + 1) {
        const ir::Instruction& instruction = function.at(pc);
        ir::for_each_write(instruction, [&](ir::Register reg) { writes_[ir::index_of(reg)].push_back(pc); });
        const bool loops = ir::has_effect(instruction.op, ir::effect::jumps) && instruction.target <= pc;
        if (loops) loop_ends_[instruction.target] = pc;
    }
}

void RegisterFlow::arrive(ir::Pc pc) {
    if (const auto incoming = pending_.extract(pc)) {
        live_jumps_ -= incoming.mapped().is_live ? 1 : 0;
        now_.merge(incoming.mapped());
    }
    const auto loop = loop_ends_.find(pc);
    if (loop == loop_ends_.end()) return;
    forget_what_changes(pc, loop->second);
    // A jump into the loop may come back here.
    const auto enters = [&](const auto& jump) { return jump.first <= loop->second && jump.second.is_live; };
    now_.is_live = now_.is_live || std::ranges::any_of(pending_, enters);
}

void RegisterFlow::jump_forward(const ir::Instruction& jump, bool is_live) {
    Snapshot taken{now_.registers, is_live};
    if (jump.op == ir::Opcode::jump_if && jump.a.kind == ir::Operand::Kind::reg)
        taken.registers[jump.a.index] = taken.registers[jump.a.index].where(jump.sense);
    const auto waiting = pending_.find(jump.target);
    live_jumps_ += is_live && (waiting == pending_.end() || !waiting->second.is_live) ? 1 : 0;
    if (waiting != pending_.end()) return waiting->second.merge(taken);
    pending_.emplace(jump.target, std::move(taken));
}

void RegisterFlow::leave(ir::Pc pc, ir::Outlook outlook) {
    const ir::Instruction& instruction = function_.at(pc);
    const bool jumps = ir::has_effect(instruction.op, ir::effect::jumps);
    if (jumps && instruction.target > pc)
        jump_forward(instruction, now_.is_live && outlook != ir::Outlook::never_jumps);
    if (instruction.op == ir::Opcode::jump_if && instruction.a.kind == ir::Operand::Kind::reg)
        now_.registers[instruction.a.index] = now_.registers[instruction.a.index].where(!instruction.sense);
    if (outlook == ir::Outlook::always_jumps) now_.is_live = false;
    if (!ir::has_effect(instruction.op, ir::effect::stops)) return;
    may_have_returned_ |= !jumps && now_.is_live;
    now_.is_live = false;
    // What follows is reached only by jumps, and if they come from below, their registers are not known.
    if (!loop_ends_.contains(pc + 1)) std::ranges::fill(now_.registers, Possibilities());
}

void RegisterFlow::forget_what_changes(ir::Pc from, ir::Pc to) {
    for (std::size_t i = 0; i < now_.registers.size(); ++i) {
        const auto write = std::ranges::lower_bound(writes_[i], from);
        if (write != writes_[i].end() && *write <= to) now_.registers[i].add(Possibilities::unknown());
    }
}

}  // namespace luapp::survey
