// What is in scope while the parser moves through the text: variables, labels, and Lua's limits on them.
#pragma once

#include <string_view>
#include <vector>

#include "syntax/ast.hpp"
#include "syntax/token_stream.hpp"

namespace luapp::syntax {

inline constexpr std::size_t max_nesting = 200, max_locals = 200, max_upvalues = 255, max_registers = 255;

class Scopes {
public:
    /// Opens the main function.
    Scopes(Tree& tree, const TokenStream& tokens, Environments environments);

    Function& function() const { return *functions_.back().function; }
    Function& open_function(Line first_line);
    void close_function();
    void open_block();
    void open_loop();
    void close_block();

    // A declaration is not in scope until `activate`, as in `local x = x`.
    Variable& declare_local(std::string_view name);
    /// `*` stands for every name that is not otherwise declared.
    void declare_global(std::string_view name, bool is_read_only);
    void declare_loop_state(For::Kind kind);
    void activate();
    /// A `VariableUse` or a `Global`.
    Expression::Node resolve(std::string_view name);
    Global global(std::string_view name);

    const Label& declare_label(std::string_view name, Line line, bool ends_block);
    /// Sets `jump.label`, now or when the label appears.
    void resolve(Goto& jump, std::string_view name, Line line);
    void check_break(Line line);

    void nest();
    void unnest(std::size_t levels = 1) { nesting_ -= levels; }
    /// Counts the values that wait in lists. Lua needs at least that many registers.
    void hold_values(std::size_t count);
    void release_values(std::size_t count) { functions_.back().held_values -= count; }

private:
    struct Declaration {
        enum class Kind : std::uint8_t { local, loop_state, closing_value, global, read_only_global };

        Kind kind;
        std::string_view name;
        Variable* variable = nullptr;

        bool is_global() const { return kind >= Kind::global; }
    };
    struct PendingGoto {
        /// Null for a `break` outside any loop.
        Goto* jump;
        std::string_view name;
        Line line;
        std::size_t declarations;
    };
    /// How long each list of the function was when the block began.
    struct BlockScope {
        std::size_t declarations, labels, gotos;
        bool in_loop;
    };
    struct FunctionScope {
        Function* function = nullptr;
        std::vector<Declaration> declarations;
        std::size_t active = 0, registers = 0, held_values = 0;
        std::vector<BlockScope> blocks;
        std::vector<const Label*> labels;
        std::vector<PendingGoto> gotos;
    };

    void declare(Declaration declaration);
    static bool has_register(const Declaration& declaration);
    /// A `VariableUse`, or else the `Global` without its environment.
    Expression::Node look_up(std::string_view name);
    void check_upvalue_count(const Function& function) const;
    VariableUse capture(Variable& variable, std::size_t first_user);

    const Label* find_label(std::string_view name, std::size_t first) const;
    void check_label_is_new(std::string_view name) const;
    void settle_gotos(const Label& label, std::size_t declarations);
    [[noreturn]] void fail_unresolved(const PendingGoto& pending) const;
    [[noreturn]] void fail_limit(const Function& function, const char* what, std::size_t limit) const;

    Tree& tree_;
    const TokenStream& tokens_;
    Environments environments_;
    std::vector<FunctionScope> functions_;
    std::size_t nesting_ = 0;
};

}  // namespace luapp::syntax
