// `+`, `-`, `*`, `%` and negation where every number is a float: see <luapp/hidden_integers.hpp>.
#include "infer/growth.hpp"
#include "ir/registers.hpp"
#include "opt/specialise/instructions.hpp"

namespace luapp::opt {
namespace {

using infer::Growth;
using ir::Opcode;

Op on_either_kind(Op op) {
    switch (op) {
        case Op::add: return Op::add_as_floats;
        case Op::subtract: return Op::subtract_as_floats;
        case Op::multiply: return Op::multiply_as_floats;
        case Op::modulo: return Op::modulo_as_floats;
        default: return Op::negate_as_floats;
    }
}

class Computing : Translation {
public:
    Computing(const Translation& here, Op op, std::vector<NodeId> operands)
        : Translation(here),
          op_(op),
          operands_(std::move(operands)),
          growth_(growth_at(code.scope.flow, code.pc())) {}

    NodeId result() {
        if (builder.is_dead()) return builder.nil();
        if (growth_ == Growth::leaves || growth_ == Growth::ends_as_float ||
            std::ranges::any_of(operands_, [&](NodeId node) { return seems_float(node); }))
            return in_floats();
        if (!builder.is(a(), types::integer) || !builder.is(b(), types::integer)) return in_either_kind();
        if (op_ == Op::multiply) return product();
        if (op_ == Op::modulo) {
            if (range(b()).contains(0)) frames.guard(builder.emit(Op::can_divide, operands_));
            return builder.emit(op_, operands_);
        }
        const bool is_safe = op_ == Op::negate
                                 ? !range(a()).contains(0)
                                 : range_of(op_, range(a()), range(b())).is_within(rt::largest_hidden);
        if (is_safe || is_single_step()) return builder.emit(op_, operands_);
        if (growth_ == Growth::may_leave && !frames.can_bet()) {
            ++attempt.number_chances;
            return in_either_kind();
        }
        const NodeId whole = builder.emit(op_, operands_);
        const NodeId is_right = op_ == Op::negate ? builder.emit(Op::can_divide, {whole, whole})
                                                  : builder.emit(Op::stays_hidden, {whole});
        growth_ == Growth::may_leave ? frames.bet(is_right) : frames.guard(is_right);
        return whole;
    }

private:
    NodeId a() const { return operands_.front(); }
    NodeId b() const { return operands_.back(); }
    Range range(NodeId node) const { return range_of(attempt.graph, attempt.counter_ranges, node); }

    /// Floats are exact far beyond the hidden integers. Crossing that margin by such steps would take weeks,
    /// as each waits for the one before and any other arithmetic on the way is checked.
    bool is_single_step() const {
        constexpr std::int64_t largest_step = 2;
        return op_ != Op::negate &&
               (range(b()).is_within(largest_step) || (op_ == Op::add && range(a()).is_within(largest_step)));
    }

    bool seems_float(NodeId node) const {
        return builder.is(node, types::real) ||
               (!builder.is(node, types::integer) && builder.guess(node).likelier_number() == types::real);
    }

    NodeId in_floats() {
        const bool comes_back = guesses.is_whole_remainder() && builder.likely(b()).meets(types::integer);
        for (NodeId& operand : operands_) {
            if (!builder.is(operand, types::real)) operand = builder.emit(Op::to_real, {operand});
        }
        const NodeId number = builder.emit(op_ == Op::modulo ? Op::modulo_by_floor : op_, operands_);
        if (!comes_back) return number;
        frames.guard(builder.emit(Op::can_hide_floor, {number}));
        frames.guard(builder.emit(Op::is_integral, {number}));
        return builder.emit(Op::whole_part, {number});
    }

    NodeId in_either_kind() {
        const Guess guess = pool.computed(types::number, builder.guess(a()), builder.guess(b()));
        return builder.emit(on_either_kind(op_), operands_, Knowledge{types::number, guess});
    }

    /// The other operand of the next instruction, if that is the only one to see the product, and cannot tell
    /// its zeros apart as long as that operand is an integer.
    NodeId absorbing_operand() const {
        const Flow& flow = code.scope.flow;
        const ir::Pc pc = code.pc() + 1;
        const ir::Instruction& next = flow.function().at(pc);
        const ir::Operand own = operand_of(instruction.dst);
        const bool comes_first = next.a == own;
        const bool absorbs = next.op == Opcode::add ||
                             next.op == (comes_first ? Opcode::modulo : Opcode::subtract) ||
                             (is_test(next.op) && next.op != Opcode::jump_if);
        if (!absorbs || comes_first == (next.b == own) || flow.is_target(pc) ||
            flow.outlasting(pc)[ir::index_of(instruction.dst)])
            return no_node;
        return code.value(comes_first ? next.b : next.a);
    }

    NodeId product() {
        const Range x = range(a());
        const Range y = range(b());
        bool keeps_sign = a() == b() || x.least > 0 || y.least > 0 || (x.least == 0 && y.least == 0) ||
                          (!x.contains(0) && !y.contains(0));
        if (const NodeId other = absorbing_operand(); other != no_node) {
            if (builder.likely(other) == types::real && !is_test(code.scope.function().at(code.pc() + 1).op))
                return in_floats();
            if (builder.likely(other) == types::number && !seems_float(other))
                bet_on_kind(other, types::integer);
            if (builder.likely(other) == types::number) return in_either_kind();
            if (!keeps_sign && builder.likely(other) == types::integer) {
                frames.expect(other, types::integer);
                keeps_sign = true;
            }
        }
        if (!range_of(op_, x, y).is_within(rt::largest_hidden))
            frames.guard(builder.emit(Op::product_stays_hidden, operands_));
        if (!keeps_sign) frames.guard(builder.emit(Op::product_keeps_sign, operands_));
        return builder.emit(op_, operands_);
    }

    Op op_;
    std::vector<NodeId> operands_;
    Growth growth_;
};

}  // namespace

NodeId compute_as_floats(const Translation& here, Op op, std::vector<NodeId> operands) {
    return Computing{here, op, std::move(operands)}.result();
}

}  // namespace luapp::opt
