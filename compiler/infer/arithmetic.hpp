// Which kinds of number arithmetic gives.
#pragma once

#include "infer/guess.hpp"

namespace luapp::infer {

constexpr bool is_bitwise(ir::Opcode op) {
    return (op >= ir::Opcode::bit_and && op <= ir::Opcode::shift_right) || op == ir::Opcode::bit_not;
}

/// The operands are numbers; a unary operator has its one twice.
constexpr TypeSet arithmetic_type(ir::Opcode op, TypeSet a, TypeSet b) {
    if (a.empty() || b.empty()) return {};
    if (is_bitwise(op)) return types::integer;
    if (op == ir::Opcode::divide || op == ir::Opcode::power) return types::real;
    return (a & b & types::integer) | ((a | b) & types::real);
}

/// The numbers that an operand of arithmetic is likely to be.
inline TypeSet numbers_in(Guess operand) {
    return operand.is_unknown() ? types::number : operand.types() & types::number;
}

}  // namespace luapp::infer
