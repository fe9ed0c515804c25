// The copies of a loop's body.
//
// A first round that is built apart makes the checks and loads that do not change available to the others. A
// poll can run any code, so after one the loop starts again with that round. A bold version has such a round
// too, and both come before the ordinary ones.
#include <utility>

#include "opt/specialise/loop_header.hpp"
#include "opt/specialise/loop_state.hpp"
#include "opt/specialise/merge.hpp"
#include "opt/specialise/translator.hpp"
#include "opt/specialise/unboxed.hpp"

namespace luapp::opt {

/// Returns the counter that the round has had, if any.
NodeId Translator::run_body(const Loop& loop, const LoopExtent& extent) {
    const NodeId counter = share_counter(*this, loop);
    if (extent.is_bounded) attempt.modest_counters.insert(counter);
    const CounterRanges enclosing = attempt.counter_ranges;
    if (counter != no_node && builder_.is(counter, types::integer) &&
        attempt.graph.at(counter).op != Op::literal)
        attempt.counter_ranges[counter] = extent.counter;
    ++attempt.loop_depth;
    execute(loop.header);
    run_range(loop.header + 1, loop.last);
    --attempt.loop_depth;
    attempt.counter_ranges = enclosing;
    return counter;
}

void Translator::run_nested_loop(const Loop& loop) {
    attempt.graph.has_loops = true;
    pc_ = loop.header;
    LoopHints& hints = attempt.hints.loops[{attempt.hints.key(scope, loop.header), attempt.version}];
    const LoopExtent extent = extent_of(*this, loop);
    if (hints.peeling != Choice::yes) return run_rounds(loop, hints, extent, nullptr);
    LoopHeader restart{attempt, scope, loop, hints};
    const bool restarts = hints.boldness == Choice::yes || hints.polling != Polling::never;
    if (restarts && !restart.enter(true)) return;
    if (hints.boldness == Choice::yes) return run_with_bold_version(loop, hints, restart, extent);
    run_body(loop, extent);
    if (take_arrivals(loop.header)) run_rounds(loop, hints, extent, restarts ? &restart : nullptr);
}

/// All the rounds after those that are built apart. With `peeled_counter`, strips end before any key leaves
/// its list.
void Translator::run_rounds(const Loop& loop, LoopHints& hints, LoopExtent extent, LoopHeader* restart,
                            NodeId peeled_counter) {
    pc_ = loop.header;
    extent.is_counted = extent_of(*this, loop).is_counted;
    std::vector<Bound> enclosing_bounds = std::exchange(attempt.bounds, {});
    const bool can_strip = restart != nullptr && extent.is_counted && hints.polling != Polling::each_round;
    NodeId end = can_strip && hints.polling == Polling::by_strips ? begin_strip(*this, loop) : no_node;
    if (can_strip && peeled_counter != no_node) {
        const NodeId last = last_within_bounds(*this, loop, peeled_counter, end);
        if (last != end)
            restart_unless(builder_.negation(builder_.emit(Op::equal, {last, peeled_counter})), *restart);
        end = last;
    }
    const std::optional<Strip> enclosing =
        std::exchange(strip_, end != no_node ? std::optional{Strip{loop.last, end, restart}} : std::nullopt);
    LoopHeader header{attempt, scope, loop, hints};
    if (header.enter(restart == nullptr && hints.polling != Polling::never)) {
        for (Bound& bound : attempt.bounds) bound.counter = share_counter(*this, loop);
        run_body(loop, extent);
        if (take_arrivals(loop.header))
            header.go_round(extent, end != no_node && hints.polling != Polling::each_round ? nullptr
                                    : restart != nullptr                                   ? restart
                                                                                           : &header);
    }
    strip_ = enclosing;
    attempt.bounds = std::move(enclosing_bounds);
}

void Translator::run_with_bold_version(const Loop& loop, LoopHints& hints, LoopHeader& restart,
                                       const LoopExtent& extent) {
    BoldVersion bold{&scope, scope.flow.depth(loop.header)};
    BoldVersion* const enclosing = std::exchange(attempt.frames.bold, &bold);
    attempt.version ^= Attempt::in_bold_loop;
    LoopHints& bold_hints = attempt.hints.loops[{attempt.hints.key(scope, loop.header), attempt.version}];
    bold_hints.peeling = bold_hints.boldness = Choice::no;
    attempt.frames.arrive(scope, loop.header);
    bet_on_counting(*this, loop);
    const NodeId counter = builder_.is_dead() ? no_node : run_body(loop, extent);
    if (take_arrivals(loop.header)) run_rounds(loop, bold_hints, extent, &restart, counter);
    attempt.version ^= Attempt::in_bold_loop;
    attempt.frames.bold = enclosing;

    if (!finish_round(loop, bold)) return;
    // Key zero is in no list, which says nothing about the keys after it.
    if (extent.may_count_from_zero) restart_unless(is_past_first_key(*this, loop), restart);
    // Nor does a sum that starts as `0` say anything about later rounds.
    restart.go_round_if_turned_float();
    if (!builder_.is_dead()) run_rounds(loop, hints, extent, &restart);
}

/// Takes each lost bet to the end of its round in ordinary code. False if no path goes round again.
bool Translator::finish_round(const Loop& loop, BoldVersion& bold) {
    auto at_header = bold.setbacks.extract(loop.header);
    for (auto& [pc, paths] : bold.setbacks) arrivals_[pc] = std::move(paths);
    ++attempt.loop_depth;
    if (at_header) {
        merge(builder_, attempt.guesses.pool(), std::move(at_header.mapped()));
        execute(loop.header);
    }
    run_range(loop.header + 1, loop.last);
    --attempt.loop_depth;
    return take_arrivals(loop.header);
}

void Translator::restart_unless(NodeId condition, LoopHeader& restart) {
    Path other = builder_.split(condition, Odds::likely);
    builder_.along(other, [&] {
        if (!builder_.is_dead()) restart.go_round_after_strip();
    });
}

NodeId Translator::end_of_strip() const { return strip_ && strip_->for_next == pc_ ? strip_->end : no_node; }

void Translator::start_next_strip() {
    if (builder_.is_dead()) return;
    attempt.frames.forget_dead(scope, instruction().target);
    strip_->restart->go_round_after_strip();
}

}  // namespace luapp::opt
