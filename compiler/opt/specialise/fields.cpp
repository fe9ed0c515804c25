#include "opt/specialise/fields.hpp"

#include <algorithm>

#include <luapp/objects.hpp>

namespace luapp::opt {
namespace {

/// Null unless all the tables have it.
const ssa::Shape* only_shape(const Translation& here, Guess tables) {
    if (tables.has_strangers(types::table) || tables.objects().empty()) return nullptr;
    const std::optional<ssa::Shape>& first = here.origin(tables.objects().front()).shape;
    const auto agrees = [&](ObjectId table) {
        return here.origin(table).shape == first && !here.origin(table).fixed_keys;
    };
    return first && std::all_of(tables.objects().begin(), tables.objects().end(), agrees) ? &*first : nullptr;
}

/// The slot that the field has in all of the tables that have one for it.
FieldPlace agreed_slot(const Translation& here, std::span<const ObjectId> tables, const std::string& name) {
    std::set<std::size_t> slots;
    bool is_optional = false;
    for (const ObjectId table : tables) {
        const std::optional<ssa::Shape>& shape = here.origin(table).shape;
        const std::optional<std::size_t> slot = shape ? slot_in(*shape, name) : std::nullopt;
        if (slot) slots.insert(*slot);
        is_optional |= !slot || *slot >= here.origin(table).fixed_keys.value_or(SIZE_MAX);
    }
    if (is_optional || slots.size() != 1 || *slots.begin() >= rt::Shape::min_readable_keys) return {};
    return {FieldPlace::Kind::likely_slot, *slots.begin()};
}

}  // namespace

std::optional<std::size_t> slot_in(const ssa::Shape& shape, const std::string& name) {
    const auto found = std::find(shape.begin(), shape.end(), name);
    return found != shape.end() ? std::optional{static_cast<std::size_t>(found - shape.begin())}
                                : std::nullopt;
}

FieldPlace locate_field(const Translation& here, NodeId table, const std::string& name) {
    Builder& builder = here.builder;
    const Guess tables = here.pool.only(builder.guess(table), types::table);
    const ssa::Shape* expected = only_shape(here, tables);
    if (builder.knowledge(table).shape == no_node && expected != nullptr && !expected->empty()) {
        here.frames.guard(builder.emit(Op::has_shape, {table, builder.literal(*expected)}));
    }
    if (const NodeId shape = builder.knowledge(table).shape; shape != no_node) {
        const std::optional<std::size_t> slot = slot_in(builder.shape_at(shape), name);
        return {slot ? FieldPlace::Kind::slot : FieldPlace::Kind::no_slot, slot.value_or(0)};
    }
    if (tables.objects().size() == 1 && here.origin(tables.objects().front()).builtin != rt::Builtin::none)
        return {FieldPlace::Kind::global};
    return tables.has_strangers(types::table) ? FieldPlace{} : agreed_slot(here, tables.objects(), name);
}

NodeId unboxed_forms(const Translation& here, NodeId table, TypeSet among) {
    const Guess elements = here.guesses.raw_value(here.builder.guess(table), here.pool.of(types::integer));
    // Of the lists that nothing is known about, the unboxed ones mostly hold integers.
    const TypeSet likely = (elements.types() | (elements.is_unknown() ? types::integer : TypeSet{})) & among;
    const bool is_sharp =
        !elements.is_unknown() && elements.types().within(types::number | types::boolean | types::nil);
    rt::UnboxedSet forms = rt::unboxed::none;
    if (likely.meets(types::integer)) forms |= rt::unboxed::integers;
    if (likely.meets(types::real)) forms |= rt::unboxed::reals;
    if (likely.meets(types::boolean) && is_sharp) forms |= rt::unboxed::booleans;
    return here.builder.integer(is_sharp || here.attempt.loop_depth > 0 ? forms : rt::unboxed::none);
}

}  // namespace luapp::opt
