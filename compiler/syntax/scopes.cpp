// Name resolution, the rules of `goto`, and Lua's limits.
#include "syntax/scopes.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace luapp::syntax {
namespace {

constexpr std::size_t few_upvalues = 60, few_registers = 250;

std::string in_quotes(std::string_view name) { return "'" + std::string(name) + "'"; }

Variable& new_variable(Tree& tree, std::string_view name) {
    Variable& variable = tree.variables.emplace_back();
    variable.name = name;
    variable.id = static_cast<std::uint32_t>(tree.variables.size() - 1);
    return variable;
}

}  // namespace

Scopes::Scopes(Tree& tree, const TokenStream& tokens, Environments environments)
    : tree_(tree), tokens_(tokens), environments_(environments) {
    Variable& environment = new_variable(tree, tokens.dialect().environment_name());
    environment.is_captured = true;
    Function& main = open_function(0);
    main.is_vararg = true;
    capture(environment, 0);
}

// Functions and blocks.

Function& Scopes::open_function(Line first_line) {
    Function& opened = tree_.functions.emplace_back();
    opened.id = static_cast<std::uint32_t>(tree_.functions.size() - 1);
    opened.first_line = first_line;
    FunctionScope& scope = functions_.emplace_back();
    scope.function = &opened;
    scope.blocks.push_back({0, 0, 0, false});
    if (environments_ == Environments::everywhere) capture(tree_.variables.front(), 0);
    return opened;
}

void Scopes::close_function() {
    const auto& gotos = functions_.back().gotos;
    if (!gotos.empty()) fail_unresolved(gotos.front());
    functions_.pop_back();
}

void Scopes::open_block() {
    FunctionScope& scope = functions_.back();
    scope.blocks.push_back(
        {scope.active, scope.labels.size(), scope.gotos.size(), scope.blocks.back().in_loop});
}

void Scopes::open_loop() {
    open_block();
    functions_.back().blocks.back().in_loop = true;
}

void Scopes::close_block() {
    FunctionScope& scope = functions_.back();
    const BlockScope block = scope.blocks.back();
    scope.blocks.pop_back();
    for (; scope.active > block.declarations; --scope.active) {
        scope.registers -= has_register(scope.declarations.back());
        scope.declarations.pop_back();
    }
    scope.labels.resize(block.labels);

    // What the block left unresolved now jumps from the enclosing block, perhaps back to one of its labels.
    const auto inner_gotos = scope.gotos.begin() + static_cast<std::ptrdiff_t>(block.gotos);
    for (PendingGoto& pending :
         std::span(scope.gotos).last(static_cast<std::size_t>(scope.gotos.end() - inner_gotos))) {
        pending.declarations = block.declarations;
        if (pending.jump) pending.jump->label = find_label(pending.name, scope.blocks.back().labels);
    }
    const auto is_resolved = [](const PendingGoto& pending) { return pending.jump && pending.jump->label; };
    scope.gotos.erase(std::remove_if(inner_gotos, scope.gotos.end(), is_resolved), scope.gotos.end());
}

// Variables.

bool Scopes::has_register(const Declaration& declaration) {
    return declaration.variable ? !declaration.variable->is_folded : !declaration.is_global();
}

void Scopes::declare(Declaration declaration) {
    auto& declarations = functions_.back().declarations;
    if (declarations.size() == max_locals && !tokens_.dialect().limits_count_registers()) {
        fail_limit(function(), "local variables", max_locals);
    }
    declarations.push_back(declaration);
}

Variable& Scopes::declare_local(std::string_view name) {
    Variable& variable = new_variable(tree_, name);
    declare({Declaration::Kind::local, name, &variable});
    return variable;
}

void Scopes::declare_global(std::string_view name, bool is_read_only) {
    declare({is_read_only ? Declaration::Kind::read_only_global : Declaration::Kind::global, name});
}

void Scopes::declare_loop_state(For::Kind kind) {
    constexpr std::string_view name = "(for state)";
    const int count = tokens_.dialect().loop_variable_is_loop_state() ? 2 : 3;
    for (int i = 0; i < count; ++i) declare({Declaration::Kind::loop_state, name});
    if (kind == For::Kind::generic && tokens_.dialect().has_closing_values()) {
        declare({Declaration::Kind::closing_value, name});
    }
}

void Scopes::activate() {
    FunctionScope& scope = functions_.back();
    for (; scope.active < scope.declarations.size(); ++scope.active) {
        scope.registers += has_register(scope.declarations[scope.active]);
    }
    if (scope.registers > max_locals) fail_limit(function(), "local variables", max_locals);
}

Expression::Node Scopes::resolve(std::string_view name) {
    Expression::Node found = look_up(name);
    if (auto* free_name = std::get_if<Global>(&found)) free_name->environment = global(name).environment;
    return found;
}

Global Scopes::global(std::string_view name) {
    const Expression::Node environment = look_up(tree_.variables.front().name);
    const auto* use = std::get_if<VariableUse>(&environment);
    if (!use) tokens_.fail_in_scope("_ENV is global when accessing variable " + in_quotes(name));
    return {*use, std::string(name)};
}

Expression::Node Scopes::look_up(std::string_view name) {
    const auto as_global = [&](const Declaration* declaration) {
        return Global{
            {}, std::string(name), declaration && declaration->kind == Declaration::Kind::read_only_global};
    };
    const Declaration* collective = nullptr;
    bool needs_declaration = false;
    for (std::size_t owner = functions_.size(); owner-- > 0;) {
        const FunctionScope& scope = functions_[owner];
        for (std::size_t i = scope.active; i-- > 0;) {
            const Declaration& declaration = scope.declarations[i];
            if (declaration.name == name) {
                if (declaration.variable) return capture(*declaration.variable, owner + 1);
                return as_global(&declaration);
            }
            if (!declaration.is_global()) continue;
            needs_declaration = true;
            if (!collective && declaration.name == "*") collective = &declaration;
        }
    }
    if (name == tree_.variables.front().name) return capture(tree_.variables.front(), 0);
    if (needs_declaration && !collective)
        tokens_.fail_in_scope("variable " + in_quotes(name) + " not declared");
    return as_global(collective);
}

void Scopes::check_upvalue_count(const Function& function) const {
    if (function.upvalues.size() > max_upvalues) fail_limit(function, "upvalues", max_upvalues);
    if (!tokens_.dialect().has_few_upvalues() || function.upvalues.size() <= few_upvalues) return;
    const auto is_named = [](const VariableUse& upvalue) { return !upvalue.variable->is_environment(); };
    if (std::cmp_greater(std::ranges::count_if(function.upvalues, is_named), few_upvalues))
        fail_limit(function, "upvalues", few_upvalues);
}

/// Makes the variable an upvalue of every open function from `first_user` on.
VariableUse Scopes::capture(Variable& variable, std::size_t first_user) {
    VariableUse use{&variable, std::nullopt};
    variable.is_used = true;
    if (variable.is_folded) return use;
    for (const FunctionScope& user : std::span(functions_).subspan(first_user)) {
        auto& upvalues = user.function->upvalues;
        const auto is_same = [&](const VariableUse& upvalue) { return upvalue.variable == &variable; };
        const auto index = static_cast<std::size_t>(std::find_if(upvalues.begin(), upvalues.end(), is_same) -
                                                    upvalues.begin());
        if (index == upvalues.size()) {
            upvalues.push_back(use);
            check_upvalue_count(*user.function);
        }
        variable.is_captured = true;
        use.upvalue = static_cast<std::uint8_t>(index);
    }
    return use;
}

// Labels.

const Label* Scopes::find_label(std::string_view name, std::size_t first) const {
    for (const Label* label : std::span(functions_.back().labels).subspan(first)) {
        if (label->name == name) return label;
    }
    return nullptr;
}

void Scopes::check_label_is_new(std::string_view name) const {
    const std::size_t first =
        tokens_.dialect().labels_may_shadow() ? functions_.back().blocks.back().labels : 0;
    if (const Label* other = find_label(name, first)) {
        if (tokens_.dialect().words_as_luajit())
            tokens_.fail_at(tokens_.previous_line(), "duplicate label " + in_quotes(name));
        tokens_.fail_in_scope("label " + in_quotes(name) + " already defined on line " +
                              std::to_string(other->line));
    }
}

const Label& Scopes::declare_label(std::string_view name, Line line, bool ends_block) {
    check_label_is_new(name);
    FunctionScope& scope = functions_.back();
    const std::size_t in_scope = ends_block ? scope.blocks.back().declarations : scope.active;
    Label label{std::string(name), line};
    for (const Declaration& declaration : std::span(scope.declarations).first(in_scope)) {
        label.open_values += declaration.variable ? declaration.variable->attribute == Attribute::close
                                                  : declaration.kind == Declaration::Kind::closing_value;
    }
    scope.labels.push_back(&tree_.labels.emplace_back(std::move(label)));
    settle_gotos(*scope.labels.back(), in_scope);
    return *scope.labels.back();
}

void Scopes::settle_gotos(const Label& label, std::size_t declarations) {
    FunctionScope& scope = functions_.back();
    const auto block_gotos = scope.gotos.begin() + static_cast<std::ptrdiff_t>(scope.blocks.back().gotos);
    const auto names_label = [&](const PendingGoto& pending) { return pending.name == label.name; };
    for (const PendingGoto& pending :
         std::span(scope.gotos).last(static_cast<std::size_t>(scope.gotos.end() - block_gotos))) {
        if (!names_label(pending)) continue;
        if (pending.declarations < declarations) {
            const std::string fault = std::string(" jumps into the scope of ") +
                                      (tokens_.dialect().has_global_declarations() ? "" : "local ") +
                                      in_quotes(scope.declarations[pending.declarations].name);
            if (tokens_.dialect().words_as_luajit())
                tokens_.fail_at(pending.line, "<goto " + label.name + ">" + fault);
            tokens_.fail_in_scope("<goto " + label.name + "> at line " + std::to_string(pending.line) +
                                  fault);
        }
        pending.jump->label = &label;
    }
    scope.gotos.erase(std::remove_if(block_gotos, scope.gotos.end(), names_label), scope.gotos.end());
}

void Scopes::resolve(Goto& jump, std::string_view name, Line line) {
    FunctionScope& scope = functions_.back();
    jump.label = find_label(name, scope.blocks.back().labels);
    if (!jump.label) scope.gotos.push_back({&jump, name, line, scope.active});
}

void Scopes::check_break(Line line) {
    FunctionScope& scope = functions_.back();
    if (scope.blocks.back().in_loop) return;
    if (!tokens_.dialect().scope_errors_look_ahead()) tokens_.fail("break outside loop");
    if (!tokens_.dialect().has_labels()) tokens_.fail("no loop to break");
    scope.gotos.push_back({nullptr, "", line, scope.active});
}

void Scopes::fail_unresolved(const PendingGoto& pending) const {
    if (tokens_.dialect().words_as_luajit())
        tokens_.fail_at(pending.line,
                        pending.jump ? "undefined label " + in_quotes(pending.name) : "no loop to break");
    const std::string at_line = " at line " + std::to_string(pending.line);
    if (pending.jump)
        tokens_.fail_in_scope("no visible label " + in_quotes(pending.name) + " for <goto>" + at_line);
    if (tokens_.dialect().break_is_worded_as_goto())
        tokens_.fail_in_scope("<break>" + at_line + " not inside a loop");
    tokens_.fail_in_scope("break outside loop" + at_line);
}

// Limits.

void Scopes::nest() {
    if (++nesting_ <= max_nesting) return;
    if (tokens_.dialect().words_as_lua51())
        tokens_.fail_at(tokens_.line(), "chunk has too many syntax levels");
    fail_limit(function(), "C levels", max_nesting);
}

void Scopes::hold_values(std::size_t count) {
    FunctionScope& scope = functions_.back();
    scope.held_values += count;
    const std::size_t needed = scope.registers + scope.held_values;
    if (tokens_.dialect().limits_count_registers()) {
        if (needed > max_registers) fail_limit(function(), "registers", max_registers);
    } else if (tokens_.dialect().words_as_lua52()) {
        if (needed >= few_registers) tokens_.fail("function or expression too complex");
    } else if (needed >= max_registers) {
        tokens_.fail("function or expression needs too many registers");
    }
}

void Scopes::fail_limit(const Function& function, const char* what, std::size_t limit) const {
    const std::string place =
        function.id == 0 ? "main function" : "function at line " + std::to_string(function.first_line);
    if (tokens_.dialect().words_as_lua51())
        tokens_.fail_at(tokens_.line(), place + " has more than " + std::to_string(limit) + ' ' + what);
    tokens_.fail(std::string("too many ") + what + " (limit is " + std::to_string(limit) + ") in " + place);
}

}  // namespace luapp::syntax
