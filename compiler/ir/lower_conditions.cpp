// Lowers comparisons, `and`, `or` and `not` to jumps.
#include "ir/lowering.hpp"

namespace luapp::ir {
namespace {

using syntax::BinaryOperator;
using syntax::Chain;
using syntax::Expression;

const Chain* as_chain(const Expression& expression, Chain::Family family) {
    const auto* chain = as<Chain>(expression);
    return chain && chain->family == family ? chain : nullptr;
}

const Chain* as_logical(const Expression& expression) {
    const auto* chain = as<Chain>(expression);
    return chain && chain->is_logical() ? chain : nullptr;
}

/// The truth of an operand that ends the evaluation of an `and` or an `or`.
bool deciding_truth(const Chain& chain) { return chain.family == Chain::Family::disjunction; }

const Expression& last_operand(const Chain& chain) { return *chain.links.back().operand; }

template <typename Visit>
void for_all_but_last(const Chain& chain, const Visit& visit) {
    visit(*chain.first);
    for (const Chain::Link& link : std::span(chain.links).first(chain.links.size() - 1)) visit(*link.operand);
}

Opcode jump_for(BinaryOperator op) {
    if (op == BinaryOperator::equal || op == BinaryOperator::not_equal) return Opcode::jump_if_equal;
    const bool is_strict = op == BinaryOperator::less || op == BinaryOperator::greater;
    return is_strict ? Opcode::jump_if_less : Opcode::jump_if_at_most;
}

}  // namespace

void ExpressionLowering::branch(const Expression& condition, bool sense, Label target) {
    const Register mark = builder_.top();
    const Expression& inner = without_parentheses(condition);
    const auto* unary = as<syntax::Unary>(inner);
    if (const Constant* constant = constant_of(inner)) {
        if (syntax::is_truthy(*constant) == sense) builder_.jump(target, condition.line);
    } else if (unary && unary->op == syntax::UnaryOperator::logical_not) {
        branch(*unary->operand, !sense, target);
    } else if (const Chain* logical = as_logical(inner)) {
        branch_on_logical(*logical, sense, target);
    } else if (const Chain* comparison = as_chain(inner, Chain::Family::comparison)) {
        compare(compared_so_far(*comparison), comparison->links.back(), sense, target);
    } else {
        builder_.emit_jump(
            {.op = Opcode::jump_if, .sense = sense, .a = operand(inner), .line = condition.line}, target);
    }
    builder_.set_top(mark);
}

void ExpressionLowering::branch_on_logical(const Chain& chain, bool sense, Label target) {
    const Label next = builder_.new_label();
    const bool deciding = deciding_truth(chain);
    for_all_but_last(
        chain, [&](const Expression& part) { branch(part, deciding, deciding == sense ? target : next); });
    branch(last_operand(chain), sense, target);
    builder_.bind(next);
}

/// The left side of the last comparison, as in `a < b == c`.
Source ExpressionLowering::compared_so_far(const Chain& chain) {
    const Register mark = builder_.top();
    Source left = source(*chain.first);
    for (const Chain::Link& link : std::span(chain.links).first(chain.links.size() - 1)) {
        comparison_value(left, link, mark, mark);
        left = {operand_of(mark)};
    }
    return left;
}

void ExpressionLowering::compare(const Source& left, const Chain::Link& link, bool sense, Label target) {
    const Source right = source(*link.operand);
    Instruction test{.op = jump_for(link.op),
                     .sense = sense != (link.op == BinaryOperator::not_equal),
                     .a = read(left, link.line),
                     .b = read(right, link.line),
                     .line = link.line};
    if (link.op == BinaryOperator::greater || link.op == BinaryOperator::at_least) std::swap(test.a, test.b);
    builder_.emit_jump(std::move(test), target);
}

void ExpressionLowering::comparison_value(const Source& left, const Chain::Link& link, Register dst,
                                          Register mark) {
    const Label holds = builder_.new_label(), done = builder_.new_label();
    compare(left, link, true, holds);
    builder_.set_top(mark);
    yield(builder_.constant(false), {dst, done}, link.line);
    builder_.set_top(mark);
    builder_.bind(holds);
    builder_.move(dst, builder_.constant(true), link.line);
    builder_.bind(done);
}

void ExpressionLowering::logical_value(const Chain& chain, Register dst) {
    const Outcome outcome{dst, builder_.new_label()};
    for_all_but_last(chain, [&](const Expression& part) { yield_if(part, deciding_truth(chain), outcome); });
    evaluate(last_operand(chain), dst);
    builder_.bind(outcome.done);
}

/// Makes the value the outcome if its truth is `sense`, and otherwise falls through.
void ExpressionLowering::yield_if(const Expression& expression, bool sense, Outcome outcome) {
    const Register mark = builder_.top();
    const Label next = builder_.new_label();
    const Expression& inner = without_parentheses(expression);
    const Line line = expression.line;
    if (const Constant* constant = constant_of(inner)) {
        if (syntax::is_truthy(*constant) == sense) yield(builder_.constant(*constant), outcome, line);
    } else if (const Chain* logical = as_logical(inner)) {
        for_all_but_last(*logical, [&](const Expression& part) {
            deciding_truth(*logical) == sense ? yield_if(part, sense, outcome) : branch(part, !sense, next);
        });
        yield_if(last_operand(*logical), sense, outcome);
    } else if (as_chain(inner, Chain::Family::comparison)) {
        branch(inner, !sense, next);
        yield(builder_.constant(sense), outcome, line);
    } else if (const Operand value = operand(inner); value == operand_of(outcome.dst)) {
        builder_.emit_jump({.op = Opcode::jump_if, .sense = sense, .a = value, .line = line}, outcome.done);
    } else {
        builder_.emit_jump({.op = Opcode::jump_if, .sense = !sense, .a = value, .line = line}, next);
        yield(value, outcome, line);
    }
    builder_.set_top(mark);
    builder_.bind(next);
}

void ExpressionLowering::yield(Operand value, Outcome outcome, Line line) {
    builder_.move(outcome.dst, value, line);
    builder_.jump(outcome.done, line);
}

}  // namespace luapp::ir
