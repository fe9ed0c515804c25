#include "opt/specialise/translator.hpp"

#include "ir/registers.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"
#include "opt/specialise/loop_header.hpp"
#include "opt/specialise/loop_state.hpp"
#include "opt/specialise/merge.hpp"
#include "profile/points.hpp"
#include "tuning.hpp"

namespace luapp::opt {

using ir::index_of;
using ir::Opcode;

// Values.

NodeId Translator::get(ir::Register reg) const {
    return builder_.resolve(builder_.path_.slots[scope.base + index_of(reg)]);
}

NodeId Translator::closure() {
    if (scope.outer != nullptr) return builder_.resolve(builder_.path_.slots[scope.base - 1]);
    const ObjectId self = attempt.guesses.of(scope.ref).object;
    return builder_.emit(Op::self, {},
                         Knowledge{types::function, attempt.guesses.pool().of(self), no_node, self});
}

NodeId Translator::upvalue(std::size_t index) {
    const NodeId holder = closure();
    if (Virtual* object = builder_.virtual_of(holder)) {
        return object->upvalues()[index] != no_node ? builder_.resolve(object->upvalues()[index]) : holder;
    }
    const ir::Upvalue& declared = scope.function().upvalues[index];
    Knowledge known{declared.in_cell ? types::cell : types::any,
                    attempt.guesses.of(scope.ref).upvalues[index]};
    const std::vector inputs{holder, builder_.integer(index)};
    if (declared.in_cell) return builder_.emit(Op::joinable_upvalue, inputs, known);
    if (declared.known_constant) return builder_.constant(*declared.known_constant);
    if (declared.known_function) {
        if (*declared.known_function == scope.ref.function) return holder;
        known.types = types::function;
        known.identity = attempt.guesses.of({scope.ref.module, *declared.known_function}).object;
    }
    return builder_.emit(Op::upvalue, inputs, known);
}

NodeId Translator::value(ir::Operand operand) {
    if (operand.kind == ir::Operand::Kind::reg) return get(register_of(operand));
    if (operand.kind == ir::Operand::Kind::upvalue) return upvalue(operand.index);
    return builder_.constant(scope.function().constants[operand.index]);
}

Values Translator::varargs() {
    if (scope.outer == nullptr)
        return {.tail = ir::Tail::varargs, .tail_guess = attempt.guesses.of(scope.ref).varargs};
    Values values;
    for (std::size_t i = 0; i < scope.vararg_count; ++i)
        values.fixed.push_back(builder_.resolve(builder_.path_.slots[scope.start() + i]));
    return values;
}

Values Translator::list(ir::Register first) {
    const ir::Instruction& taker = instruction();
    Values values;
    if (taker.tail == ir::Tail::varargs) values = varargs();
    if (taker.tail == ir::Tail::results) values = *std::exchange(builder_.path_.open_results, std::nullopt);
    if (values.tail == ir::Tail::results && values.tail_guess.is_single() &&
        taker.op != Opcode::return_values) {
        attempt.frames.guard(builder_.emit(Op::is_single, {values.results}));
        values.fixed.push_back(value_at(builder_, attempt.guesses.pool(), values, values.fixed.size()));
        values = {std::move(values.fixed)};
    }
    std::vector<NodeId> head;
    for (ir::Register reg = first; index_of(reg) < list_read_by(taker).end(); reg = reg + 1)
        head.push_back(get(reg));
    values.fixed.insert(values.fixed.begin(), head.begin(), head.end());
    return values;
}

// Ending paths.

void Translator::sharpen_results() {
    if (attempt.flows.observations().work() == 0 || builder_.is_dead()) return;
    const ir::RegisterRange results = profile::observed_results(instruction());
    for (std::size_t index = 0; index < results.count; ++index) {
        const NodeId node = get(results.first + index);
        if (node == no_node || builder_.virtual_of(node) != nullptr ||
            attempt.graph.at(node).op == Op::literal)
            continue;
        const Guess seen = guesses().sharpened(index, builder_.guess(node));
        if (seen != builder_.guess(node)) builder_.refine(node).guess = seen;
    }
}

void Translator::go_to(ir::Pc target) {
    if (builder_.is_dead()) return;
    const Flow& flow = scope.flow;
    attempt.frames.forget_dead(scope, target);
    const bool leaves_graph =
        scope.outer == nullptr && attempt.graph.loop && !flow.loop_at(*attempt.graph.loop)->contains(target);
    if (!leaves_graph && !flow.is_doomed(target)) {
        return arrivals_[target].push_back(std::move(builder_.path_));
    }
    if (leaves_graph) builder_.path_.checkpoint.reset();
    attempt.frames.exit_before(scope, target);
}

void Translator::finish(NodeId result) {
    set(instruction().dst, result);
    sharpen_results();
    next();
}

void Translator::deliver(const Values& values, ir::Register first, std::uint16_t wanted) {
    if (wanted == ir::open_results) {
        builder_.path_.open_results = values;
    } else {
        for (std::size_t i = 0; i < wanted; ++i)
            set(first + i, value_at(builder_, attempt.guesses.pool(), values, i));
        if (wanted != 0) sharpen_results();
    }
    next();
}

void Translator::branch(NodeId condition) {
    const ir::Instruction& jump = instruction();
    const ir::Pc when_true = jump.sense ? jump.target : pc_ + 1;
    const ir::Pc when_false = jump.sense ? pc_ + 1 : jump.target;
    const Flow& flow = scope.flow;
    if (builder_.path_.checkpoint != nullptr && flow.is_doomed(when_true) != flow.is_doomed(when_false)) {
        attempt.frames.guard(flow.is_doomed(when_true) ? builder_.negation(condition) : condition);
        return go_to(flow.is_doomed(when_true) ? when_false : when_true);
    }
    const double taken = guesses().odds().value_or(0.5);
    const double holds = jump.sense ? taken : 1 - taken;
    Path otherwise = builder_.split(condition, holds < tuning::rare_odds       ? Odds::unlikely
                                               : holds > 1 - tuning::rare_odds ? Odds::likely
                                                                               : Odds::even);
    go_to(when_true);
    builder_.go_on(std::move(otherwise));
    go_to(when_false);
}

void Translator::give(const Values& results) {
    if (builder_.is_dead()) return;
    if (scope.outer == nullptr) {
        const NodeId packed = pack(builder_, results);
        builder_.pay_tick(since_entry);
        builder_.emit(Op::give, {packed});
        return;
    }
    builder_.path_.slots.resize(scope.start());
    builder_.path_.slots.resize(scope.outer->end());
    on_return_(results);
}

// Running.

void Translator::run_function() {
    builder_.path_.slots.resize(scope.end());
    builder_.path_.is_linked = scope.function().is_vararg;
    for (std::size_t i = 0; i < scope.function().parameter_count; ++i) {
        builder_.path_.slots[i] = builder_.add_parameter(
            ssa::entry_block,
            {attempt.graph.parameter_types[i], attempt.guesses.of(scope.ref).parameters[i]});
    }
    if (attempt.hints.boldness == Choice::yes) return run_bold_function();
    run_inlined();
    if (attempt.hints.boldness != Choice::undecided || attempt.has_learned) return;
    const bool is_worthwhile = attempt.effort == Effort::generous &&
                               attempt.number_chances >= tuning::least_bets &&
                               attempt.graph.nodes.size() <= tuning::largest_bold_function;
    attempt.hints.boldness = is_worthwhile ? Choice::yes : Choice::no;
    attempt.has_learned = is_worthwhile;
}

void Translator::run_bold_function() {
    BoldVersion bold{&scope, 0};
    attempt.frames.bold = &bold;
    attempt.version = Attempt::in_bold_function;
    run_inlined();
    attempt.frames.bold = nullptr;
    attempt.version = 0;
    arrivals_ = std::move(bold.setbacks);
    run_range(ir::Pc{0}, static_cast<ir::Pc>(scope.function().code.size() - 1));
}

void Translator::run_inlined() {
    go_to(ir::Pc{0});
    run_range(ir::Pc{0}, static_cast<ir::Pc>(scope.function().code.size() - 1));
}

void Translator::run_loop(const Loop& loop) {
    const std::size_t in_scope = scope.function().at(loop.header).live;
    pc_ = loop.header;
    attempt.frames.adopt(in_scope, loop.assigned);
    builder_.path_.slots.resize(scope.end());
    for (std::size_t slot = 0; slot < in_scope; ++slot) {
        const Guess guess = guesses().variable(static_cast<ir::Register>(slot));
        builder_.path_.slots[slot] =
            builder_.emit(Op::register_value, {builder_.integer(slot)}, Knowledge{.guess = guess});
        builder_.path_.stored.push_back(builder_.path_.slots[slot]);
    }
    attempt.frames.prune(scope, pc_, scope.flow.live(pc_));
    attempt.frames.arrive(scope, pc_);
    recover_loop_state(*this, loop);
    if (!builder_.is_dead()) run_nested_loop(loop);
}

bool Translator::take_arrivals(ir::Pc at) {
    auto waiting = arrivals_.extract(at);
    if (waiting) merge(builder_, attempt.guesses.pool(), std::move(waiting.mapped()));
    return !waiting.empty();
}

void Translator::run_range(ir::Pc first, ir::Pc last) {
    for (ir::Pc at = first; at <= last; at = at + 1) {
        if (!take_arrivals(at)) continue;
        if (const Loop* loop = scope.flow.loop_at(at)) {
            run_nested_loop(*loop);
            at = loop->last;
        } else {
            execute(at);
        }
    }
}

void Translator::execute(ir::Pc at) {
    pc_ = at;
    attempt.frames.arrive(scope, at);
    const ir::Instruction& i = instruction();
    const bool is_only_loop = scope.outer == nullptr && attempt.graph.loop;
    switch (i.op) {
        case Opcode::move: return finish(value(i.a));
        case Opcode::new_cell: return translate_new_cell(*this);
        case Opcode::get_cell: return translate_get_cell(*this);
        case Opcode::set_cell: return translate_set_cell(*this);
        case Opcode::closure: return translate_closure(*this);
        case Opcode::new_table: return translate_new_table(*this);
        case Opcode::data_table: return translate_data_table(*this);
        case Opcode::init_list: return translate_init_list(*this);
        case Opcode::get_index:
        case Opcode::method: return translate_read(*this);
        case Opcode::init_field:
        case Opcode::set_index: return translate_write(*this);
        case Opcode::length: return translate_length(*this);
        case Opcode::logical_not: return finish(builder_.has_type(value(i.a), types::falsy));
        case Opcode::concat: return translate_concat(*this);
        case Opcode::jump: return go_to(i.target);
        case Opcode::jump_if:
            return branch(builder_.is(value(i.a), types::boolean)
                              ? value(i.a)
                              : builder_.has_type(value(i.a), types::truthy));
        case Opcode::jump_if_equal: return translate_equality(*this);
        case Opcode::jump_if_less:
        case Opcode::jump_if_at_most: return translate_order(*this);
        case Opcode::call: return translate_call(*this);
        case Opcode::tail_call: return is_only_loop ? attempt.frames.exit() : translate_call(*this);
        case Opcode::return_values: return is_only_loop ? attempt.frames.exit() : give(list(i.first));
        case Opcode::varargs: return deliver(varargs(), i.dst, i.results);
        case Opcode::for_prepare: return translate_for_prepare(*this);
        case Opcode::for_next: return translate_for_next(*this);
        case Opcode::each_prepare: return translate_each_prepare(*this);
        case Opcode::each_next: return translate_each_next(*this);
        case Opcode::mark_close: return translate_mark_close(*this);
        case Opcode::close: return translate_close(*this);
        case Opcode::pack_varargs:
        case Opcode::unpack_varargs:
        case Opcode::check_undefined:
        case Opcode::hook: return attempt.frames.exit();
        case Opcode::add:
        case Opcode::subtract:
        case Opcode::multiply:
        case Opcode::modulo:
        case Opcode::power:
        case Opcode::divide:
        case Opcode::floor_divide:
        case Opcode::bit_and:
        case Opcode::bit_or:
        case Opcode::bit_xor:
        case Opcode::shift_left:
        case Opcode::shift_right:
        case Opcode::negate:
        case Opcode::bit_not: return translate_arithmetic(*this);
    }
}

}  // namespace luapp::opt
