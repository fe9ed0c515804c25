// The syntax tree, with names resolved and constant arithmetic folded.
//
// Whatever can be long without nesting (sums, suffixes, `elseif`) is a list, so the parser's cap on nesting
// also bounds the depth of any walk. The `Tree` owns every node.
//
// A `line` is the one that Lua reports for the operation: often that of a later token, such as the closing
// parenthesis after a last argument.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace luapp::syntax {

using Line = std::uint32_t;
using Nil = std::monostate;
using Constant = std::variant<Nil, bool, std::int64_t, double, std::string>;

struct Expression;
struct Statement;
struct Function;
using ExpressionList = std::vector<Expression*>;

enum class Attribute : std::uint8_t { none, constant, close };

struct Variable {
    /// Whether it is the one that the main function is given, and that holds the globals.
    bool is_environment() const { return id == 0; }

    std::string name;
    /// Position in `Tree::variables`.
    std::uint32_t id = 0;
    Attribute attribute = Attribute::none;
    bool is_used = false;
    bool is_captured = false;
    /// After its declaration.
    bool is_assigned = false;
    /// A `<const>` whose initial value stands in for it everywhere: it exists only at compile time.
    bool is_folded = false;
    /// What the declaration gives it, when that is a constant or a `function` expression.
    std::optional<Constant> initial_constant;
    const Function* initial_function = nullptr;
};

// Expressions.

enum class UnaryOperator : std::uint8_t { negate, bit_not, length, logical_not };

// clang-format off
enum class BinaryOperator : std::uint8_t {
    add, subtract, multiply, modulo, power, divide, floor_divide,
    bit_and, bit_or, bit_xor, shift_left, shift_right,
    equal, not_equal, less, at_most, greater, at_least,
    concat, logical_and, logical_or,
};
// clang-format on

struct Literal {
    Constant value;
};

struct Varargs {};

struct VariableUse {
    Variable* variable = nullptr;
    /// Position in `Function::upvalues`, when the variable belongs to an enclosing function.
    std::optional<std::uint8_t> upvalue;
};

struct Global {
    VariableUse environment;
    std::string name;
    bool is_read_only = false;
};

struct Closure {
    Function* function;
};

struct Parenthesised {
    Expression* inner;
};

struct Unary {
    UnaryOperator op;
    Expression* operand;
    Line line;
};

/// Operators of one family in a row. They apply from the left, except for `..`.
struct Chain {
    enum class Family : std::uint8_t { arithmetic, comparison, concat, conjunction, disjunction };
    struct Link {
        BinaryOperator op;
        Expression* operand;
        Line line;
    };

    Family family;
    Expression* first;
    std::vector<Link> links;

    bool is_logical() const { return family == Family::conjunction || family == Family::disjunction; }
};

struct Suffix {
    enum class Kind : std::uint8_t { index, call, method_call };

    Kind kind;
    /// The key, or the method's name as a literal.
    Expression* key;
    ExpressionList arguments;
    Line line;
};

/// Such as `a.b[c]:d(e)`.
struct Suffixed {
    Expression* primary;
    std::vector<Suffix> suffixes;
};

struct Table {
    struct Field {
        /// Null for a positional item.
        Expression* key;
        Expression* value;
    };

    std::vector<Field> fields;
    Line first_line;
};

struct Expression {
    using Node = std::variant<Literal, Varargs, VariableUse, Global, Closure, Parenthesised, Unary, Chain,
                              Suffixed, Table>;

    Node node;
    /// Where the value is fetched.
    Line line = 0;
};

// Statements.

struct Label {
    std::string name;
    Line line = 0;
    /// How many of the function's to-be-closed values are in scope here.
    std::uint32_t open_values = 0;
};

struct Block {
    std::vector<Statement*> statements;
    /// Labels that no statement follows. They are outside the scope of the block's variables.
    std::vector<const Label*> final_labels;
    Line last_line = 0;
};

struct LocalDeclaration {
    std::vector<Variable*> variables;
    ExpressionList values;
};

struct LocalFunction {
    Variable* variable;
    Function* function;
};

struct Assignment {
    ExpressionList targets;
    ExpressionList values;
    /// Part of a `global` declaration: each target must still be nil.
    bool defines_globals = false;
};

struct CallStatement {
    Expression* call;
};

struct Do {
    Block body;
};

struct If {
    struct Clause {
        /// Null for `else`.
        Expression* condition;
        Block body;
    };

    std::vector<Clause> clauses;
};

struct While {
    Expression* condition;
    Block body;
};

struct Repeat {
    Block body;
    Expression* condition;
};

struct For {
    enum class Kind : std::uint8_t { numeric, generic };

    Kind kind;
    std::vector<Variable*> variables;
    ExpressionList values;
    Block body;
    /// Where the loop starts, and where it steps.
    Line start_line, step_line;
};

struct Return {
    ExpressionList values;
};

struct Break {};

struct Goto {
    const Label* label;
};

struct LabelStatement {
    const Label* label;
};

struct Statement {
    using Node = std::variant<LocalDeclaration, LocalFunction, Assignment, CallStatement, Do, If, While,
                              Repeat, For, Return, Break, Goto, LabelStatement>;

    Node node;
    /// Where it takes effect.
    Line line = 0;
};

struct Function {
    /// Position in `Tree::functions`.
    std::uint32_t id = 0;
    /// As written; empty when the source gives none.
    std::string name;
    /// Both are 0 for the main function.
    Line first_line = 0, last_line = 0;
    std::vector<Variable*> parameters;
    bool is_vararg = false;
    /// The `name` of `...name`.
    Variable* vararg_table = nullptr;
    /// The local `arg` of Lua 5.1. It holds the extra arguments unless the function `uses_varargs`.
    Variable* arg_table = nullptr;
    bool uses_varargs = false;
    /// Each as the enclosing function sees it, in order of first use.
    std::vector<VariableUse> upvalues;
    Block body;
};

/// Which functions capture the environment. With `everywhere`, it is the first upvalue of each.
enum class Environments : std::uint8_t { where_used, everywhere };

/// Nodes point at each other, so a tree can be moved but not copied.
struct Tree {
    Tree() = default;
    Tree(Tree&&) = default;
    Tree& operator=(Tree&&) = default;

    /// In source order, so the main function is first.
    std::deque<Function> functions;
    std::deque<Statement> statements;
    std::deque<Expression> expressions;
    std::deque<Variable> variables;
    std::deque<Label> labels;
};

/// The node of an expression or a statement, if it is a `Node`.
template <typename Node>
auto* as(auto& holder) {
    return std::get_if<Node>(&holder.node);
}

inline const Expression& without_parentheses(const Expression& expression) {
    const Expression* inner = &expression;
    while (const auto* group = as<Parenthesised>(*inner)) inner = group->inner;
    return *inner;
}

/// The value of a literal or of a folded variable; otherwise null.
inline const Constant* constant_of(const Expression& expression) {
    const Expression& inner = without_parentheses(expression);
    if (const auto* literal = as<Literal>(inner)) return &literal->value;
    const auto* use = as<VariableUse>(inner);
    return use && use->variable->is_folded ? &*use->variable->initial_constant : nullptr;
}

inline const std::string* string_of(const Expression& expression) {
    return std::get_if<std::string>(constant_of(expression));
}

inline bool is_truthy(const Constant& value) {
    const bool* boolean = std::get_if<bool>(&value);
    return boolean ? *boolean : !std::holds_alternative<Nil>(value);
}

inline bool is_call(const Expression& expression) {
    const auto* suffixed = as<Suffixed>(expression);
    return suffixed && suffixed->suffixes.back().kind != Suffix::Kind::index;
}

inline bool has_multiple_values(const Expression& expression) {
    return is_call(expression) || as<Varargs>(expression);
}

}  // namespace luapp::syntax
