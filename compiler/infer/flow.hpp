// The control and data flow within one function of the IR.
#pragma once

#include <bitset>
#include <map>
#include <vector>

#include "profile/observations.hpp"
#include "ssa/references.hpp"

namespace luapp::infer {

/// A function with more registers stays generic.
inline constexpr std::size_t max_registers = 256;
using Registers = std::bitset<max_registers>;

struct Loop {
    ir::Pc header{};
    /// The last instruction that jumps back.
    ir::Pc last{};
    Registers assigned;
    bool is_innermost = true;
    bool is_outermost = true;

    bool contains(ir::Pc pc) const { return header <= pc && pc <= last; }
    std::size_t size() const { return ir::index_of(last) - ir::index_of(header) + 1; }
};

class Flow {
public:
    /// `observed` may be null.
    Flow(const ir::Chunk& chunk, const ir::Function& function, const profile::ObservedFunction* observed);

    const ir::Function& function() const { return *function_; }

    /// Loops nest and are entered at the top, and the registers fit. Liveness is known only then.
    bool is_regular() const { return is_regular_; }
    const std::map<ir::Pc, Loop>& loops() const { return loops_; }
    const Loop* loop_at(ir::Pc header) const;
    unsigned depth(ir::Pc pc) const { return depths_[ir::index_of(pc)]; }
    bool is_target(ir::Pc pc) const { return is_target_[ir::index_of(pc)]; }
    /// That of the instruction, unless the profile knows better.
    ir::Outlook outlook(ir::Pc pc) const;
    /// Only reached against the outlook of a test.
    bool is_ruled_out(ir::Pc pc) const { return is_ruled_out_[ir::index_of(pc)]; }
    /// That, or it goes straight on to call something named `error`.
    bool is_doomed(ir::Pc pc) const { return is_doomed_[ir::index_of(pc)]; }
    /// What is read from `pc` on, the register of open results included.
    const Registers& live(ir::Pc pc) const { return live_[ir::index_of(pc)]; }
    /// What is live after `pc` and is not written by it.
    Registers outlasting(ir::Pc pc) const;

    // The rest follow the order of the text, not that of execution, and so only serve guesses.

    std::optional<ir::Pc> last_write(ir::Register reg, ir::Pc before) const;
    /// The string constant that `reg` was given.
    const std::string* string_in(ir::Register reg, ir::Pc before) const;
    /// If `reg` holds `type(x)`, the register of `x`.
    std::optional<ir::Register> type_subject(ir::Register reg, ir::Pc before) const;
    /// Whether the code from `from` to the next jump would fail if `reg` were nil.
    bool rejects_nil(ir::Register reg, ir::Pc from) const;

private:
    void find_loops();
    void measure_loops();
    void find_doomed();
    void find_ruled_out();
    void find_live(const ir::Chunk& chunk);

    const ir::Function* function_;
    const profile::ObservedFunction* observed_;
    bool is_regular_;
    std::map<ir::Pc, Loop> loops_;
    std::vector<unsigned> depths_;
    std::vector<bool> is_target_;
    std::vector<bool> is_doomed_;
    std::vector<bool> is_ruled_out_;
    std::vector<Registers> live_;
};

/// Of every function of a program.
class Flows {
public:
    /// The observations must outlive it.
    Flows(const ir::Program& program, const profile::Observations& observations);

    const profile::Observations& observations() const { return observations_; }

    /// By module, in the order of the source.
    const std::vector<ssa::FunctionRef>& functions() const { return functions_; }
    /// Its position among `functions`.
    std::size_t number_of(ssa::FunctionRef ref) const {
        return first_of_module_[ir::index_of(ref.module)] + ir::index_of(ref.function);
    }
    const Flow& of(ssa::FunctionRef ref) const { return flows_[number_of(ref)]; }

private:
    const profile::Observations& observations_;
    std::vector<ssa::FunctionRef> functions_;
    std::vector<Flow> flows_;
    std::vector<std::size_t> first_of_module_;
};

}  // namespace luapp::infer
