// The grammar's actions for expressions.
#include "syntax/expression_builder.hpp"

#include "syntax/folding.hpp"

namespace luapp::syntax {
namespace {

struct Infix {
    BinaryOperator op;
    int precedence;
};

constexpr int unary_precedence = 11;

std::optional<Infix> infix_of(TokenKind kind) {
    using Op = BinaryOperator;
    switch (kind) {
        case TokenKind::kw_or: return Infix{Op::logical_or, 1};
        case TokenKind::kw_and: return Infix{Op::logical_and, 2};
        case TokenKind::less: return Infix{Op::less, 3};
        case TokenKind::greater: return Infix{Op::greater, 3};
        case TokenKind::at_most: return Infix{Op::at_most, 3};
        case TokenKind::at_least: return Infix{Op::at_least, 3};
        case TokenKind::not_equal: return Infix{Op::not_equal, 3};
        case TokenKind::equal: return Infix{Op::equal, 3};
        case TokenKind::bar: return Infix{Op::bit_or, 4};
        case TokenKind::tilde: return Infix{Op::bit_xor, 5};
        case TokenKind::ampersand: return Infix{Op::bit_and, 6};
        case TokenKind::shift_left: return Infix{Op::shift_left, 7};
        case TokenKind::shift_right: return Infix{Op::shift_right, 7};
        case TokenKind::concat: return Infix{Op::concat, 8};
        case TokenKind::plus: return Infix{Op::add, 9};
        case TokenKind::minus: return Infix{Op::subtract, 9};
        case TokenKind::star: return Infix{Op::multiply, 10};
        case TokenKind::slash: return Infix{Op::divide, 10};
        case TokenKind::double_slash: return Infix{Op::floor_divide, 10};
        case TokenKind::percent: return Infix{Op::modulo, 10};
        case TokenKind::caret: return Infix{Op::power, 12};
        default: return std::nullopt;
    }
}

std::optional<UnaryOperator> prefix_of(TokenKind kind) {
    switch (kind) {
        case TokenKind::minus: return UnaryOperator::negate;
        case TokenKind::tilde: return UnaryOperator::bit_not;
        case TokenKind::hash: return UnaryOperator::length;
        case TokenKind::kw_not: return UnaryOperator::logical_not;
        default: return std::nullopt;
    }
}

Chain::Family family_of(BinaryOperator op) {
    if (op <= BinaryOperator::shift_right) return Chain::Family::arithmetic;
    if (op <= BinaryOperator::at_least) return Chain::Family::comparison;
    if (op == BinaryOperator::concat) return Chain::Family::concat;
    return op == BinaryOperator::logical_and ? Chain::Family::conjunction : Chain::Family::disjunction;
}

Chain* as_chain(Expression& expression, Chain::Family family) {
    auto* chain = as<Chain>(expression);
    return chain && chain->family == family ? chain : nullptr;
}

/// As in `true and x` and `nil or x`.
bool yields_right_side(BinaryOperator op, const Constant& left) {
    return op == (is_truthy(left) ? BinaryOperator::logical_and : BinaryOperator::logical_or);
}

/// The callee, and the object of a method.
std::size_t values_before_arguments(const Suffix& call) {
    return call.kind == Suffix::Kind::method_call ? 2 : 1;
}

}  // namespace

Expression& ExpressionBuilder::push(Expression::Node node) {
    operands_.push_back(
        &tree_.expressions.emplace_back(Expression{std::move(node), tokens_.previous_line()}));
    return top();
}

Expression* ExpressionBuilder::pop() {
    Expression* expression = operands_.back();
    operands_.pop_back();
    return expression;
}

// Operands.

void ExpressionBuilder::literal() {
    Token& token = tokens_.previous();
    if (token.kind == TokenKind::kw_true) token.value = true;
    if (token.kind == TokenKind::kw_false) token.value = false;
    push(Literal{std::move(token.value)});
}

void ExpressionBuilder::name_literal() { push(Literal{std::string(tokens_.previous().text)}); }

void ExpressionBuilder::variable() { push(scopes_.resolve(tokens_.previous().text)); }

void ExpressionBuilder::check_varargs() {
    if (!scopes_.function().is_vararg) tokens_.fail("cannot use '...' outside a vararg function");
}

void ExpressionBuilder::varargs() {
    scopes_.function().uses_varargs = true;
    push(Varargs{});
}

void ExpressionBuilder::parenthesise() {
    fetch();
    push(Parenthesised{pop()});
}

void ExpressionBuilder::fetch() { fetch_here(top()); }

void ExpressionBuilder::fetch_here(Expression& expression) const {
    expression.line = tokens_.previous_line();
    auto* suffixed = as<Suffixed>(expression);
    if (suffixed && !is_call(expression)) suffixed->suffixes.back().line = expression.line;
}

// Operators.

void ExpressionBuilder::begin_expression() {
    scopes_.nest();
    operators_.push_back({{}, 0, 0});
}

bool ExpressionBuilder::unary_operator() {
    const std::optional<UnaryOperator> op = prefix_of(tokens_.current().kind);
    if (!op) return false;
    operators_.push_back({*op, unary_precedence, tokens_.line()});
    tokens_.advance();
    scopes_.nest();
    return true;
}

bool ExpressionBuilder::binary_operator() {
    const std::optional<Infix> infix = infix_of(tokens_.current().kind);
    if (!infix) return false;
    reduce_down_to(infix->precedence);
    const bool groups_right = infix->op == BinaryOperator::concat || infix->op == BinaryOperator::power;
    operators_.push_back({infix->op, infix->precedence - groups_right, tokens_.line()});
    tokens_.advance();
    fetch();
    scopes_.nest();
    return true;
}

void ExpressionBuilder::end_expression() {
    reduce_down_to(1);
    operators_.pop_back();
    scopes_.unnest();
}

void ExpressionBuilder::reduce_down_to(int precedence) {
    for (; operators_.back().right_precedence >= precedence; operators_.pop_back()) {
        const PendingOperator& pending = operators_.back();
        const Line line =
            tokens_.dialect().operators_are_at_their_token() ? pending.line : tokens_.previous_line();
        fetch();
        if (const auto* unary = std::get_if<UnaryOperator>(&pending.op)) apply(*unary, line);
        if (const auto* binary = std::get_if<BinaryOperator>(&pending.op)) apply(*binary, line);
        scopes_.unnest();
    }
}

void ExpressionBuilder::apply(UnaryOperator op, Line line) {
    const Constant* operand = constant_of(top());
    if (auto folded = operand ? fold(op, *operand, tokens_.dialect()) : std::nullopt) {
        top().node = Literal{std::move(*folded)};
    } else {
        push(Unary{op, pop(), line});
    }
}

void ExpressionBuilder::apply(BinaryOperator op, Line line) {
    Expression* right = pop();
    const Constant* left_value = constant_of(top());
    const Constant* right_value = constant_of(*right);
    if (auto folded = left_value && right_value ? fold(op, *left_value, *right_value, tokens_.dialect())
                                                : std::nullopt) {
        top().node = Literal{std::move(*folded)};
    } else if (left_value && yields_right_side(op, *left_value)) {
        top().node = Parenthesised{right};
    } else {
        link(op, right, line);
    }
}

void ExpressionBuilder::link(BinaryOperator op, Expression* right, Line line) {
    const Chain::Family family = family_of(op);
    if (family == Chain::Family::comparison) line = tokens_.previous_line();
    if (Chain* rest = op == BinaryOperator::concat ? as_chain(*right, family) : nullptr) {
        rest->links.insert(rest->links.begin(), {op, rest->first, line});
        rest->first = pop();
        operands_.push_back(right);
    } else if (Chain* start = as_chain(top(), family)) {
        start->links.push_back({op, right, line});
    } else {
        push(Chain{family, pop(), {{op, right, line}}});
    }
}

// Suffixes.

void ExpressionBuilder::begin_suffixes() { primary_lines_.push_back(tokens_.line()); }

void ExpressionBuilder::end_suffixes() { primary_lines_.pop_back(); }

void ExpressionBuilder::add_suffix(Suffix suffix) {
    if (!as<Suffixed>(top())) push(Suffixed{pop(), {}});
    as<Suffixed>(top())->suffixes.push_back(std::move(suffix));
}

void ExpressionBuilder::index() { add_suffix({Suffix::Kind::index, pop(), {}, tokens_.previous_line()}); }

void ExpressionBuilder::begin_call() {
    if (!tokens_.dialect().calls_may_start_a_line() && tokens_.current().kind == TokenKind::open_paren &&
        tokens_.line() != tokens_.previous_line())
        tokens_.fail("ambiguous syntax (function call x new statement)");
    fetch();
    const Line line =
        tokens_.dialect().calls_are_at_their_arguments() ? tokens_.line() : primary_lines_.back();
    add_suffix({Suffix::Kind::call, nullptr, {}, line});
    scopes_.hold_values(1);
    begin_list();
}

void ExpressionBuilder::begin_method_call() {
    begin_call();
    scopes_.hold_values(1);
    name_literal();
    Expression* name = pop();
    Suffix& call = as<Suffixed>(top())->suffixes.back();
    call.kind = Suffix::Kind::method_call;
    call.key = name;
}

void ExpressionBuilder::end_call() {
    ExpressionList arguments = end_list();
    Suffix& call = as<Suffixed>(top())->suffixes.back();
    call.arguments = std::move(arguments);
    scopes_.release_values(values_before_arguments(call));
}

// Lists.

void ExpressionBuilder::begin_list() { lists_.push_back(operands_.size()); }

void ExpressionBuilder::next_item() {
    fetch();
    scopes_.hold_values(1);
}

ExpressionList ExpressionBuilder::end_list() {
    ExpressionList items(operands_.begin() + static_cast<std::ptrdiff_t>(lists_.back()), operands_.end());
    if (!items.empty()) next_item();
    scopes_.release_values(items.size());
    operands_.resize(lists_.back());
    lists_.pop_back();
    return items;
}

// Constructors.

void ExpressionBuilder::begin_table() { push(Table{{}, tokens_.previous_line()}); }

void ExpressionBuilder::fetch_last_item() {
    const auto& fields = as<Table>(top())->fields;
    if (!fields.empty() && !fields.back().key) fetch_here(*fields.back().value);
}

void ExpressionBuilder::positional_field() {
    Expression* value = pop();
    as<Table>(top())->fields.push_back({nullptr, value});
}

void ExpressionBuilder::keyed_field() {
    fetch();
    Expression* value = pop();
    Expression* key = pop();
    as<Table>(top())->fields.push_back({key, value});
}

}  // namespace luapp::syntax
