#include "emit/representations.hpp"

#include <bit>

#include <fmt/format.h>

namespace luapp::emit {
namespace {

namespace types = ir::types;
using fmt::format;
using ir::TypeSet;
using ssa::Rep;

/// The value in the most compact representation that its types allow.
Typed narrowed(const Typed& value) {
    const Rep rep = ssa::rep_for(value.types);
    const auto as = [&](std::string text) { return Typed{std::move(text), rep, value.types}; };
    if (value.types == types::nil) return as("nullptr");
    if (rep == Rep::boolean && value.types.is_single())
        return as(value.types == types::true_value ? "true" : "false");
    if (rep == value.rep) return value;
    if (value.rep == Rep::number) return as(value.text + (rep == Rep::integer ? ".integer" : ".real"));
    switch (rep) {
        case Rep::integer: return as(value.text + ".integer()");
        case Rep::real: return as(value.text + ".real()");
        case Rep::number: return as(format("number_of({})", value.text));
        case Rep::boolean: return as(value.text + ".is_truthy()");
        case Rep::string: return as(value.text + ".string()");
        case Rep::table: return as(value.text + ".table()");
        case Rep::function: return as(value.text + ".function()");
        case Rep::cell: return as(value.text + ".cell()");
        default: return value;
    }
}

std::string boxed(const Typed& value) {
    if (value.types == types::nil) return "nil";
    switch (value.rep) {
        case Rep::value: return value.text;
        case Rep::integer: return format("integer({})", value.text);
        case Rep::real: return format("real({})", value.text);
        case Rep::boolean: return format("boolean({})", value.text);
        default:
            return format("{}({})", value.types.meets(types::nil) ? "table_or_nil" : "value_of", value.text);
    }
}

std::string tag_test(const std::string& value, TypeSet type) {
    constexpr std::string_view tags[] = {"nil",      "false_value",    "true_value", "integer",
                                         "real",     "light_userdata", "string",     "table",
                                         "function", "userdata",       "thread",     "cell"};
    return format("{}.tag == Tag::{}", value, tags[std::countr_zero(type.bits())]);
}

}  // namespace

std::string_view type_name(Rep rep) {
    switch (rep) {
        case Rep::integer: return "Integer";
        case Rep::real: return "double";
        case Rep::number: return "Number";
        case Rep::boolean: return "bool";
        case Rep::string: return "String*";
        case Rep::table: return "Table*";
        case Rep::function: return "Function*";
        case Rep::cell: return "Cell*";
        case Rep::results: return "Results";
        case Rep::caller: return "Caller";
        case Rep::block: return "void*";
        default: return "Value";
    }
}

std::string convert(const Typed& value, Rep wanted) {
    // A single type is spelt out, so that the C++ compiler need not keep the tag.
    if (value.rep == wanted && !value.types.is_single()) return value.text;
    const Typed narrow = narrowed(value);
    if (wanted == Rep::value) return boxed(narrow);
    if (wanted == narrow.rep) return narrow.text;
    if (wanted == Rep::number) return format("number_of({})", narrow.text);
    return narrow.rep == Rep::number ? narrow.text + ".real" : format("static_cast<double>({})", narrow.text);
}

std::string type_test(const Typed& value, TypeSet among) {
    const TypeSet yes = value.types & among;
    const TypeSet no = value.types - among;
    if (value.rep == Rep::number) return (yes == types::integer ? "" : "!") + value.text + ".is_integer";
    if (value.rep == Rep::boolean) return (yes == types::true_value ? "" : "!") + value.text;
    if (value.rep == Rep::table) return value.text + (yes == types::nil ? " == nullptr" : " != nullptr");
    if (yes.is_single()) return tag_test(value.text, yes);
    if (no.is_single()) return format("!({})", tag_test(value.text, no));
    if (yes == types::number) return value.text + ".is_number()";
    if (no == types::falsy) return value.text + ".is_truthy()";
    if (yes == types::falsy) return '!' + value.text + ".is_truthy()";
    return format("has_tag_in({}, {:#x})", value.text, yes.bits());
}

}  // namespace luapp::emit
