// The instructions that make cells, closures and tables, all of which start out virtual.
#include "ir/registers.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"
#include "ssa/shapes.hpp"

namespace luapp::opt {
namespace {

/// As many as `give_list` takes.
constexpr std::size_t most_virtual_elements = 16;

Guess guess_at_allocation(const Step& step, TypeSet type) {
    const std::map<ir::Pc, ObjectId>& allocations = step.code.scope.guesses.allocations;
    const auto made = allocations.find(step.code.pc());
    return made != allocations.end() ? step.pool.of(made->second) : step.pool.of(type);
}

NodeId add_object(const Step& step, Virtual::Kind kind, NodeId layout, std::vector<NodeId> parts,
                  const Knowledge& knowledge) {
    if (step.pass.guesses.observes_collection) step.builder.emit(Op::tick);
    return step.builder.add_virtual(
        {kind, step.pass.hints.key(step.code.scope, step.code.pc()), layout, std::move(parts)}, knowledge);
}

/// Lowering sees to it that the operand is one.
NodeId operand_of_type(const Step& step, TypeSet type) {
    const NodeId node = step.code.value(step.instruction.a);
    step.builder.narrow(node, type);
    return node;
}

}  // namespace

void translate_new_cell(Translator& code) {
    const Step step{code};
    code.finish(add_object(step, Virtual::Kind::cell, no_node, {code.value(step.instruction.a)},
                           {types::cell, guess_at_allocation(step, types::cell)}));
}

void translate_get_cell(Translator& code) {
    const Step step{code};
    const NodeId cell = operand_of_type(step, types::cell);
    if (const Virtual* object = step.builder.virtual_of(cell)) return code.finish(object->parts.front());
    Guess contents;
    for (const ObjectId object : step.builder.guess(cell).objects())
        contents = step.pool.join(contents, step.world.at(object).elements.contents);
    code.finish(step.builder.emit(Op::cell_value, {cell}, Knowledge{.guess = contents}));
}

void translate_set_cell(Translator& code) {
    const Step step{code};
    Builder& builder = step.builder;
    const NodeId cell = operand_of_type(step, types::cell);
    const NodeId value = code.value(step.instruction.b);
    if (Virtual* object = builder.virtual_of(cell); object != nullptr && !builder.contains(value, cell)) {
        object->parts.front() = value;
        return code.next();
    }
    builder.emit(Op::set_cell_value, {cell, value});
    step.barrier(cell, value);
    builder.remember({Op::cell_value, {builder.resolve(cell)}}, builder.resolve(value));
    code.next();
}

void translate_closure(Translator& code) {
    const Step step{code};
    const ssa::FunctionRef inner{code.scope.ref.module, static_cast<ir::FunctionId>(step.instruction.index)};
    const Virtual* parent = step.builder.virtual_of(code.closure());
    std::vector parts{parent != nullptr ? parent->parts.front() : code.closure()};
    for (const ir::Upvalue& upvalue : function_at(step.pass.guesses.program, inner).upvalues) {
        parts.push_back(upvalue.source == operand_of(step.instruction.dst) ? no_node
                                                                           : code.value(upvalue.source));
    }
    const ObjectId function = step.pass.guesses.of(inner).object;
    code.finish(add_object(step, Virtual::Kind::closure, step.builder.literal(inner), parts,
                           {types::function, step.pool.of(function), no_node, function}));
}

void translate_new_table(Translator& code) {
    const Step step{code};
    Builder& builder = step.builder;
    const ir::Constructor& constructor = code.scope.function().constructors[step.instruction.index];
    const ssa::Shape shape = predicted_shape(step.pass.guesses, code.scope.ref, code.pc());
    const NodeId layout = builder.literal(shape);
    const NodeId table =
        add_object(step, Virtual::Kind::table, layout, std::vector(1 + shape.size(), builder.nil()),
                   {types::table, guess_at_allocation(step, types::table), layout});
    const std::size_t other_keys =
        constructor.other_keys + constructor.field_names.size() - shape_of(constructor).size();
    if (other_keys != 0 || constructor.list_size > most_virtual_elements) {
        builder.emit(Op::give_room,
                     {table, builder.integer(constructor.list_size), builder.integer(other_keys)});
    }
    code.finish(table);
}

void translate_data_table(Translator& code) {
    const Step step{code};
    const NodeId data = step.builder.literal(static_cast<ir::DataTableId>(step.instruction.index));
    code.finish(step.frames.call_out(Op::data_table, {data},
                                     Knowledge{types::table, guess_at_allocation(step, types::table)}));
}

void translate_init_list(Translator& code) {
    const Step step{code};
    Builder& builder = step.builder;
    const NodeId table = operand_of_type(step, types::table);
    const Values items = code.list(step.instruction.first);
    Virtual* object = builder.virtual_of(table);
    if (object != nullptr && step.instruction.index == 1 && items.tail == ir::Tail::none &&
        items.fixed.size() <= most_virtual_elements) {
        object->parts.insert(object->parts.end(), items.fixed.begin(), items.fixed.end());
        return code.next();
    }
    link_frame(builder);
    std::vector inputs = list_inputs(builder, {}, items);
    inputs.insert(inputs.begin(), {table, builder.integer(step.instruction.index)});
    builder.emit(Op::append_list, inputs);
    code.next();
}

}  // namespace luapp::opt
