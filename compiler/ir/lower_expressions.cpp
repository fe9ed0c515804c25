// Lowers variables, operators, indexing and calls, in the order in which Lua evaluates them.
#include "ir/lowering.hpp"
#include "ir/value_names.hpp"

namespace luapp::ir {
namespace {

using syntax::Chain;
using syntax::Expression;
using syntax::Suffix;

template <typename Operator>
constexpr Opcode opcode_after(Opcode first, Operator op) {
    return static_cast<Opcode>(index_of(first) + index_of(op));
}

static_assert(opcode_after(Opcode::add, syntax::BinaryOperator::shift_right) == Opcode::shift_right);
static_assert(opcode_after(Opcode::negate, syntax::UnaryOperator::logical_not) == Opcode::logical_not);

}  // namespace

void ExpressionLowering::evaluate(const Expression& expression, Register dst) {
    const Register mark = builder_.top();
    std::visit([&](const auto& node) { lower(node, dst, expression.line); }, expression.node);
    builder_.set_top(std::max(mark, dst + 1));
}

Register ExpressionLowering::push(const Expression& expression) {
    const Register dst = builder_.top();
    evaluate(expression, dst);
    return dst;
}

// Variables and constants.

Source ExpressionLowering::variable(const syntax::VariableUse& use) {
    const syntax::Variable& declared = *use.variable;
    if (declared.is_folded) {
        return {builder_.constant(declared.initial_constant.value_or(Nil{})), false, value_name(use)};
    }
    const Operand home = use.upvalue ? Operand{Operand::Kind::upvalue, *use.upvalue}
                                     : operand_of(unit_.registers[declared.id]);
    return {home, unit_.in_cell(declared), value_name(use)};
}

Source ExpressionLowering::source(const Expression& expression) {
    const Expression& inner = without_parentheses(expression);
    if (const auto* use = as<syntax::VariableUse>(inner)) {
        const Source found = variable(*use);
        return found.in_cell && use->upvalue ? copy(found, expression.line) : found;
    }
    const Constant* constant = constant_of(inner);
    const Operand value = constant ? builder_.constant(*constant) : operand_of(push(inner));
    return {value, false, value_name(inner, unit_.options.dialect)};
}

Operand ExpressionLowering::operand(const Expression& expression) {
    return read(source(expression), expression.line);
}

Operand ExpressionLowering::read(const Source& source, Line line) {
    return source.in_cell ? copy(source, line).operand : source.operand;
}

Source ExpressionLowering::copy(Source source, Line line) {
    const Register dst = builder_.top();
    read_into(source, dst, line);
    return {operand_of(dst), false, std::move(source.name)};
}

void ExpressionLowering::read_into(const Source& source, Register dst, Line line) {
    if (!source.in_cell) return builder_.move(dst, source.operand, line);
    builder_.emit_value({.op = Opcode::get_cell, .dst = dst, .a = source.operand, .line = line},
                        builder_.top());
}

void ExpressionLowering::lower(const syntax::Literal& literal, Register dst, Line line) {
    builder_.move(dst, builder_.constant(literal.value), line);
}

void ExpressionLowering::lower(const syntax::VariableUse& use, Register dst, Line line) {
    read_into(variable(use), dst, line);
}

void ExpressionLowering::lower(const syntax::Parenthesised& group, Register dst, Line) {
    evaluate(*group.inner, dst);
}

void ExpressionLowering::lower(const syntax::Closure& node, Register dst, Line line) {
    closure(*node.function, dst, line);
}

void ExpressionLowering::closure(const syntax::Function& function, Register dst, Line line) {
    lower_function(unit_, function);
    std::vector<Upvalue>& upvalues = unit_.chunk.functions[function.id].upvalues;
    for (std::size_t i = 0; i < upvalues.size(); ++i)
        upvalues[i].source = variable(function.upvalues[i]).operand;
    builder_.emit_value({.op = Opcode::closure, .dst = dst, .index = function.id, .line = line},
                        builder_.top());
}

// Operators.

void ExpressionLowering::lower(const syntax::Unary& unary, Register dst, Line) {
    const Source value = source(*unary.operand);
    builder_.emit_value({.op = opcode_after(Opcode::negate, unary.op),
                         .dst = dst,
                         .a = read(value, unary.line),
                         .line = unary.line,
                         .names = {value.name}},
                        dst);
}

void ExpressionLowering::lower(const Chain& chain, Register dst, Line) {
    const Register mark = builder_.top();
    switch (chain.family) {
        case Chain::Family::arithmetic: return arithmetic(chain, dst);
        case Chain::Family::concat: return concat(chain, dst);
        case Chain::Family::comparison:
            return comparison_value(compared_so_far(chain), chain.links.back(), dst, mark);
        case Chain::Family::conjunction:
        case Chain::Family::disjunction: return logical_value(chain, dst);
    }
}

Source ExpressionLowering::operand_source(const Expression& expression) {
    Source found = source(expression);
    if (constant_of(expression) && !unit_.options.dialect.names_constant_operands()) found.name = {};
    return found;
}

void ExpressionLowering::arithmetic(const Chain& chain, Register dst) {
    const Register mark = builder_.top();
    Source left = operand_source(*chain.first);
    for (const Chain::Link& link : chain.links) {
        const Source right = operand_source(*link.operand);
        left = {builder_.emit_value({.op = opcode_after(Opcode::add, link.op),
                                     .dst = &link == &chain.links.back() ? dst : mark,
                                     .a = read(left, link.line),
                                     .b = read(right, link.line),
                                     .line = link.line,
                                     .names = {left.name, right.name}},
                                    mark)};
    }
}

void ExpressionLowering::concat(const Chain& chain, Register dst) {
    Instruction join{
        .op = Opcode::concat, .dst = dst, .first = builder_.top(), .line = chain.links.back().line};
    const auto add_piece = [&](const Expression& piece) {
        push(piece);
        join.names.push_back(value_name(piece, unit_.options.dialect));
        ++join.count;
    };
    add_piece(*chain.first);
    for (const Chain::Link& link : chain.links) add_piece(*link.operand);
    builder_.emit(std::move(join));
}

// Indexing.

Access ExpressionLowering::access(const syntax::Global& global) {
    return {variable(global.environment), {builder_.constant(global.name)}};
}

Access ExpressionLowering::access(Source table, const Expression& key) {
    Source evaluated_key = source(key);
    const bool reads_table_now =
        table.in_cell && table.operand.kind == Operand::Kind::upvalue && !string_of(key);
    return {reads_table_now ? copy(std::move(table), key.line) : std::move(table), std::move(evaluated_key)};
}

Access ExpressionLowering::access(const Expression& place) {
    if (const auto* global = as<syntax::Global>(place)) return access(*global);
    const auto& suffixed = std::get<syntax::Suffixed>(place.node);
    return access(prefix(suffixed), *suffixed.suffixes.back().key);
}

Operand ExpressionLowering::get(const Access& access, Register dst, Register mark, Line line) {
    return builder_.emit_value({.op = Opcode::get_index,
                                .dst = dst,
                                .a = read(access.table, line),
                                .b = read(access.key, line),
                                .line = line,
                                .names = {access.table.name}},
                               mark);
}

void ExpressionLowering::lower(const syntax::Global& global, Register dst, Line line) {
    const Register mark = builder_.top();
    get(access(global), dst, mark, line);
}

/// The value before the last suffix. If it takes a temporary, that is the first free one.
Source ExpressionLowering::prefix(const syntax::Suffixed& suffixed) {
    const Register mark = builder_.top();
    const auto* use = as<syntax::VariableUse>(*suffixed.primary);
    Source value = use ? variable(*use) : source(*suffixed.primary);
    for (const Suffix& suffix : std::span(suffixed.suffixes).first(suffixed.suffixes.size() - 1)) {
        value = {apply(value, suffix, mark, mark), false,
                 value_name(value.name, suffix, unit_.options.dialect)};
    }
    return value;
}

Operand ExpressionLowering::apply(const Source& object, const Suffix& suffix, Register dst, Register mark) {
    if (suffix.kind == Suffix::Kind::index) return get(access(object, *suffix.key), dst, mark, suffix.line);
    Instruction call = prepare_call(object, suffix, mark);
    call.results = 1;
    builder_.emit(std::move(call));
    builder_.set_top(mark + 1);
    builder_.move(dst, operand_of(mark), suffix.line);
    return operand_of(dst);
}

void ExpressionLowering::lower(const syntax::Suffixed& suffixed, Register dst, Line) {
    const Register mark = builder_.top();
    apply(prefix(suffixed), suffixed.suffixes.back(), dst, mark);
}

// Calls and lists.

Instruction ExpressionLowering::prepare_call(const Source& callee, const Suffix& call, Register first) {
    ValueName name = callee.name;
    if (call.kind == Suffix::Kind::method_call) {
        name = {ValueName::Kind::method, *string_of(*call.key)};
        builder_.emit({.op = Opcode::method,
                       .dst = first,
                       .a = read(callee, call.key->line),
                       .b = builder_.constant(name.text),
                       .line = call.key->line,
                       .names = {callee.name}});
        builder_.set_top(first + 2);
    } else {
        read_into(callee, first, call.line);
    }
    const ValueList arguments = push_list(call.arguments);
    return {.op = Opcode::call,
            .tail = arguments.tail,
            .first = first,
            .count = registers_between(first + 1, arguments.first + arguments.count),
            .line = call.line,
            .names = {std::move(name)}};
}

Instruction ExpressionLowering::prepare_call(const Expression& call) {
    const Register first = builder_.top();
    const auto& suffixed = std::get<syntax::Suffixed>(call.node);
    return prepare_call(prefix(suffixed), suffixed.suffixes.back(), first);
}

void ExpressionLowering::lower(syntax::Varargs, Register dst, Line line) { varargs(dst, 1, line); }

void ExpressionLowering::varargs(Register dst, std::uint16_t results, Line line) {
    Instruction fetch{.op = Opcode::varargs, .dst = dst, .results = results, .line = line};
    if (source_.vararg_table) {
        fetch.op = Opcode::unpack_varargs;
        fetch.a = read(variable({source_.vararg_table, std::nullopt}), line);
    }
    builder_.emit(std::move(fetch));
}

void ExpressionLowering::push_results(const Expression& expression, std::uint16_t results) {
    const Register first = builder_.top();
    if (is_call(expression)) {
        Instruction call = prepare_call(expression);
        call.results = results;
        builder_.emit(std::move(call));
    } else {
        varargs(first, results, expression.line);
    }
    // Open results are parked in a register that is not a root.
    builder_.set_top(first + (results == open_results ? 1 : results));
    if (results == open_results) builder_.set_top(first);
}

ValueList ExpressionLowering::push_list(Expressions expressions) {
    ValueList list{builder_.top()};
    for (const Expression* expression : expressions) {
        if (expression != expressions.back() || !has_multiple_values(*expression)) {
            push(*expression);
            ++list.count;
        } else if (as<syntax::Varargs>(*expression) && !source_.vararg_table) {
            list.tail = Tail::varargs;
        } else {
            push_results(*expression, open_results);
            list.tail = Tail::results;
        }
    }
    return list;
}

void ExpressionLowering::push_exactly(Expressions expressions, std::size_t count, Line line) {
    const Register end = builder_.top() + count;
    for (const Expression* expression : expressions) {
        if (expression != expressions.back() || !has_multiple_values(*expression)) {
            push(*expression);
        } else {
            push_results(*expression, registers_between(std::min(builder_.top(), end), end));
        }
    }
    while (builder_.top() < end) builder_.move(builder_.top(), builder_.constant(Nil{}), line);
    builder_.set_top(end);
}

}  // namespace luapp::ir
