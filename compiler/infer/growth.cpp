#include "infer/growth.hpp"

#include "ir/registers.hpp"
#include "tuning.hpp"

namespace luapp::infer {
namespace {

using ir::index_of;
using ir::Opcode;
using ir::Operand;

std::optional<ir::Pc> source_of(const Flow& flow, Operand operand, ir::Pc pc) {
    return operand.kind == Operand::Kind::reg ? flow.last_write(register_of(operand), pc) : std::nullopt;
}

/// Follows variables that start as constants.
const std::int64_t* integer_in(const Flow& flow, Operand operand, ir::Pc pc) {
    const ir::Function& function = flow.function();
    if (const std::optional<ir::Pc> source = source_of(flow, operand, pc)) {
        const ir::Instruction& load = function.at(*source);
        if (load.op == Opcode::move || load.op == Opcode::get_cell) operand = load.a;
    }
    if (operand.kind == Operand::Kind::constant)
        return std::get_if<std::int64_t>(&function.constants[operand.index]);
    if (operand.kind != Operand::Kind::upvalue) return nullptr;
    const std::optional<ir::Constant>& first = function.upvalues[operand.index].known_constant;
    return first ? std::get_if<std::int64_t>(&*first) : nullptr;
}

bool is_scrambling(const Flow& flow, ir::Pc pc) {
    const ir::Instruction& product = flow.function().at(pc);
    const auto scrambles = [&](Operand factor) {
        const std::int64_t* known = integer_in(flow, factor, pc);
        return known != nullptr && *known >= tuning::least_scrambling_factor && *known % 2 != 0;
    };
    return product.op == Opcode::multiply && (scrambles(product.a) || scrambles(product.b));
}

bool has_scrambled_term(const Flow& flow, Operand operand, ir::Pc pc, int terms_left = 3) {
    const std::optional<ir::Pc> source = source_of(flow, operand, pc);
    if (!source) return false;
    const ir::Instruction& sum = flow.function().at(*source);
    if (sum.op != Opcode::add || terms_left == 0) return is_scrambling(flow, *source);
    return has_scrambled_term(flow, sum.a, *source, terms_left - 1) ||
           has_scrambled_term(flow, sum.b, *source, terms_left - 1);
}

bool sums_products(const Flow& flow, ir::Pc pc) {
    const ir::Instruction& sum = flow.function().at(pc);
    const std::optional<ir::Pc> source = source_of(flow, sum.b, pc);
    if (sum.op != Opcode::add || flow.depth(pc) == 0 || sum.a != operand_of(sum.dst) || !source) return false;
    const ir::Instruction& product = flow.function().at(*source);
    const std::optional<ir::Pc> before = flow.last_write(sum.dst, pc);
    return product.op == Opcode::multiply && product.a.kind != Operand::Kind::constant &&
           product.b.kind != Operand::Kind::constant && (!before || flow.depth(*before) < flow.depth(pc));
}

/// Whether all that reads the result, up to the next jump, divides or leads to a division.
bool only_feeds_quotients(const Flow& flow, ir::Pc source, int steps_left = 4) {
    const ir::Function& function = flow.function();
    const ir::Register result = function.at(source).dst;
    for (ir::Pc pc = source + 1; index_of(pc) < index_of(source) + tuning::search_distance; pc = pc + 1) {
        const ir::Instruction& user = function.at(pc);
        const bool is_operand = user.a == operand_of(result) || user.b == operand_of(result);
        const bool passes_on = user.op >= Opcode::add && user.op <= Opcode::multiply && steps_left > 0;
        if (is_operand && user.op != Opcode::divide &&
            !(passes_on && only_feeds_quotients(flow, pc, steps_left - 1)))
            return false;
        if (!flow.outlasting(pc)[index_of(result)]) return is_operand;
        if (has_effect(user.op, ir::effect::jumps) || has_effect(user.op, ir::effect::stops) ||
            user.c == operand_of(result))
            return false;
    }
    return false;
}

}  // namespace

Growth growth_at(const Flow& flow, ir::Pc pc) {
    const ir::Instruction& instruction = flow.function().at(pc);
    if (instruction.op == Opcode::negate || sums_products(flow, pc)) return Growth::may_leave;
    if (is_scrambling(flow, pc)) return Growth::leaves;
    if (instruction.op == Opcode::multiply && flow.is_regular() && only_feeds_quotients(flow, pc))
        return Growth::ends_as_float;
    const bool reduces = instruction.op == Opcode::modulo && has_scrambled_term(flow, instruction.a, pc);
    return reduces ? Growth::comes_back : Growth::stays_integer;
}

}  // namespace luapp::infer
