// The grammar's actions for statements and functions.
#include "syntax/statement_builder.hpp"

#include <algorithm>

namespace luapp::syntax {
namespace {

/// Such as `a.b.c`; empty if the place is anything but a variable or its named fields.
std::string dotted_name(const Expression& place) {
    if (const auto* use = as<VariableUse>(place)) return use->variable->name;
    if (const auto* global = as<Global>(place)) return global->name;
    const auto* suffixed = as<Suffixed>(place);
    if (!suffixed) return {};
    std::string name = dotted_name(*suffixed->primary);
    for (const Suffix& suffix : suffixed->suffixes) {
        const std::string* key = suffix.kind == Suffix::Kind::index ? string_of(*suffix.key) : nullptr;
        if (!key || name.empty()) return {};
        name += '.' + *key;
    }
    return name;
}

void record_initial_value(Variable& variable, const Expression& value) {
    if (const Constant* constant = constant_of(value)) variable.initial_constant = *constant;
    if (const auto* closure = as<Closure>(value)) {
        variable.initial_function = closure->function;
        closure->function->name = variable.name;
    }
}

bool is_closing(const Variable* variable) { return variable->attribute == Attribute::close; }

}  // namespace

StatementBuilder::StatementBuilder(Tree& tree, TokenStream& tokens, Scopes& scopes,
                                   ExpressionBuilder& expressions)
    : tree_(tree),
      tokens_(tokens),
      scopes_(scopes),
      expressions_(expressions),
      blocks_{&scopes.function().body} {}

void StatementBuilder::begin_block(Block& block) {
    scopes_.open_block();
    blocks_.push_back(&block);
}

void StatementBuilder::end_block() {
    blocks_.back()->last_line = tokens_.previous_line();
    blocks_.pop_back();
    scopes_.close_block();
}

void StatementBuilder::end_chunk() {
    if (tokens_.current().kind != TokenKind::end) tokens_.expect(TokenKind::end);
    blocks_.back()->last_line = tokens_.previous_line();
    scopes_.close_function();
}

// Control.

void StatementBuilder::begin_do() { begin_block(add(Do{}).body); }

void StatementBuilder::begin_if() { add(If{}); }

void StatementBuilder::begin_clause() {
    if (tokens_.dialect().conditions_end_at_then()) expressions_.fetch();
    begin_block(current<If>().clauses.emplace_back(If::Clause{expressions_.pop(), {}}).body);
}

void StatementBuilder::begin_else() { begin_block(current<If>().clauses.emplace_back().body); }

void StatementBuilder::begin_while() {
    Block& body = add(While{expressions_.pop(), {}}).body;
    scopes_.open_loop();
    blocks_.push_back(&body);
}

void StatementBuilder::begin_repeat() {
    Block& body = add(Repeat{}).body;
    scopes_.open_loop();
    blocks_.push_back(&body);
}

void StatementBuilder::end_repeat() {
    end_block();
    current<Repeat>().condition = expressions_.pop();
}

void StatementBuilder::begin_for() {
    add(For{}).step_line = tokens_.previous_line();
    scopes_.open_loop();
}

void StatementBuilder::begin_loop(For::Kind kind) {
    current<For>().kind = kind;
    scopes_.declare_loop_state(kind);
    loop_variable();
    if (tokens_.dialect().loop_variables_are_read_only())
        current<For>().variables[0]->attribute = Attribute::constant;
}

void StatementBuilder::begin_numeric_for() { begin_loop(For::Kind::numeric); }

void StatementBuilder::begin_generic_for() { begin_loop(For::Kind::generic); }

void StatementBuilder::loop_variable() {
    current<For>().variables.push_back(&scopes_.declare_local(tokens_.previous().text));
}

void StatementBuilder::begin_iterators() { current<For>().step_line = tokens_.line(); }

void StatementBuilder::end_loop_values() { current<For>().values = expressions_.end_list(); }

void StatementBuilder::begin_loop_body() {
    scopes_.activate();
    current<For>().start_line = tokens_.previous_line();
    begin_block(current<For>().body);
}

void StatementBuilder::end_for() {
    statement().line = tokens_.previous_line();
    scopes_.close_block();
}

void StatementBuilder::add_return() { add(Return{expressions_.end_list()}); }

void StatementBuilder::add_break() {
    if (!tokens_.dialect().break_ends_its_block()) scopes_.check_break(tokens_.line());
    add(Break{});
    statement().line = tokens_.line();
}

void StatementBuilder::end_break() {
    if (tokens_.dialect().break_ends_its_block()) scopes_.check_break(statement().line);
}

void StatementBuilder::add_goto() {
    scopes_.resolve(add(Goto{}), tokens_.previous().text, tokens_.previous_line());
}

void StatementBuilder::label() { labels_.push_back({tokens_.previous().text, tokens_.previous_line()}); }

void StatementBuilder::end_labels() {
    const TokenKind next = tokens_.current().kind;
    const bool ends_block = next == TokenKind::kw_end || next == TokenKind::kw_else ||
                            next == TokenKind::kw_elseif || next == TokenKind::end;
    // The order shows in which of two equal labels an error calls the first.
    if (!tokens_.dialect().labels_may_shadow()) std::reverse(labels_.begin(), labels_.end());
    for (const auto& [name, line] : labels_) {
        const Label& declared = scopes_.declare_label(name, line, ends_block);
        if (ends_block) {
            blocks_.back()->final_labels.push_back(&declared);
        } else {
            add(LabelStatement{&declared});
        }
    }
    labels_.clear();
}

// Assignments and calls.

void StatementBuilder::check_assignable(const Expression& target) const {
    const auto* use = as<VariableUse>(target);
    const auto* global = as<Global>(target);
    if (!use && !global && (!as<Suffixed>(target) || is_call(target))) tokens_.fail("syntax error");
    if ((use && use->variable->attribute != Attribute::none) || (global && global->is_read_only)) {
        tokens_.fail_in_scope("attempt to assign to const variable '" + dotted_name(target) + "'");
    }
}

void StatementBuilder::add_target(Assignment& assignment) {
    Expression* target = expressions_.pop();
    check_assignable(*target);
    if (const auto* use = as<VariableUse>(*target)) use->variable->is_assigned = true;
    assignment.targets.push_back(target);
}

bool StatementBuilder::is_at_assignment() {
    if (tokens_.dialect().words_as_lua51()) return !is_call(expressions_.top());
    return tokens_.current().kind == TokenKind::assign || tokens_.current().kind == TokenKind::comma;
}

void StatementBuilder::begin_assignment() { add_target(add(Assignment{})); }

void StatementBuilder::next_target() {
    scopes_.nest();
    add_target(current<Assignment>());
}

void StatementBuilder::end_assignment() {
    auto& assignment = current<Assignment>();
    assignment.values = expressions_.end_list();
    statement().line = tokens_.previous_line();
    scopes_.unnest(assignment.targets.size() - 1);
    if (const auto* closure = as<Closure>(*assignment.values[0])) {
        closure->function->name = dotted_name(*assignment.targets[0]);
    }
}

void StatementBuilder::add_call() {
    if (!is_call(expressions_.top())) tokens_.fail("syntax error");
    add(CallStatement{expressions_.pop()});
}

// Declarations.

void StatementBuilder::begin_local() {
    add(LocalDeclaration{});
    list_attribute_ = Attribute::none;
    declares_globals_ = false;
}

void StatementBuilder::begin_global() {
    globals_.emplace_back();
    list_attribute_ = Attribute::none;
    declares_globals_ = true;
}

void StatementBuilder::declared_name() {
    const std::string_view name = tokens_.previous().text;
    if (declares_globals_) return globals_.back().push_back({name, list_attribute_ == Attribute::constant});
    Variable& variable = scopes_.declare_local(name);
    variable.attribute = list_attribute_;
    current<LocalDeclaration>().variables.push_back(&variable);
    if (tokens_.current().kind != TokenKind::less) check_one_closing_variable();
}

void StatementBuilder::attribute_name() { attribute_name_ = tokens_.previous().text; }

Attribute StatementBuilder::written_attribute() const {
    if (attribute_name_ == "const") return Attribute::constant;
    if (attribute_name_ != "close")
        tokens_.fail_in_scope("unknown attribute '" + std::string(attribute_name_) + "'");
    if (declares_globals_) tokens_.fail_in_scope("global variables cannot be to-be-closed");
    return Attribute::close;
}

void StatementBuilder::list_attribute() { list_attribute_ = written_attribute(); }

void StatementBuilder::name_attribute() {
    const Attribute attribute = written_attribute();
    if (declares_globals_) {
        globals_.back().back().is_read_only = true;
    } else {
        current<LocalDeclaration>().variables.back()->attribute = attribute;
        check_one_closing_variable();
    }
}

void StatementBuilder::check_one_closing_variable() const {
    const auto& variables = current<LocalDeclaration>().variables;
    if (is_closing(variables.back()) && std::any_of(variables.begin(), variables.end() - 1, is_closing)) {
        tokens_.fail_in_scope("multiple to-be-closed variables in local list");
    }
}

void StatementBuilder::end_local() {
    auto& [variables, values] = current<LocalDeclaration>();
    values = expressions_.end_list();
    statement().line = tokens_.previous_line();
    const bool rest_is_nil = values.empty() || !has_multiple_values(*values.back());
    for (std::size_t i = 0; i < variables.size(); ++i) {
        if (i < values.size()) record_initial_value(*variables[i], *values[i]);
        if (i >= values.size() && rest_is_nil) variables[i]->initial_constant = Nil{};
    }
    Variable& last = *variables.back();
    last.is_folded =
        last.attribute == Attribute::constant && last.initial_constant && values.size() == variables.size();
    scopes_.activate();
}

void StatementBuilder::add_global_wildcard() {
    globals_.pop_back();
    scopes_.declare_global("*", list_attribute_ == Attribute::constant);
    scopes_.activate();
}

void StatementBuilder::end_global() {
    Assignment definition{{}, expressions_.end_list(), true};
    for (const auto& [name, is_read_only] : globals_.back()) {
        scopes_.declare_global(name, is_read_only);
        if (definition.values.empty()) continue;
        expressions_.push(scopes_.global(name));
        definition.targets.push_back(expressions_.pop());
        scopes_.nest();
    }
    scopes_.unnest(definition.targets.size());
    scopes_.activate();
    globals_.pop_back();
    if (!definition.values.empty()) add(std::move(definition));
}

// Functions.

Function& StatementBuilder::open_function(Line first_line) {
    Function& function = scopes_.open_function(first_line);
    blocks_.push_back(&function.body);
    return function;
}

void StatementBuilder::begin_function() { open_function(tokens_.line()); }

void StatementBuilder::begin_function_statement() { add(Assignment{}); }

void StatementBuilder::open_function_statement() {
    if (!tokens_.dialect().scope_errors_look_ahead()) check_assignable(expressions_.top());
    open_function(statement().line).name = dotted_name(expressions_.top());
}

void StatementBuilder::make_method() {
    std::string& name = scopes_.function().name;
    name[name.rfind('.')] = ':';
    scopes_.function().parameters.push_back(&scopes_.declare_local("self"));
}

void StatementBuilder::end_function_statement() {
    current<Assignment>().values.push_back(expressions_.pop());
    add_target(current<Assignment>());
}

void StatementBuilder::begin_local_function() {
    Variable& variable = scopes_.declare_local(tokens_.previous().text);
    scopes_.activate();
    auto& declaration = add(LocalFunction{&variable, nullptr});
    declaration.function = &open_function(tokens_.line());
    declaration.function->name = variable.name;
    variable.initial_function = declaration.function;
}

void StatementBuilder::begin_global_function() {
    const std::string_view name = tokens_.previous().text;
    add(Assignment{{}, {}, true});
    scopes_.declare_global(name, false);
    scopes_.activate();
    expressions_.push(scopes_.global(name));
    open_function(tokens_.line()).name = name;
}

void StatementBuilder::parameter() {
    scopes_.function().parameters.push_back(&scopes_.declare_local(tokens_.previous().text));
}

void StatementBuilder::vararg_parameter() {
    scopes_.function().is_vararg = true;
    if (tokens_.dialect().has_arg_tables()) scopes_.function().arg_table = &scopes_.declare_local("arg");
}

void StatementBuilder::vararg_name() {
    Variable& table = scopes_.declare_local(tokens_.previous().text);
    table.attribute = Attribute::constant;
    scopes_.function().vararg_table = &table;
}

void StatementBuilder::end_parameters() { scopes_.activate(); }

void StatementBuilder::end_function() {
    Function& function = scopes_.function();
    tokens_.expect_closing(TokenKind::kw_end, TokenKind::kw_function, function.first_line);
    function.last_line = function.body.last_line = tokens_.previous_line();
    blocks_.pop_back();
    scopes_.close_function();
    expressions_.push(Closure{&function});
}

void StatementBuilder::end_local_function() { statement().line = expressions_.pop()->line; }

}  // namespace luapp::syntax
