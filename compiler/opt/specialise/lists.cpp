#include "opt/specialise/lists.hpp"

namespace luapp::opt {

NodeId value_at(Builder& builder, GuessPool& pool, const Values& values, std::size_t index) {
    if (index < values.fixed.size()) return values.fixed[index];
    if (values.tail == ir::Tail::none) return builder.nil();
    index -= values.fixed.size();
    const Knowledge known{.guess = values.tail_guess.at(pool, index)};
    if (values.tail == ir::Tail::varargs)
        return builder.emit(Op::vararg, {builder.integer(index + 1)}, known);
    if (index == 0) return builder.emit(Op::first_result, {values.results}, known);
    return builder.emit(Op::later_result, {values.results, builder.integer(index)}, known);
}

NodeId pack(Builder& builder, const Values& values) {
    if (values.tail == ir::Tail::none) return builder.emit(Op::packed, values.fixed);
    if (values.tail == ir::Tail::results && values.fixed.empty()) return values.results;
    builder.link_frame();
    return builder.emit(Op::packed_list, list_inputs(builder, {}, values));
}

std::vector<NodeId> list_inputs(Builder& builder, std::vector<NodeId> head, const Values& values) {
    head.insert(head.begin(), builder.literal(values.tail));
    head.insert(head.end(), values.fixed.begin(), values.fixed.end());
    head.push_back(values.tail == ir::Tail::results ? builder.emit(Op::parked, {values.results})
                                                    : builder.nil());
    return head;
}

}  // namespace luapp::opt
