#include "opt/specialise/translation.hpp"

#include "opt/specialise/fields.hpp"

namespace luapp::opt {

void Translation::expect_number(Detour& detour, NodeId value) const {
    const TypeSet likely = builder.likely(value) & types::number;
    if (likely == types::number) bet_on_kind(value, builder.guess(value).likelier_number());
    detour.expect(value, likely.empty() ? types::number : likely);
}

void Translation::bet_on_kind(NodeId number, TypeSet kind) const {
    if (builder.guess(number).is_unknown() && !builder.guess(number).types().meets(kind)) return;
    ++attempt.number_chances;
    if (frames.can_bet()) frames.bet(builder.has_type(number, kind));
}

NodeId Translation::as_key(NodeId key) const {
    const TypeSet likely = builder.likely(key) - types::nil;
    if (!likely.is_only(types::number)) return key;
    if (likely == types::number) bet_on_kind(key, builder.guess(key).likelier_number());
    frames.expect(key, likely);
    if (builder.is(key, types::integer) || !frames.can_bet()) return key;
    frames.bet(builder.emit(Op::is_integral, {key}));
    return builder.emit(Op::whole_part, {key});
}

NodeId Translation::as_integer(Detour& detour, NodeId value) const {
    const bool truncates = !dialect().has_integers();
    // Of a value that is unknown, it is the one kind of number that is worth code.
    builder.guess(value).is_unknown() && !truncates ? detour.expect(value, types::integer)
                                                    : expect_number(detour, value);
    if (builder.is(value, types::integer)) return value;
    detour.require(builder.emit(truncates ? Op::fits_integer : Op::is_integral, {value}));
    return builder.emit(Op::whole_part, {value});
}

NodeId Translation::metatable_of(NodeId table) const {
    if (Virtual* object = builder.virtual_of(table)) return builder.resolve(object->metatable());
    const Guess guess = pool.join(guesses.metatables(builder.guess(table)), pool.of(types::nil));
    return builder.emit(Op::metatable, {table}, Knowledge{types::table | types::nil, guess});
}

NodeId Translation::lacks_event(NodeId table, rt::Event event) const {
    const NodeId metatable = metatable_of(table);
    return builder.is(metatable, types::nil)
               ? builder.constant(true)
               : builder.emit(Op::lacks_event, {metatable, builder.literal(event)});
}

NodeId Translation::own_field(NodeId table, const std::string& name, bool is_likely_absent) const {
    if (Virtual* object = builder.virtual_of(table)) {
        const std::optional<std::size_t> slot = slot_in(builder.shape_at(object->layout), name);
        return slot ? builder.resolve(object->slots()[*slot]) : builder.nil();
    }
    const NodeId key = builder.constant(name);
    const Computation load{Op::own_field, {builder.resolve(table), key}};
    if (const NodeId known = builder.recall(load); known != no_node) return known;
    const Knowledge result{.guess =
                               pool.join(guesses.raw_field(builder.guess(table), name), pool.of(types::nil))};
    const FieldPlace place = locate_field(*this, table, name);
    NodeId loaded = no_node;
    switch (place.kind) {
        case FieldPlace::Kind::slot:
            loaded = builder.emit(Op::slot, {table, builder.integer(place.slot)}, result);
            break;
        case FieldPlace::Kind::likely_slot:
            loaded = builder.emit(Op::field_in_slot, {table, key, builder.integer(place.slot)}, result);
            break;
        case FieldPlace::Kind::no_slot: loaded = builder.emit(Op::hashed_field, {table, key}, result); break;
        case FieldPlace::Kind::global: loaded = builder.emit(Op::global_field, {table, key}, result); break;
        case FieldPlace::Kind::unknown:
            loaded =
                builder.emit(is_likely_absent ? Op::unlikely_field : Op::own_field, {table, key}, result);
            break;
    }
    builder.remember(load, loaded);
    return loaded;
}

void Translation::barrier(NodeId holder, NodeId value) const {
    // Constants are roots.
    const bool is_constant = builder.graph().at(value).op == Op::literal;
    if (!is_constant && builder.types(value).meets(types::collectable))
        builder.emit(Op::barrier, {holder, value});
}

}  // namespace luapp::opt
