// Objects that are made only where they escape. They never form a cycle.
#include <algorithm>

#include "opt/specialise/builder.hpp"

namespace luapp::opt {
namespace {

std::vector<NodeId> followed_by(std::vector<NodeId> head, std::span<const NodeId> rest) {
    head.insert(head.end(), rest.begin(), rest.end());
    return head;
}

}  // namespace

NodeId Builder::add_virtual(Virtual object, const Knowledge& knowledge) {
    const NodeId node = add_node({.op = Op::virtual_object}, knowledge);
    path_.virtuals.emplace(node, std::move(object));
    path_.owes_tick = ~SinceHeaders{0};
    return node;
}

void Builder::pay_tick(SinceHeaders since) {
    if ((path_.owes_tick & since) == 0) return;
    emit(Op::tick);
    path_.owes_tick = 0;
}

Virtual* Builder::virtual_of(NodeId node) {
    if (graph_.at(node).op != Op::virtual_object) return nullptr;
    Virtual& object = path_.virtuals.at(node);
    return object.real == no_node ? &object : nullptr;
}

NodeId Builder::resolve(NodeId node) const {
    if (graph_.at(node).op != Op::virtual_object) return node;
    const NodeId real = path_.virtuals.at(node).real;
    return real != no_node ? real : node;
}

bool Builder::contains(NodeId whole, NodeId part) {
    Virtual* object = virtual_of(whole);
    return whole == part || (object != nullptr && std::ranges::any_of(object->parts(), [&](NodeId inner) {
                                 return contains(inner, part);
                             }));
}

NodeId Builder::real(NodeId node) {
    Virtual* object = virtual_of(node);
    if (object == nullptr) return resolve(node);
    path_.owes_tick = 0;
    const Knowledge known = knowledge(node);
    switch (object->kind) {
        case Virtual::Kind::table: return object->real = make_table(*object, known);
        case Virtual::Kind::closure: return object->real = make_closure(*object, known);
        case Virtual::Kind::cell: break;
    }
    object->real = emit(Op::make_cell, {object->value()}, known);
    remember({Op::cell_value, {object->real}}, resolve(object->value()));
    return object->real;
}

NodeId Builder::make_table(Virtual& table, const Knowledge& knowledge) {
    const NodeId made =
        table.learning
            ? make_learnt_table(table, knowledge)
            : emit(Op::make_table, followed_by({table.layout, table.metatable()}, table.slots()), knowledge);
    if (!table.elements().empty()) emit(Op::give_list, followed_by({made}, table.elements()));
    remember({Op::metatable, {made}}, resolve(table.metatable()));
    const ssa::Shape shape = shape_at(table.layout);
    for (std::size_t i = 0; i < shape.size(); ++i)
        remember({Op::own_field, {made, constant(shape[i])}}, resolve(table.slots()[i]));
    return made;
}

NodeId Builder::make_learnt_table(Virtual& table, const Knowledge& knowledge) {
    const auto [site, fixed] = *table.learning;
    const NodeId made =
        emit(Op::make_learnt_table, {table.layout, integer(fixed), table.metatable(), site}, knowledge);
    const ssa::Shape shape = shape_at(table.layout);
    for (std::size_t i = 0; i < shape.size(); ++i) {
        const NodeId value = table.slots()[i];
        if (is(value, types::nil)) continue;
        i < fixed ? emit(Op::give_slot, {made, integer(i), value})
                  : emit(Op::give_field, {made, constant(shape[i]), value});
    }
    return made;
}

NodeId Builder::make_closure(Virtual& closure, const Knowledge& knowledge) {
    std::vector inputs = followed_by({closure.relative(), closure.layout}, closure.upvalues());
    std::replace(inputs.begin(), inputs.end(), no_node, nil());
    const NodeId made = emit(Op::make_closure, inputs, knowledge);
    for (std::size_t i = 0; i < closure.upvalues().size(); ++i) {
        if (closure.upvalues()[i] == no_node) emit(Op::capture_itself, {made, integer(i)});
    }
    return made;
}

}  // namespace luapp::opt
