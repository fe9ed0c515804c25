// The registers of a function during one pass over its code, from top to bottom.
//
// Jumps forward carry their registers to their target. Nothing is carried backwards: at the top of a loop,
// whatever the loop assigns may be anything. Code that is ruled out is read too, but leaves no trace.
#pragma once

#include <map>
#include <vector>

#include "ir/function.hpp"
#include "survey/possibilities.hpp"

namespace luapp::survey {

class RegisterFlow {
public:
    explicit RegisterFlow(const ir::Function& function);

    Possibilities& operator[](ir::Register reg) { return now_.registers[ir::index_of(reg)]; }

    /// Brackets the work on each instruction in turn.
    void arrive(ir::Pc pc);
    void leave(ir::Pc pc, ir::Outlook outlook);

    bool is_ruled_out() const { return !now_.is_live; }
    /// Whether no jump or return can keep the current instruction from running.
    bool is_unconditional() const { return now_.is_live && live_jumps_ == 0 && !may_have_returned_; }

private:
    struct Snapshot {
        Values registers;
        bool is_live = true;

        void merge(const Snapshot& other);
    };

    void jump_forward(const ir::Instruction& jump, bool is_live);
    void forget_what_changes(ir::Pc from, ir::Pc to);

    const ir::Function& function_;
    Snapshot now_;
    std::map<ir::Pc, Snapshot> pending_;
    std::size_t live_jumps_ = 0;
    /// The last jump back to each top of a loop.
    std::map<ir::Pc, ir::Pc> loop_ends_;
    /// For each register, in order.
    std::vector<std::vector<ir::Pc>> writes_;
    bool may_have_returned_ = false;
};

}  // namespace luapp::survey
