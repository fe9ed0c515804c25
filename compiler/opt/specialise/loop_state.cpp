#include "opt/specialise/loop_state.hpp"

#include "tuning.hpp"

namespace luapp::opt {
namespace {

void recover_numeric_state(const LoopState& loop, const Loop& extent) {
    const NodeId counter = loop.get(numeric::counter);
    const TypeSet kind = loop.seems_either_kind(counter)    ? types::number
                         : loop.seems(counter, types::real) ? types::real
                                                            : types::integer;
    loop.frames.expect(counter, kind);
    loop.settle_kind();
    // The step is loaded last, and `for_prepare` stands between that and the body.
    const ir::Function& function = loop.code.scope.function();
    const auto prepare = static_cast<ir::Pc>(ir::index_of(extent.header) - 1);
    const ir::Instruction& load = function.code[ir::index_of(prepare) - 1];
    const bool is_constant = function.at(prepare).op == ir::Opcode::for_prepare &&
                             !loop.code.scope.flow.is_target(prepare) && load.op == ir::Opcode::move &&
                             load.a.kind == ir::Operand::Kind::constant &&
                             load.dst == function.at(prepare).first + numeric::step;
    if (is_constant && kind.is_single() && loop.builder.is(loop.code.value(load.a), kind))
        loop.set(numeric::step, loop.code.value(load.a));
}

void recover_generic_state(const LoopState& loop) {
    if (!loop.is_builtin(loop.get(generic::iterator), rt::Builtin::base_next))
        return loop.frames.expect(loop.get(generic::cursor), types::nil);
    loop.frames.expect(loop.get(generic::cursor), types::integer);
    loop.builder.narrow(loop.get(generic::state), types::table);
}

/// A small constant, a length, a counter between those, or a sum of them.
bool is_modest(Attempt& attempt, NodeId number, int depth = 0) {
    Builder& builder = attempt.builder;
    if (attempt.modest_counters.contains(number)) return true;
    if (const std::optional<std::int64_t> known = builder.constant_of<std::int64_t>(number))
        return *known >= -tuning::most_unpolled_rounds && *known <= tuning::most_unpolled_rounds;
    const ssa::Node& source = builder.graph().at(number);
    if (source.op == Op::array_length || source.op == Op::string_length || source.op == Op::vararg_count)
        return true;
    return (source.op == Op::add || source.op == Op::subtract) && depth < 2 &&
           is_modest(attempt, source.inputs[0].node, depth + 1) &&
           is_modest(attempt, source.inputs[1].node, depth + 1);
}

/// A `goto` can lead to the top of a numeric `for` without counting.
bool has_other_ways_round(const ir::Function& function, const Loop& loop) {
    for (ir::Pc pc = loop.header; pc < loop.last; pc = pc + 1) {
        if (has_effect(function.at(pc).op, ir::effect::jumps) && function.at(pc).target == loop.header)
            return true;
    }
    return false;
}

}  // namespace

LoopExtent extent_of(Translator& code, const Loop& loop) {
    Builder& builder = code.attempt.builder;
    const ir::Function& function = code.scope.function();
    if (const ir::Instruction& top = function.at(loop.header); top.op == ir::Opcode::each_next) {
        const LoopState state{code, top.first};
        const ObjectId list_iterator = code.attempt.guesses.object_of(rt::Builtin::ipairs_iterator);
        return {.is_bounded = builder.is(state.get(generic::cursor), types::integer),
                .follows_list = builder.knowledge(state.get(generic::iterator)).identity == list_iterator};
    }
    const ir::Instruction& bottom = function.at(loop.last);
    if (bottom.op != ir::Opcode::for_next || has_other_ways_round(function, loop)) return {};
    const LoopState state{code, bottom.first};
    if (!builder.is(state.get(numeric::counter), types::integer)) return {};
    const std::int64_t step = builder.constant_of<std::int64_t>(state.get(numeric::step)).value_or(0);
    const Range start = state.range(numeric::counter);
    const Range limit = state.range(numeric::limit);
    return {.is_bounded = is_modest(code.attempt, state.get(numeric::counter)) &&
                          is_modest(code.attempt, state.get(numeric::limit)),
            .is_counted = step == 1 || step == -1,
            .may_count_from_zero =
                step == 1 && builder.constant_of<std::int64_t>(state.get(numeric::counter)).value_or(0) <= 0,
            .counter = Range{step > 0 ? start.least : std::min(start.least, limit.least),
                             step < 0 ? start.most : std::max(start.most, limit.most)}
                           .within(rt::largest_counter)};
}

NodeId share_counter(Translator& code, const Loop& loop) {
    const ir::Instruction& bottom = code.scope.function().at(loop.last);
    if (bottom.op != ir::Opcode::for_next || has_other_ways_round(code.scope.function(), loop))
        return no_node;
    const LoopState state{code, bottom.first};
    if (code.scope.flow.live(loop.header)[ir::index_of(bottom.first) + numeric::variable])
        state.count(state.get(numeric::counter));
    return state.get(numeric::counter);
}

void bet_on_counting(Translator& code, const Loop& loop) {
    const ir::Instruction& bottom = code.scope.function().at(loop.last);
    if (bottom.op != ir::Opcode::for_next) return;
    const LoopState state{code, bottom.first};
    const NodeId counter = state.get(numeric::counter);
    if (state.builder.types(counter) == types::number)
        state.bet_on_kind(counter, state.builder.guess(counter).likelier_number());
    state.settle_kind();
}

NodeId is_past_first_key(Translator& code, const Loop& loop) {
    const LoopState state{code, code.scope.function().at(loop.last).first};
    return state.builder.negation(
        state.builder.emit(Op::equal, {state.get(numeric::counter), state.builder.integer(1)}));
}

NodeId begin_strip(Translator& code, const Loop& loop) {
    const LoopState state{code, code.scope.function().at(loop.last).first};
    return state.builder.emit(Op::last_in_strip, {state.get(numeric::counter), state.get(numeric::limit),
                                                  state.get(numeric::step)});
}

void recover_loop_state(Translator& code, const Loop& loop) {
    const ir::Instruction& top = code.scope.function().at(loop.header);
    const ir::Instruction& bottom = code.scope.function().at(loop.last);
    if (bottom.op == ir::Opcode::for_next) recover_numeric_state({code, bottom.first}, loop);
    if (top.op == ir::Opcode::each_next) recover_generic_state({code, top.first});
}

}  // namespace luapp::opt
