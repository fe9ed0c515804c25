// The instructions that make cells, closures and tables, all of which start out virtual.
#include "ir/registers.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"
#include "ssa/shapes.hpp"

namespace luapp::opt {
namespace {

/// As many as `give_list` takes.
constexpr std::size_t most_virtual_elements = 16;

NodeId add_object(const Translation& here, Virtual object, const Knowledge& knowledge) {
    object.origin = here.attempt.hints.key(here.code.scope, here.code.pc());
    return here.builder.add_virtual(std::move(object), knowledge);
}

/// Lowering sees to it that the operand is one.
NodeId operand_of_type(const Translation& here, TypeSet type) {
    const NodeId node = here.code.value(here.instruction.a);
    here.builder.narrow(node, type);
    return node;
}

/// Only the debug library can change a variable that starts as a constant and is never assigned.
NodeId as_first_assigned(const Translation& here, NodeId value) {
    const ir::Operand cell = here.instruction.a;
    if (cell.kind != ir::Operand::Kind::upvalue) return value;
    const std::optional<ir::Constant>& first = here.code.scope.function().upvalues[cell.index].known_constant;
    if (!first || std::holds_alternative<ir::Nil>(*first)) return value;
    const NodeId constant = here.builder.constant(*first);
    here.frames.guard(here.builder.emit(Op::identical, {value, constant}));
    return constant;
}

}  // namespace

void translate_new_cell(Translator& code) {
    const Translation here{code};
    code.finish(add_object(here, Virtual::cell(code.value(here.instruction.a)),
                           {types::cell, here.guesses.made(types::cell)}));
}

void translate_get_cell(Translator& code) {
    const Translation here{code};
    const NodeId cell = operand_of_type(here, types::cell);
    if (Virtual* object = here.builder.virtual_of(cell)) return code.finish(object->value());

    const NodeId value = here.builder.emit(
        Op::cell_value, {cell}, Knowledge{.guess = here.guesses.contents(here.builder.guess(cell))});
    code.finish(as_first_assigned(here, value));
}

void translate_set_cell(Translator& code) {
    const Translation here{code};
    Builder& builder = here.builder;
    const NodeId cell = operand_of_type(here, types::cell);
    const NodeId value = code.value(here.instruction.b);
    if (Virtual* object = builder.virtual_of(cell); object != nullptr && !builder.contains(value, cell)) {
        object->value() = value;
        return code.next();
    }
    builder.emit(Op::set_cell_value, {cell, value});
    here.barrier(cell, value);
    builder.remember({Op::cell_value, {builder.resolve(cell)}}, builder.resolve(value));
    code.next();
}

void translate_closure(Translator& code) {
    const Translation here{code};
    const ssa::FunctionRef inner{code.scope.ref.module, static_cast<ir::FunctionId>(here.instruction.index)};
    const Virtual* parent = here.builder.virtual_of(code.closure());
    const NodeId relative = parent != nullptr ? parent->relative() : code.closure();
    std::vector<NodeId> upvalues;
    for (const ir::Upvalue& upvalue : function_at(here.attempt.program, inner).upvalues) {
        upvalues.push_back(upvalue.source == operand_of(here.instruction.dst) ? no_node
                                                                              : code.value(upvalue.source));
    }
    const ObjectId function = here.attempt.guesses.of(inner).object;
    code.finish(add_object(here, Virtual::closure(here.builder.literal(inner), relative, upvalues),
                           {types::function, here.pool.of(function), no_node, function}));
}

void translate_new_table(Translator& code) {
    const Translation here{code};
    Builder& builder = here.builder;
    const ir::Constructor& constructor = code.scope.function().constructors[here.instruction.index];
    const auto [shape, fixed] = here.guesses.layout();
    const NodeId layout = builder.literal(shape);
    Virtual object = Virtual::table(layout, shape.size(), builder.nil());
    if (fixed)
        object.learning = {builder.literal(ssa::LearningSite{code.scope.ref, here.instruction.index}),
                           *fixed};
    const NodeId table = add_object(
        here, std::move(object), {types::table, here.guesses.made(types::table), fixed ? no_node : layout});
    const std::size_t other_keys = ssa::keys_without_slots(constructor);
    if (other_keys != 0 || constructor.list_size > most_virtual_elements) {
        builder.emit(Op::give_room,
                     {table, builder.integer(constructor.list_size), builder.integer(other_keys)});
    }
    code.finish(table);
}

void translate_data_table(Translator& code) {
    const Translation here{code};
    const NodeId data = here.builder.literal(static_cast<ir::DataTableId>(here.instruction.index));
    code.finish(here.frames.call_out(Op::data_table, {data},
                                     Knowledge{types::table, here.guesses.made(types::table)}));
}

void translate_init_list(Translator& code) {
    const Translation here{code};
    Builder& builder = here.builder;
    const NodeId table = operand_of_type(here, types::table);
    const Values items = code.list(here.instruction.first);
    Virtual* object = builder.virtual_of(table);
    if (object != nullptr && here.instruction.index == 1 && items.tail == ir::Tail::none &&
        items.fixed.size() <= most_virtual_elements) {
        object->append(items.fixed);
        return code.next();
    }
    builder.link_frame();
    std::vector inputs = list_inputs(builder, {}, items);
    inputs.insert(inputs.begin(), {table, builder.integer(here.instruction.index)});
    builder.emit(Op::append_list, inputs);
    code.next();
}

}  // namespace luapp::opt
