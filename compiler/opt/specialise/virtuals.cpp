// Objects that are made only where they escape. They never form a cycle.
#include <algorithm>

#include "opt/specialise/builder.hpp"

namespace luapp::opt {

NodeId Builder::add_virtual(Virtual object, const Knowledge& knowledge) {
    const NodeId node = add_node({.op = Op::virtual_object}, knowledge);
    path.virtuals.emplace(node, std::move(object));
    return node;
}

Virtual* Builder::virtual_of(NodeId node) {
    if (graph_.at(node).op != Op::virtual_object) return nullptr;
    Virtual& object = path.virtuals.at(node);
    return object.real == no_node ? &object : nullptr;
}

NodeId Builder::resolve(NodeId node) const {
    if (graph_.at(node).op != Op::virtual_object) return node;
    const NodeId real = path.virtuals.at(node).real;
    return real != no_node ? real : node;
}

bool Builder::contains(NodeId whole, NodeId part) {
    const Virtual* object = virtual_of(whole);
    return whole == part ||
           (object != nullptr && std::any_of(object->parts.begin(), object->parts.end(),
                                             [&](NodeId inner) { return contains(inner, part); }));
}

NodeId Builder::real(NodeId node) {
    Virtual* object = virtual_of(node);
    if (object == nullptr) return resolve(node);
    const Knowledge known = knowledge(node);
    switch (object->kind) {
        case Virtual::Kind::table: return object->real = make_table(*object, known);
        case Virtual::Kind::closure: return object->real = make_closure(*object, known);
        case Virtual::Kind::cell: break;
    }
    object->real = emit(Op::make_cell, object->parts, known);
    remember({Op::cell_value, {object->real}}, resolve(object->parts[0]));
    return object->real;
}

NodeId Builder::make_table(const Virtual& table, const Knowledge& knowledge) {
    const ssa::Shape shape = shape_at(table.layout);
    const auto first_element = table.parts.begin() + 1 + std::ssize(shape);
    std::vector inputs{table.layout};
    inputs.insert(inputs.end(), table.parts.begin(), first_element);
    const NodeId made = emit(Op::make_table, inputs, knowledge);
    if (first_element != table.parts.end()) {
        inputs = {made};
        inputs.insert(inputs.end(), first_element, table.parts.end());
        emit(Op::give_list, inputs);
    }
    remember({Op::metatable, {made}}, resolve(table.parts[0]));
    for (std::size_t i = 0; i < shape.size(); ++i)
        remember({Op::own_field, {made, constant(shape[i])}}, resolve(table.parts[1 + i]));
    return made;
}

NodeId Builder::make_closure(const Virtual& closure, const Knowledge& knowledge) {
    std::vector inputs = closure.parts;
    std::replace(inputs.begin(), inputs.end(), no_node, nil());
    inputs.insert(inputs.begin() + 1, closure.layout);
    const NodeId made = emit(Op::make_closure, inputs, knowledge);
    for (std::size_t i = 1; i < closure.parts.size(); ++i) {
        if (closure.parts[i] == no_node) emit(Op::capture_itself, {made, integer(i - 1)});
    }
    return made;
}

}  // namespace luapp::opt
