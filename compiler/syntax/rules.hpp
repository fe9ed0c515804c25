// What lets PEGTL's combinators run over tokens: an input that never rewinds, and rules for terminals and
// actions. Only parser.cpp includes this.
//
// A rule fails only on its first token, before it has consumed anything or run an action; later it raises an
// error instead. So nothing is ever parsed twice, and no action needs undoing.
#pragma once

#include <tao/pegtl/rules.hpp>

#include "syntax/message.hpp"
#include "syntax/statement_builder.hpp"

namespace luapp::syntax::rules {

using tao::pegtl::apply_mode;
using tao::pegtl::rewind_mode;

struct Input {
    struct Marker {
        static constexpr rewind_mode next_rewind_mode = rewind_mode::dontcare;
        bool operator()(bool matched) const { return matched; }
    };

    Input(std::string_view source, const Dialect& dialect, Environments environments)
        : tokens(source, dialect), scopes(tree, tokens, environments) {}

    template <rewind_mode>
    Marker mark() const {
        return {};
    }

    template <typename Result>
    Result run(Result (ExpressionBuilder::*action)()) {
        return (expressions.*action)();
    }
    template <typename Result>
    Result run(Result (StatementBuilder::*action)()) {
        return (statements.*action)();
    }

    Tree tree;
    TokenStream tokens;
    Scopes scopes;
    ExpressionBuilder expressions{tree, tokens, scopes};
    StatementBuilder statements{tree, tokens, scopes, expressions};
};

template <typename>
struct NoAction {};

/// PEGTL's own control spends several stack frames on each rule in an unoptimised build.
template <typename Rule>
struct Direct {
    template <apply_mode, rewind_mode, template <typename...> class, template <typename...> class>
    static bool match(Input& input) {
        if constexpr (requires { Rule::accept(input); }) {
            return Rule::accept(input);
        } else {
            return Rule::template match<apply_mode::action, rewind_mode::dontcare, NoAction, Direct>(input);
        }
    }
};

template <typename Rule>
bool match(Input& input) {
    return Direct<Rule>::template match<apply_mode::action, rewind_mode::dontcare, NoAction, Direct>(input);
}

/// Looks at the current token without consuming it.
template <TokenKind... kinds>
struct before {
    static bool accept(Input& input) { return ((input.tokens.current().kind == kinds) || ...); }
};

template <TokenKind... kinds>
struct not_before {
    static bool accept(Input& input) { return !before<kinds...>::accept(input); }
};

/// Looks at the token after the current one.
template <TokenKind... kinds>
struct followed_by {
    static bool accept(Input& input) { return ((input.tokens.peek().kind == kinds) || ...); }
};

/// Looks for a name that is a keyword only here.
template <Message word>
struct before_word {
    static bool accept(Input& input) { return input.tokens.current().text == word.text; }
};

template <TokenKind... kinds>
struct token {
    static bool accept(Input& input) {
        if (!before<kinds...>::accept(input)) return false;
        input.tokens.advance();
        return true;
    }
};

template <TokenKind kind>
struct expect {
    static bool accept(Input& input) {
        input.tokens.expect(kind);
        return true;
    }
};

/// An error about a missing `closer` names the line of the `opener`.
template <TokenKind opener, TokenKind closer, typename... Rules>
struct enclosed {
    static bool accept(Input& input) {
        const Line line = input.tokens.line();
        if (!token<opener>::accept(input)) return false;
        (match<Rules>(input), ...);
        input.tokens.expect_closing(closer, opener, line);
        return true;
    }
};

template <bool (Dialect::*rule)() const>
struct when {
    static bool accept(Input& input) { return (input.tokens.dialect().*rule)(); }
};

template <bool (Dialect::*rule)() const>
struct unless {
    static bool accept(Input& input) { return !when<rule>::accept(input); }
};

template <Message message>
struct reject {
    [[noreturn]] static bool accept(Input& input) { input.tokens.fail(message.text); }
};

/// Runs a member of a builder. One that returns a value decides whether the rule matches.
template <auto action>
struct act {
    static bool accept(Input& input) {
        if constexpr (std::is_void_v<decltype(input.run(action))>) {
            input.run(action);
            return true;
        } else {
            return input.run(action);
        }
    }
};

}  // namespace luapp::syntax::rules
