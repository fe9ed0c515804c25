// Appends instructions to a function.
#include "ir/builder.hpp"

#include <algorithm>

#include "ir/registers.hpp"

namespace luapp::ir {

void Builder::set_top(Register top) {
    top_ = top;
    function_.register_count = std::max(function_.register_count, static_cast<std::uint16_t>(top));
}

Operand Builder::constant(const Constant& value) {
    // Lua 5.1 keeps a function's constants in a table, where the first zero stands for those of either sign.
    const bool is_merged = merges_zeros_ && value == Constant{0.0};
    const auto [entry, is_new] = constants_.try_emplace(is_merged ? Constant{std::int64_t{0}} : value,
                                                        static_cast<std::uint32_t>(constants_.size()));
    if (is_new) function_.constants.push_back(value);
    return {Operand::Kind::constant, entry->second};
}

void Builder::emit(Instruction instruction) {
    const bool is_call = instruction.op == Opcode::call || instruction.op == Opcode::tail_call;
    instruction.live = static_cast<std::uint16_t>(is_call ? instruction.first : top_);
    is_reached_ = !has_effect(instruction.op, effect::stops);
    function_.code.push_back(std::move(instruction));
}

Operand Builder::emit_value(Instruction instruction, Register mark) {
    const Register dst = instruction.dst;
    emit(std::move(instruction));
    set_top(std::max(mark, dst + 1));
    return operand_of(dst);
}

void Builder::move(Register dst, Operand value, std::uint32_t line) {
    if (value != operand_of(dst))
        emit_value({.op = Opcode::move, .dst = dst, .a = value, .line = line}, top_);
}

Label Builder::new_label() {
    labels_.emplace_back();
    return static_cast<Label>(labels_.size() - 1);
}

void Builder::bind(Label label) {
    LabelState& state = labels_[index_of(label)];
    state.position = here();
    is_reached_ = is_reached_ || state.is_used;
}

void Builder::bind_loop_start(Label label) {
    labels_[index_of(label)].is_used = true;
    bind(label);
}

void Builder::emit_jump(Instruction instruction, Label target) {
    labels_[index_of(target)].is_used = true;
    instruction.target = static_cast<Pc>(target);
    emit(std::move(instruction));
}

void Builder::jump(Label target, std::uint32_t line) {
    emit_jump({.op = Opcode::jump, .line = line}, target);
}

void Builder::finish() {
    for (Instruction& instruction : function_.code) {
        if (!has_effect(instruction.op, effect::jumps)) continue;
        instruction.target = labels_[index_of(instruction.target)].position;
    }
}

}  // namespace luapp::ir
