// What error messages call the value of an expression. Lua finds these names in its bytecode, which explains
// the odd ones.
#include "ir/value_names.hpp"

#include "ir/last_operand.hpp"

namespace luapp::ir {
namespace {

using Kind = ValueName::Kind;

constexpr std::int64_t largest_named_integer = 255;

ValueName constant_name(const Constant& value) {
    const auto* text = std::get_if<std::string>(&value);
    return text ? ValueName{Kind::constant, *text} : ValueName{};
}

bool is_environment(const ValueName& name, const Dialect& dialect) {
    return (name.kind == Kind::local || name.kind == Kind::upvalue) &&
           name.text == dialect.environment_name();
}

}  // namespace

ValueName value_name(const syntax::VariableUse& use) {
    if (use.variable->is_folded) return constant_name(use.variable->initial_constant.value_or(Nil{}));
    return {use.upvalue ? Kind::upvalue : Kind::local, use.variable->name};
}

ValueName value_name(const ValueName& object, const syntax::Suffix& suffix, const Dialect& dialect) {
    if (suffix.kind != syntax::Suffix::Kind::index) return {};
    const auto* integer = std::get_if<std::int64_t>(constant_of(*suffix.key));
    if (integer && *integer >= 0 && *integer <= largest_named_integer && dialect.names_integer_keys()) {
        return {Kind::field, "integer index"};
    }
    const std::string* key = string_of(*suffix.key);
    if (!key && !dialect.names_computed_keys()) return {};
    return {is_environment(object, dialect) ? Kind::global : Kind::field, key ? *key : "?"};
}

ValueName value_name(const syntax::Expression& expression, const Dialect& dialect) {
    const syntax::Expression& inner = without_parentheses(expression);
    if (const auto* literal = as<syntax::Literal>(inner))
        return dialect.names_constants() ? constant_name(literal->value) : ValueName{};
    if (const auto* use = as<syntax::VariableUse>(inner)) return value_name(*use);
    if (const auto* global = as<syntax::Global>(inner)) return {Kind::global, global->name};
    if (const auto* chain = as<syntax::Chain>(inner); chain && chain->is_logical()) {
        const syntax::Expression* lender = operand_that_lends_its_name(*chain, dialect);
        return lender ? value_name(*lender, dialect) : ValueName{};
    }
    const auto* suffixed = as<syntax::Suffixed>(inner);
    if (!suffixed) return {};
    const ValueName object =
        suffixed->suffixes.size() == 1 ? value_name(*suffixed->primary, dialect) : ValueName{};
    return value_name(object, suffixed->suffixes.back(), dialect);
}

}  // namespace luapp::ir
