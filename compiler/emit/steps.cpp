#include "emit/steps.hpp"

#include <fmt/format.h>

#include <luapp/steps.hpp>

#include "emit/spelling.hpp"
#include "ir/registers.hpp"
#include "ssa/shapes.hpp"

namespace luapp::emit {

namespace {

using ir::index_of;
using ir::Instruction;
using ir::Opcode;

bool is_register(ir::Operand operand) { return operand.kind == ir::Operand::Kind::reg; }

std::optional<Step> step(std::string name, std::size_t x, std::size_t y, std::size_t z,
                         const std::string* key = nullptr) {
    if (x >= rt::operand_limit || y >= rt::operand_limit || z >= rt::last_operand_limit) return std::nullopt;
    return Step{std::move(name), fmt::format("LUAPP_OPERANDS({}, {}, {}){}", x, y, z,
                                             key != nullptr ? ' ' + comment(*key) : "")};
}

std::optional<Step> read_step(const ir::Function& function, const Instruction& i, const Instruction* cell,
                              const Constants& constants) {
    if (i.a.kind == ir::Operand::Kind::constant) return std::nullopt;
    if (const std::string* key = ssa::field_name(function, i.b)) {
        const char* what = i.op == Opcode::method ? "method" : reads_global(i) ? "global" : "field";
        const char* from = cell != nullptr ? "cell" : is_register(i.a) ? "reg" : "upvalue";
        return step(fmt::format("read_{}<From::{}>", what, from), index_of(i.dst),
                    (cell != nullptr ? cell->a : i.a).index, constants.place_of(*key), key);
    }
    if (i.op == Opcode::method || cell != nullptr || !is_register(i.a)) return std::nullopt;
    if (is_register(i.b)) return step("read_index", index_of(i.dst), i.a.index, i.b.index);
    const auto* key = i.b.kind == ir::Operand::Kind::constant
                          ? std::get_if<std::int64_t>(&function.constants[i.b.index])
                          : nullptr;
    return key != nullptr ? step("read_element", index_of(i.dst), i.a.index, static_cast<std::size_t>(*key))
                          : std::nullopt;
}

std::optional<Step> write_step(const ir::Function& function, const Instruction& i,
                               const Constants& constants) {
    if (!is_register(i.a) || !is_register(i.c)) return std::nullopt;
    if (const std::string* key = ssa::field_name(function, i.b))
        return step(i.op == Opcode::init_field ? "fill_field" : "write_field", i.a.index, i.c.index,
                    constants.place_of(*key), key);
    return i.op == Opcode::set_index && is_register(i.b)
               ? step("write_index", i.a.index, i.c.index, i.b.index)
               : std::nullopt;
}

std::string_view name_of_call_step(const Instruction& call) {
    const std::string_view callee = call.names.empty() ? "" : std::string_view{call.names.front().text};
    if (call.count == 1 && (callee == "type" || callee == "pairs" || callee == "ipairs"))
        return "call_builtin";
    return call.results == 0 ? "call_for<0>" : call.results == 1 ? "call_for<1>" : "call";
}

}  // namespace

bool reads_global(const Instruction& instruction) {
    return !instruction.names.empty() && names_environment(instruction.names.front());
}

bool feeds(const Instruction& cell, const Instruction& next) {
    return cell.op == Opcode::get_cell && cell.a.kind == ir::Operand::Kind::upvalue &&
           (next.op == Opcode::get_index || next.op == Opcode::method) && next.a == operand_of(cell.dst) &&
           next.dst == cell.dst;
}

std::optional<Step> step_for(const ir::Function& function, const Instruction& i, const Instruction* cell,
                             const Constants& constants, const Dialect& dialect) {
    if (i.op == Opcode::get_index || i.op == Opcode::method) return read_step(function, i, cell, constants);
    if (i.op == Opcode::init_field || (i.op == Opcode::set_index && !dialect.enabled.usedindex))
        return write_step(function, i, constants);
    if (i.op == Opcode::each_next) return step("each_round", index_of(i.first), i.results, 0);
    return i.op == Opcode::call && i.tail == ir::Tail::none
               ? step(std::string{name_of_call_step(i)}, index_of(i.first), i.count, i.results)
               : std::nullopt;
}

}  // namespace luapp::emit
