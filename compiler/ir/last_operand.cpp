// Lua names a value after the instruction that seems to have written it last. For `and` and `or`, that
// depends on the jumps that its compiler would make, which are modelled here.
#include "ir/last_operand.hpp"

#include <algorithm>
#include <optional>

namespace luapp::ir {
namespace {

using syntax::Chain;
using syntax::Expression;

/// The jumps that leave an expression with one outcome. A bare one carries no value, so that a boolean has
/// to be loaded after the last operand.
enum class Jumps : std::uint8_t { none, with_values, some_bare };

/// An expression whose last operand has not been tested yet.
struct Exits {
    Jumps if_true = Jumps::none;
    Jumps if_false = Jumps::none;
    /// The outcome with which a path that takes every jump leaves early, if it does.
    std::optional<bool> early_outcome;
    /// Null for a comparison or a `not`.
    const Expression* last = nullptr;
    std::optional<bool> truth_of_last;

    Jumps& with(bool outcome) { return outcome ? if_true : if_false; }
};

Exits exits_of(const Expression& expression);

Jumps bare(Jumps jumps) { return jumps == Jumps::none ? jumps : Jumps::some_bare; }

std::optional<bool> opposite(std::optional<bool> truth) { return truth ? std::optional(!*truth) : truth; }

Exits negated(const Exits& exits) {
    return {bare(exits.if_false), bare(exits.if_true), opposite(exits.early_outcome), nullptr,
            opposite(exits.truth_of_last)};
}

/// `deciding` is the outcome of the left side that skips the right one.
Exits joined(Exits left, bool deciding, Exits right) {
    const bool is_tested = left.truth_of_last != !deciding;
    const bool has_value = left.last != nullptr || left.truth_of_last.has_value();
    const Jumps test = !is_tested ? Jumps::none : has_value ? Jumps::with_values : Jumps::some_bare;
    right.with(deciding) = std::max({left.with(deciding), test, right.with(deciding)});
    if (left.early_outcome ? *left.early_outcome == deciding : is_tested) right.early_outcome = deciding;
    return right;
}

Exits exits_of(const Chain& chain) {
    Exits exits = exits_of(*chain.first);
    for (const Chain::Link& link : chain.links)
        exits = joined(exits, chain.family == Chain::Family::disjunction, exits_of(*link.operand));
    return exits;
}

Exits exits_of(const Expression& expression) {
    const Expression& inner = without_parentheses(expression);
    if (const auto* unary = as<syntax::Unary>(inner);
        unary && unary->op == syntax::UnaryOperator::logical_not)
        return negated(exits_of(*unary->operand));
    if (const auto* chain = as<Chain>(inner)) {
        if (chain->is_logical()) return exits_of(*chain);
        if (chain->family == Chain::Family::comparison) return {};
    }
    Exits exits;
    exits.last = &inner;
    if (const auto* constant = constant_of(inner)) exits.truth_of_last = syntax::is_truthy(*constant);
    return exits;
}

}  // namespace

const Expression* operand_that_lends_its_name(const Chain& logical, const Dialect& dialect) {
    const Exits exits = exits_of(logical);
    const Jumps jumps = std::max(exits.if_true, exits.if_false);
    if (dialect.naming_takes_every_jump()) return exits.early_outcome ? nullptr : exits.last;
    const Jumps overlooked = dialect.naming_ignores_jumps() ? Jumps::with_values : Jumps::none;
    return jumps <= overlooked ? exits.last : nullptr;
}

}  // namespace luapp::ir
