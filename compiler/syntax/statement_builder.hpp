// The grammar's actions for statements and functions. An action comes right after the token that it reads.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "syntax/expression_builder.hpp"

namespace luapp::syntax {

class StatementBuilder {
public:
    StatementBuilder(Tree& tree, TokenStream& tokens, Scopes& scopes, ExpressionBuilder& expressions);

    void begin_statement() { scopes_.nest(); }
    void end_statement() { scopes_.unnest(); }
    void end_block();
    void end_chunk();

    // Control.
    void begin_do();
    void begin_if();
    void begin_clause();
    void begin_else();
    void begin_while();
    void begin_repeat();
    void end_repeat();
    void begin_for();
    void begin_numeric_for();
    void begin_generic_for();
    void loop_variable();
    void begin_iterators();
    void end_loop_values();
    void begin_loop_body();
    void end_for();
    void add_return();
    /// Before the token.
    void add_break();
    void end_break();
    void add_goto();
    void label();
    void end_labels();

    // Assignments and calls.
    bool is_at_assignment();
    void begin_assignment();
    void next_target();
    void end_assignment();
    void add_call();

    // Declarations.
    void begin_local();
    void begin_global();
    void declared_name();
    void attribute_name();
    void list_attribute();
    void name_attribute();
    void end_local();
    void add_global_wildcard();
    void end_global();

    // Functions.
    void begin_function();
    void begin_function_statement();
    void open_function_statement();
    void make_method();
    void end_function_statement();
    void begin_local_function();
    void begin_global_function();
    void parameter();
    void vararg_parameter();
    void vararg_name();
    bool takes_more_parameters() { return !scopes_.function().is_vararg; }
    void end_parameters();
    /// Consumes `end`.
    void end_function();
    void end_local_function();

private:
    struct WrittenLabel {
        std::string_view name;
        Line line;
    };
    struct DeclaredGlobal {
        std::string_view name;
        bool is_read_only;
    };

    template <typename Node>
    Node& add(Node node);
    /// The statement of the innermost open block that is being built.
    Statement& statement() const { return *blocks_.back()->statements.back(); }
    template <typename Node>
    Node& current() const {
        return std::get<Node>(statement().node);
    }
    void begin_block(Block& block);
    void begin_loop(For::Kind kind);
    void check_assignable(const Expression& target) const;
    void add_target(Assignment& assignment);
    Attribute written_attribute() const;
    void check_one_closing_variable() const;
    Function& open_function(Line first_line);

    Tree& tree_;
    TokenStream& tokens_;
    Scopes& scopes_;
    ExpressionBuilder& expressions_;
    std::vector<Block*> blocks_;
    /// The labels in a row, up to the next statement.
    std::vector<WrittenLabel> labels_;
    /// The names of each open `global` declaration.
    std::vector<std::vector<DeclaredGlobal>> globals_;
    // These hold only within a list of names, in which nothing nests.
    std::string_view attribute_name_;
    Attribute list_attribute_ = Attribute::none;
    bool declares_globals_ = false;
};

template <typename Node>
Node& StatementBuilder::add(Node node) {
    Statement& added = tree_.statements.emplace_back(Statement{std::move(node), tokens_.previous_line()});
    blocks_.back()->statements.push_back(&added);
    return std::get<Node>(added.node);
}

}  // namespace luapp::syntax
