// Appends instructions to a function. Every register below `top` holds a valid value, which is what makes
// `Instruction::live` true: a register joins the stack only once it has been written.
#pragma once

#include <unordered_map>
#include <vector>

#include "ir/function.hpp"

namespace luapp::ir {

/// A place in the code that may lie ahead.
enum class Label : std::uint32_t {};

class Builder {
public:
    Builder(Function& function, const Dialect& dialect)
        : function_(function), merges_zeros_(dialect.merges_zero_constants()) {}

    Function& function() const { return function_; }
    Pc here() const { return static_cast<Pc>(function_.code.size()); }
    /// False right after an instruction that stops, unless something jumps here.
    bool is_reached() const { return is_reached_; }

    Register top() const { return top_; }
    void set_top(Register top);

    Operand constant(const Constant& value);

    void emit(Instruction instruction);
    /// Emits what writes `dst`, then drops the temporaries from `mark` on, except for `dst`.
    Operand emit_value(Instruction instruction, Register mark);
    /// `dst` is at most the top.
    void move(Register dst, Operand value, std::uint32_t line);

    Label new_label();
    void bind(Label label);
    /// Binds a label that later code may jump back to.
    void bind_loop_start(Label label);
    void emit_jump(Instruction instruction, Label target);
    void jump(Label target, std::uint32_t line);

    /// Resolves the jumps.
    void finish();

private:
    struct LabelState {
        Pc position{};
        bool is_used = false;
    };

    Function& function_;
    bool merges_zeros_;
    Register top_{};
    bool is_reached_ = true;
    std::unordered_map<Constant, std::uint32_t> constants_;
    /// Until `finish`, the target of a jump is a position in here.
    std::vector<LabelState> labels_;
};

}  // namespace luapp::ir
