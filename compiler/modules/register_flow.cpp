#include "modules/register_flow.hpp"

#include <algorithm>

#include "ir/registers.hpp"

namespace luapp::modules {
namespace {

void merge(std::vector<Possibilities>& into, const std::vector<Possibilities>& from) {
    for (std::size_t i = 0; i < std::min(into.size(), from.size()); ++i) into[i].add(from[i]);
}

}  // namespace

RegisterFlow::RegisterFlow(const ir::Function& function)
    : function_(function), registers_(function.register_count), writes_(function.register_count) {
    for (ir::Pc pc{}; ir::index_of(pc) < function.code.size(); pc = pc + 1) {
        const ir::Instruction& instruction = function.at(pc);
        ir::for_each_write(instruction, [&](ir::Register reg) { writes_[ir::index_of(reg)].push_back(pc); });
        const bool loops = ir::has_effect(instruction.op, ir::effect::jumps) && instruction.target <= pc;
        if (loops) loop_ends_[instruction.target] = pc;
    }
}

void RegisterFlow::arrive(ir::Pc pc) {
    if (const auto incoming = pending_.extract(pc)) merge(registers_, incoming.mapped());
    if (const auto loop = loop_ends_.find(pc); loop != loop_ends_.end())
        forget_what_changes(pc, loop->second);
}

void RegisterFlow::leave(ir::Pc pc) {
    const ir::Instruction& instruction = function_.at(pc);
    const bool jumps = ir::has_effect(instruction.op, ir::effect::jumps);
    if (jumps && instruction.target > pc) {
        const auto [entry, is_new] = pending_.try_emplace(instruction.target, registers_);
        if (!is_new) merge(entry->second, registers_);
    }
    if (!ir::has_effect(instruction.op, ir::effect::stops)) return;
    may_have_returned_ |= !jumps;
    // What follows is reached only by jumps, and if they come from below, their registers are not known.
    if (!loop_ends_.contains(pc + 1)) std::ranges::fill(registers_, Possibilities());
}

void RegisterFlow::forget_what_changes(ir::Pc from, ir::Pc to) {
    for (std::size_t i = 0; i < registers_.size(); ++i) {
        const auto write = std::ranges::lower_bound(writes_[i], from);
        if (write != writes_[i].end() && *write <= to) registers_[i].add(Possibilities::unknown());
    }
}

}  // namespace luapp::modules
