// The registers of a function during one pass over its code, from top to bottom.
//
// Jumps forward carry their registers to their target. Nothing is carried backwards: at the top of a loop,
// whatever the loop assigns may be anything.
#pragma once

#include <map>
#include <vector>

#include "ir/function.hpp"
#include "modules/possibilities.hpp"

namespace luapp::modules {

class RegisterFlow {
public:
    explicit RegisterFlow(const ir::Function& function);

    Possibilities& operator[](ir::Register reg) { return registers_[ir::index_of(reg)]; }

    /// Brackets the work on each instruction in turn.
    void arrive(ir::Pc pc);
    void leave(ir::Pc pc);

    /// Whether no jump or return can keep the current instruction from running.
    bool is_unconditional() const { return pending_.empty() && !may_have_returned_; }

private:
    using Registers = std::vector<Possibilities>;

    void forget_what_changes(ir::Pc from, ir::Pc to);

    const ir::Function& function_;
    Registers registers_;
    std::map<ir::Pc, Registers> pending_;
    /// The last jump back to each top of a loop.
    std::map<ir::Pc, ir::Pc> loop_ends_;
    /// For each register, in order.
    std::vector<std::vector<ir::Pc>> writes_;
    bool may_have_returned_ = false;
};

}  // namespace luapp::modules
