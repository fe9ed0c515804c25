// The instructions of numeric and generic `for`, and those that close values.
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"
#include "opt/specialise/loop_state.hpp"

namespace luapp::opt {
namespace {

NodeId limit_of_hidden_counter(const LoopState& loop) {
    Builder& builder = loop.builder;
    const NodeId step = loop.get(numeric::step);
    const bool is_integer = builder.is(loop.get(numeric::limit), types::integer);
    const NodeId limit =
        is_integer ? loop.get(numeric::limit) : builder.emit(Op::to_real, {loop.get(numeric::limit)});
    if (!is_integer || !loop.range(numeric::counter).is_within(rt::largest_counter) ||
        !loop.range(numeric::limit).is_within(rt::largest_counter))
        loop.frames.guard(builder.emit(Op::counts_exactly, {loop.get(numeric::counter), limit, step}));
    return is_integer ? limit : builder.emit(Op::counted_limit, {limit, step});
}

void prepare_integer_loop(const LoopState& loop) {
    Builder& builder = loop.builder;
    const NodeId start = loop.get(numeric::counter);
    const NodeId step = loop.get(numeric::step);
    NodeId limit = loop.get(numeric::limit);
    loop.frames.expect(start, types::integer);
    loop.frames.expect(step, types::integer);
    Detour detour = loop.firmly();
    loop.expect_number(detour, limit);
    const std::int64_t known_step = builder.constant_of<std::int64_t>(step).value_or(0);
    if (known_step == 0) loop.frames.guard(builder.emit(Op::can_divide, {step, step}));
    if (!loop.dialect().has_integers()) {
        limit = limit_of_hidden_counter(loop);
    } else if (!builder.is(limit, types::integer)) {
        loop.frames.guard(builder.emit(Op::is_integer_limit, {limit, step}));
        limit = builder.emit(Op::integer_limit, {limit, step});
    }
    loop.enter_if(builder.emit(Op::loop_runs, {start, limit, step}), loop.code.pc() + 1,
                  loop.instruction.target, [&] {
                      loop.set(numeric::limit, known_step == 1 || known_step == -1
                                                   ? limit
                                                   : builder.emit(Op::last_in_loop, {start, limit, step}));
                      loop.count(start);
                  });
}

void prepare_float_loop(const LoopState& loop) {
    Builder& builder = loop.builder;
    std::vector<NodeId> numbers;
    for (const std::size_t offset : {numeric::counter, numeric::limit, numeric::step}) {
        loop.frames.expect(loop.get(offset), types::number);
        numbers.push_back(builder.emit(Op::to_real, {loop.get(offset)}));
    }
    loop.frames.guard(
        builder.negation(builder.emit(Op::equal, {numbers[numeric::step], builder.constant(0.0)})));
    if (loop.dialect().float_loops_start_a_step_back()) {
        const NodeId before = builder.emit(Op::subtract, {numbers[numeric::counter], numbers[numeric::step]});
        numbers[numeric::counter] = builder.emit(Op::add, {before, numbers[numeric::step]});
    }
    const Op runs = loop.dialect().float_loops_refuse_nan() ? Op::loop_goes_on : Op::loop_runs;
    loop.enter_if(builder.emit(runs, numbers), loop.code.pc() + 1, loop.instruction.target, [&] {
        loop.set(numeric::limit, numbers[numeric::limit]);
        loop.set(numeric::step, numbers[numeric::step]);
        loop.count(numbers[numeric::counter]);
    });
}

void traverse(const LoopState& loop) {
    Builder& builder = loop.builder;
    const NodeId table = loop.get(generic::state);
    const NodeId position = builder.emit(Op::next_position, {table, loop.get(generic::cursor)});
    loop.enter_if(
        builder.emit(Op::less, {builder.integer(0), position}), loop.code.pc() + 1, loop.instruction.target,
        [&] {
            constexpr TypeSet present = types::any - types::nil;
            const Guess keys = loop.guesses.keys(builder.guess(table));
            const Values pair{
                {builder.emit(Op::current_key, {table, position}, Knowledge{present, keys}),
                 builder.emit(Op::current_value, {table, position},
                              Knowledge{present, loop.guesses.raw_value(builder.guess(table), keys)})}};
            loop.set(generic::cursor, position);
            // With a cursor, nothing reads it.
            loop.set(generic::control, builder.nil());
            for (std::size_t i = 0; i < loop.instruction.results; ++i)
                loop.set(generic::variables + i, value_at(builder, loop.pool, pair, i));
            loop.code.sharpen_results();
        });
}

/// Runs `op` on the value unless that is nil or false, and goes on.
void unless_falsy(const Translation& here, Op op, NodeId value) {
    Path falsy = here.builder.split(here.builder.has_type(value, types::truthy), Odds::unlikely);
    if (!here.builder.is_dead()) here.frames.call_out(op, {value});
    here.code.next();
    here.builder.go_on(std::move(falsy));
    here.code.next();
}

}  // namespace

void translate_for_prepare(Translator& code) {
    const LoopState loop{code, code.instruction().first};
    const NodeId start = loop.get(numeric::counter);
    const NodeId step = loop.get(numeric::step);
    if (loop.seems(start, types::real) || loop.seems(step, types::real)) {
        loop.frames.expect(loop.seems(step, types::real) ? step : start, types::real);
        return prepare_float_loop(loop);
    }
    Builder& builder = loop.builder;
    if (!loop.seems_either_kind(start) && !loop.seems_either_kind(step)) return prepare_integer_loop(loop);
    // The rounds then count with numbers of either kind.
    Detour detour = loop.firmly();
    loop.expect_number(detour, start);
    loop.expect_number(detour, step);
    if (builder.is_dead()) return;
    const bool is_decided = builder.is(start, types::real) || builder.is(step, types::real) ||
                            (builder.is(start, types::integer) && builder.is(step, types::integer));
    Path as_floats = builder.split(
        is_decided ? builder.constant(builder.is(start, types::integer) && builder.is(step, types::integer))
                   : builder.emit(Op::both_integers, {start, step}));
    builder.narrow(start, types::integer);
    builder.narrow(step, types::integer);
    if (!builder.is_dead()) prepare_integer_loop(loop);
    builder.go_on(std::move(as_floats));
    if (!builder.is_dead()) prepare_float_loop(loop);
}

void translate_for_next(Translator& code) {
    const LoopState loop{code, code.instruction().first};
    Builder& builder = loop.builder;
    const NodeId counter = loop.get(numeric::counter);
    if (builder.types(counter) == types::number) {
        ++loop.attempt.number_chances;
        Path as_floats = builder.split(builder.has_type(counter, types::integer));
        translate_for_next(code);
        builder.go_on(std::move(as_floats));
    }
    loop.settle_kind();
    const NodeId limit = loop.get(numeric::limit);
    const NodeId step = loop.get(numeric::step);
    const auto next = [&] { return builder.emit(Op::add, {counter, step}); };
    if (const NodeId end = code.end_of_strip(); end != no_node) {
        Path at_end = builder.split(builder.negation(builder.emit(Op::equal, {counter, end})));
        loop.count(next());
        code.go_to(loop.instruction.target);
        builder.go_on(std::move(at_end));
        Path done =
            builder.split(builder.negation(builder.emit(Op::equal, {counter, limit})), Odds::unlikely);
        loop.count(next());
        code.start_next_strip();
        builder.go_on(std::move(done));
        return code.next();
    }
    const NodeId goes_on = builder.is(counter, types::integer)
                               ? builder.negation(builder.emit(Op::equal, {counter, limit}))
                               : builder.emit(Op::loop_goes_on, {next(), limit, step});
    loop.enter_if(goes_on, loop.instruction.target, code.pc() + 1, [&] { loop.count(next()); });
}

void translate_each_prepare(Translator& code) {
    const LoopState loop{code, code.instruction().first};
    const NodeId iterator = loop.get(generic::iterator);
    if (loop.dialect().enabled.iterator) loop.frames.expect(iterator, types::function);
    const bool traverses = loop.builder.likely(loop.get(generic::state)).meets(types::table) &&
                           loop.builder.likely(loop.get(generic::control)) == types::nil &&
                           loop.is_builtin(iterator, rt::Builtin::base_next);
    if (traverses) {
        loop.frames.expect(loop.get(generic::state), types::table);
        loop.frames.expect(loop.get(generic::control), types::nil);
    }
    loop.set(generic::cursor, traverses ? loop.builder.integer(0) : loop.builder.nil());
    unless_falsy(loop, Op::mark_close, loop.get(generic::closing));
}

void translate_each_next(Translator& code) {
    const LoopState loop{code, code.instruction().first};
    if (loop.builder.is(loop.get(generic::cursor), types::integer)) return traverse(loop);
    const ir::Instruction& instruction = loop.instruction;
    const auto take_results = [&](const Values& results) {
        const NodeId first = value_at(loop.builder, loop.pool, results, 0);
        loop.enter_if(loop.builder.has_type(first, types::any - types::nil), code.pc() + 1,
                      instruction.target, [&] {
                          loop.set(generic::control, first);
                          loop.set(generic::variables, first);
                          for (std::size_t i = 1; i < instruction.results; ++i)
                              loop.set(generic::variables + i, value_at(loop.builder, loop.pool, results, i));
                          code.sharpen_results();
                      });
    };
    make_call(code, {loop.get(generic::iterator),
                     {{loop.get(generic::state), loop.get(generic::control)}},
                     instruction.first + generic::variables,
                     instruction.results,
                     ssa::ResumePoint{code.pc(), true},
                     code.guesses().results(),
                     take_results});
}

void translate_mark_close(Translator& code) {
    unless_falsy(Translation{code}, Op::mark_close, code.value(code.instruction().a));
}

void translate_close(Translator& code) {
    const Translation here{code};
    const NodeId value = code.value(here.instruction.a);
    if (here.instruction.tail == ir::Tail::results) here.frames.expect(value, types::falsy);
    unless_falsy(here, Op::close_value, value);
}

}  // namespace luapp::opt
