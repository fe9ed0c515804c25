// The grammar's actions for expressions: a stack of operands, and one of operators that wait for their right
// side. An action comes right after the token that it reads.
#pragma once

#include <vector>

#include "syntax/ast.hpp"
#include "syntax/scopes.hpp"
#include "syntax/token_stream.hpp"

namespace luapp::syntax {

class ExpressionBuilder {
public:
    ExpressionBuilder(Tree& tree, TokenStream& tokens, Scopes& scopes)
        : tree_(tree), tokens_(tokens), scopes_(scopes) {}

    // Operands.
    void literal();
    void name_literal();
    void variable();
    /// Before the token.
    void check_varargs();
    void varargs();
    void parenthesise();
    /// The value on top is fetched here, at the end of the previous token.
    void fetch();

    // Operators. The two that return something consume the current token if it is one of theirs.
    void begin_expression();
    bool unary_operator();
    bool binary_operator();
    void end_expression();

    // Suffixes.
    void index();
    void begin_call();
    void begin_method_call();
    void end_call();
    void begin_suffixes();
    void end_suffixes();

    // Lists.
    void begin_list();
    void next_item();

    // Constructors.
    void begin_table();
    void fetch_last_item();
    void positional_field();
    void keyed_field();

    // For the statements.
    Expression& push(Expression::Node node);
    Expression& top() const { return *operands_.back(); }
    Expression* pop();
    ExpressionList end_list();

private:
    struct PendingOperator {
        /// Nothing marks the start of an expression.
        std::variant<std::monostate, UnaryOperator, BinaryOperator> op;
        int right_precedence;
        Line line;
    };

    void fetch_here(Expression& expression) const;
    void reduce_down_to(int precedence);
    void apply(UnaryOperator op, Line line);
    void apply(BinaryOperator op, Line line);
    void link(BinaryOperator op, Expression* right, Line line);
    void add_suffix(Suffix suffix);

    Tree& tree_;
    TokenStream& tokens_;
    Scopes& scopes_;
    ExpressionList operands_;
    std::vector<PendingOperator> operators_;
    /// Where each open list starts among the operands.
    std::vector<std::size_t> lists_;
    /// The line on which each open suffixed expression starts.
    std::vector<Line> primary_lines_;
};

}  // namespace luapp::syntax
