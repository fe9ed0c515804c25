// Which registers an instruction reads and writes, and where control goes next.
//
// Open results are not registers: they pass from one instruction to the next and appear in neither set.
#pragma once

#include "ir/function.hpp"

namespace luapp::ir {

struct RegisterRange {
    Register first{};
    std::size_t count = 0;

    constexpr std::size_t end() const { return index_of(first) + count; }
};

/// The two ways out of an instruction.
enum class Edge : std::uint8_t { next, target };

constexpr Operand operand_of(Register reg) {
    return {Operand::Kind::reg, static_cast<std::uint32_t>(index_of(reg))};
}

constexpr Register register_of(Operand operand) { return static_cast<Register>(operand.index); }

constexpr bool is_safepoint(Opcode op) { return has_effect(op, effect::calls_lua); }

/// What is read through `first`, beside the operands and a closure's captures.
inline RegisterRange list_read_by(const Instruction& instruction) {
    switch (instruction.op) {
        case Opcode::init_list:
        case Opcode::concat:
        case Opcode::return_values: return {instruction.first, instruction.count};
        case Opcode::call:
        case Opcode::tail_call: return {instruction.first, instruction.count + std::size_t{1}};
        case Opcode::for_prepare:
        case Opcode::for_next: return {instruction.first, numeric_for::variable};
        case Opcode::each_prepare: return {instruction.first, generic_for::cursor};
        case Opcode::each_next: return {instruction.first, generic_for::variables};
        default: return {};
    }
}

/// What holds a new value when control leaves by `edge`. A loop's own registers count as written together.
inline RegisterRange written_by(const Instruction& instruction, Edge edge) {
    const std::size_t results = instruction.results == open_results ? 0 : instruction.results;
    const RegisterRange numeric_loop{instruction.first, numeric_for::variable + 1};
    if (instruction.op == Opcode::for_next) return edge == Edge::target ? numeric_loop : RegisterRange{};
    if (edge == Edge::target) return {};
    switch (instruction.op) {
        case Opcode::move:
        case Opcode::new_cell:
        case Opcode::get_cell:
        case Opcode::closure:
        case Opcode::new_table:
        case Opcode::data_table:
        case Opcode::get_index:
        case Opcode::negate:
        case Opcode::bit_not:
        case Opcode::length:
        case Opcode::logical_not:
        case Opcode::concat:
        case Opcode::pack_varargs: return {instruction.dst, 1};
        case Opcode::method: return {instruction.dst, 2};
        case Opcode::varargs:
        case Opcode::unpack_varargs: return {instruction.dst, results};
        case Opcode::call: return {instruction.first, results};
        case Opcode::for_prepare: return numeric_loop;
        case Opcode::each_prepare: return {instruction.first, generic_for::variables};
        case Opcode::each_next:
            return {instruction.first + generic_for::control,
                    generic_for::variables - generic_for::control + results};
        default: return {instruction.dst, is_binary_arithmetic(instruction.op) ? 1U : 0U};
    }
}

template <typename Visit>
void for_each_register(RegisterRange range, Visit&& visit) {
    for (std::size_t i = 0; i < range.count; ++i) visit(range.first + i);
}

/// Calls `visit(Register)`, perhaps more than once for a register.
template <typename Visit>
void for_each_read(const Chunk& chunk, const Instruction& instruction, Visit&& visit) {
    for (const Operand operand : {instruction.a, instruction.b, instruction.c}) {
        if (operand.kind == Operand::Kind::reg) visit(register_of(operand));
    }
    for_each_register(list_read_by(instruction), visit);
    if (instruction.op != Opcode::closure) return;
    for (const Upvalue& upvalue : chunk.functions[instruction.index].upvalues) {
        const bool is_itself = upvalue.source == operand_of(instruction.dst);
        if (upvalue.source.kind == Operand::Kind::reg && !is_itself) visit(register_of(upvalue.source));
    }
}

/// Calls `visit(Register)` for what is written on either edge.
template <typename Visit>
void for_each_write(const Instruction& instruction, Visit&& visit) {
    for_each_register(written_by(instruction, Edge::next), visit);
    for_each_register(written_by(instruction, Edge::target), visit);
}

/// Calls `visit(Pc, Edge)`.
template <typename Visit>
void for_each_successor(const Function& function, Pc pc, Visit&& visit) {
    const Instruction& instruction = function.at(pc);
    if (!has_effect(instruction.op, effect::stops)) visit(pc + 1, Edge::next);
    if (has_effect(instruction.op, effect::jumps)) visit(instruction.target, Edge::target);
}

}  // namespace luapp::ir
