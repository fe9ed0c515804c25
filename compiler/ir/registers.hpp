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
    switch (info(instruction.op).reads) {
        case Reads::none: break;
        case Reads::values: return {instruction.first, instruction.count};
        case Reads::call: return {instruction.first, instruction.count + std::size_t{1}};
        case Reads::counter: return {instruction.first, numeric_for::variable};
        case Reads::iterator: return {instruction.first, generic_for::cursor};
        case Reads::cursor: return {instruction.first, generic_for::variables};
    }
    return {};
}

/// What holds a new value when control leaves by `edge`. A loop's own registers count as written together.
inline RegisterRange written_by(const Instruction& instruction, Edge edge) {
    const std::size_t results = instruction.results == open_results ? 0 : instruction.results;
    const Writes writes = info(instruction.op).writes;
    if ((edge == Edge::target) != (writes == Writes::next_count)) return {};
    switch (writes) {
        case Writes::none: break;
        case Writes::dst: return {instruction.dst, 1};
        case Writes::dst_pair: return {instruction.dst, 2};
        case Writes::dst_list: return {instruction.dst, results};
        case Writes::results: return {instruction.first, results};
        case Writes::counter:
        case Writes::next_count: return {instruction.first, numeric_for::variable + 1};
        case Writes::cursor: return {instruction.first, generic_for::variables};
        case Writes::next_item:
            return {instruction.first + generic_for::control,
                    generic_for::variables - generic_for::control + results};
    }
    return {};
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

/// Where the open results that `instruction` takes are parked.
inline Register parked_register(const Instruction& instruction) {
    return instruction.op == Opcode::close ? instruction.first : Register{} + list_read_by(instruction).end();
}

/// Calls `visit(Pc, Edge)`.
template <typename Visit>
void for_each_successor(const Function& function, Pc pc, Visit&& visit) {
    const Instruction& instruction = function.at(pc);
    if (!has_effect(instruction.op, effect::stops)) visit(pc + 1, Edge::next);
    if (has_effect(instruction.op, effect::jumps)) visit(instruction.target, Edge::target);
}

}  // namespace luapp::ir
