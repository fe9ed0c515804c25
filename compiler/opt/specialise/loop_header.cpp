#include "opt/specialise/loop_header.hpp"

#include <algorithm>

namespace luapp::opt {
namespace {

using ir::index_of;

/// Registers of a `for` that its instructions count as writing, but that stay as they are.
bool is_fixed_loop_state(const ir::Function& function, const Loop& loop, ir::Register reg) {
    const ir::Instruction& top = function.at(loop.header);
    const ir::Instruction& bottom = function.at(loop.last);
    if (bottom.op == ir::Opcode::for_next)
        return reg == bottom.first + ir::numeric_for::limit || reg == bottom.first + ir::numeric_for::step;
    return top.op == ir::Opcode::each_next && reg == top.first + ir::generic_for::closing;
}

SinceHeaders bit_for_depth(std::size_t depth) {
    if (depth > deepest_loop) throw Unsuitable("its loops nest too deeply");
    return SinceHeaders{1} << depth;
}

}  // namespace

bool LoopHeader::varies(std::size_t slot) const {
    if (hints_.varying.contains({std::nullopt, slot})) return true;
    return slot >= scope_.base && loop_.assigned[slot - scope_.base] &&
           !is_fixed_loop_state(scope_.function(), loop_, static_cast<ir::Register>(slot - scope_.base));
}

LoopHints::Place LoopHeader::place_of(const Variable& variable) const {
    if (variable.object == no_node) return {std::nullopt, variable.index};
    return {top_.virtuals.at(variable.object).origin, variable.index};
}

NodeId LoopHeader::value_of(const Variable& variable) {
    const Path& path = builder_.path_;
    const auto object = path.virtuals.find(variable.object);
    if (variable.object != no_node && object == path.virtuals.end()) return builder_.nil();
    const NodeId node =
        variable.object == no_node ? path.slots[variable.index] : object->second.parts()[variable.index];
    return node != no_node ? builder_.resolve(node) : builder_.nil();
}

/// A variable can be unboxed only if all that flows into it is.
void LoopHeader::sharpen_variables() {
    attempt_.frames.arrive(scope_, loop_.header);
    for (std::size_t slot = scope_.base; slot < builder_.path_.slots.size(); ++slot) {
        const NodeId node = builder_.path_.slots[slot];
        if (node == no_node || !varies(slot) || !scope_.flow.live(loop_.header)[slot - scope_.base]) continue;
        const TypeSet likely = builder_.likely(node);
        const bool is_gain = ssa::rep_for(builder_.types(node)) == ssa::Rep::value &&
                             ssa::rep_for(likely) != ssa::Rep::value && likely != types::nil;
        if (is_gain)
            attempt_.frames.expect(
                node, ssa::rep_for(likely) == ssa::Rep::table ? types::table | types::nil : likely);
    }
}

// Entering.

void LoopHeader::let_escape() {
    Path& path = builder_.path_;
    for (std::size_t slot = 0; slot < path.slots.size(); ++slot) {
        if (path.slots[slot] != no_node && varies(slot)) builder_.real(path.slots[slot]);
    }
    for (auto& [node, object] : path.virtuals) {
        if (!attempt_.frames.holds(node)) continue;
        if (hints_.escaping_origins.contains(object.origin)) builder_.real(node);
        for (std::size_t part = 0; part < object.parts().size(); ++part) {
            if (hints_.varying.contains({object.origin, part})) builder_.real(object.parts()[part]);
        }
    }
}

void LoopHeader::find_variables(NodeId node) {
    Virtual* object = builder_.virtual_of(node);
    if (object == nullptr || !objects_.insert(node).second) return;
    for (std::size_t part = 0; part < object->parts().size(); ++part) {
        // The body's paths forget the objects that had escaped before it.
        object->parts()[part] = builder_.resolve(object->parts()[part]);
        if (hints_.varying.contains({object->origin, part})) variables_.push_back({node, part});
        find_variables(object->parts()[part]);
    }
}

void LoopHeader::forget_what_changes(bool is_polled) {
    std::erase_if(top_.available, [&](const auto& entry) {
        const Computation& computation = entry.first;
        return effects_of(computation.op).reads != ssa::memory::nothing &&
               (hints_.calls || is_polled ||
                hints_.stale.contains({computation.op, builder_.field_name(computation)}));
    });
    for (std::size_t slot = 0; slot < top_.stored.size(); ++slot) {
        if (hints_.overwritten_roots.contains(slot) || (slot < top_.slots.size() && varies(slot)))
            top_.stored[slot] = no_node;
    }
    top_.checkpoint.reset();
    for (SinceHeaders* since : {&top_.has_allocated, &top_.has_called, &top_.has_lengthened, &top_.owes_tick})
        *since &= ~own_bit_;
}

void LoopHeader::add_parameter(Variable& variable, NodeId first_value) {
    Knowledge known{builder_.types(first_value), builder_.guess(first_value)};
    if (const auto hint = hints_.varying.find(place_of(variable)); hint != hints_.varying.end())
        known = builder_.either(known, hint->second);
    if (variable.object == no_node && variable.index >= scope_.base) {
        const auto reg = static_cast<ir::Register>(variable.index - scope_.base);
        const Guess guessed = attempt_.guesses.at({scope_.ref, loop_.header}).variable(reg);
        known.guess = attempt_.guesses.pool().join(known.guess, guessed);
    }
    variable.parameter = builder_.add_parameter(top_.block, known);
    variable.first_value = first_value;
    variable.types = known.types;
    (variable.object == no_node ? std::span{top_.slots}
                                : top_.virtuals.at(variable.object).parts())[variable.index] =
        variable.parameter;
}

bool LoopHeader::enter(bool is_polled) {
    own_bit_ = bit_for_depth(attempt_.loop_depth);
    sharpen_variables();
    if (builder_.is_dead()) return false;
    let_escape();
    if (hints_.calls) attempt_.frames.site_keeping_all();
    for (std::size_t slot = 0; slot < builder_.path_.slots.size(); ++slot) {
        NodeId& node = builder_.path_.slots[slot];
        node = builder_.resolve(node);
        if (node != no_node && varies(slot)) {
            variables_.push_back({no_node, slot});
        } else {
            find_variables(node);
        }
    }
    top_ = builder_.path_;
    top_.block = builder_.add_block(builder_.is_cold());
    forget_what_changes(is_polled);
    std::vector<NodeId> first_values;
    for (Variable& variable : variables_)
        add_parameter(variable, first_values.emplace_back(value_of(variable)));
    builder_.jump(top_.block, first_values);
    builder_.go_on(top_);
    first_node_ = attempt_.graph.nodes.size();
    loops_before_ = ++attempt_.loop_count;
    chances_before_ = attempt_.number_chances + attempt_.list_chances;
    return true;
}

// Going round.

void LoopHeader::widen(const Variable& variable, NodeId value) {
    const Knowledge now{builder_.types(value), builder_.guess(value)};
    const auto [hint, is_new] = hints_.varying.try_emplace(place_of(variable), now);
    const Knowledge before = std::exchange(hint->second, builder_.either(hint->second, now));
    const bool is_wider = !now.types.within(variable.types);
    // Inference has guessed at slots, but not at parts.
    attempt_.has_learned |= is_wider || (variable.object != no_node && before.guess != hint->second.guess);
}

void LoopHeader::check_values() {
    const Path& path = builder_.path_;
    const auto is_variable = [&](NodeId node) {
        return std::any_of(variables_.begin(), variables_.end(),
                           [&](const Variable& variable) { return variable.parameter == node; });
    };
    const auto check_constant = [&](const Variable& place, NodeId at_top) {
        if (at_top == no_node || is_variable(at_top) || value_of(place) == builder_.resolve(at_top)) return;
        widen(place, value_of(place));
    };
    bool has_escaped = false;
    for (const NodeId node : objects_) {
        const Virtual& object = top_.virtuals.at(node);
        const auto now = path.virtuals.find(node);
        if (now != path.virtuals.end() && now->second.real == no_node &&
            now->second.parts().size() == object.parts().size())
            continue;
        learn(hints_.escaping_origins, object.origin);
        has_escaped = true;
    }
    if (has_escaped) return;
    for (const NodeId node : objects_) {
        const std::span<const NodeId> parts = top_.virtuals.at(node).parts();
        for (std::size_t part = 0; part < parts.size(); ++part) check_constant({node, part}, parts[part]);
    }
    for (std::size_t slot = 0; slot < top_.slots.size(); ++slot)
        check_constant({no_node, slot}, top_.slots[slot]);
    for (const Variable& variable : variables_) widen(variable, value_of(variable));
}

void LoopHeader::check_facts() {
    const Path& path = builder_.path_;
    if ((path.has_called & own_bit_) != 0) attempt_.has_learned |= !std::exchange(hints_.calls, true);
    for (const auto& [computation, result] : top_.available) {
        if (builder_.recall(computation) != result)
            learn(hints_.stale, {computation.op, builder_.field_name(computation)});
    }
    for (std::size_t slot = 0; slot < top_.stored.size(); ++slot) {
        const bool is_kept = slot < path.stored.size() && path.stored[slot] == top_.stored[slot];
        if (top_.stored[slot] != no_node && !is_kept) learn(hints_.overwritten_roots, slot);
    }
}

void LoopHeader::jump_back() {
    for (const Variable& variable : variables_) builder_.real(value_of(variable));
    check_values();
    check_facts();
    std::vector<NodeId> values;
    for (const Variable& variable : variables_) values.push_back(value_of(variable));
    builder_.jump(top_.block, values);
}

void LoopHeader::decide_on_peeling() {
    const bool is_worthwhile = !hints_.calls && attempt_.loop_count == loops_before_ &&
                               attempt_.graph.nodes.size() - first_node_ <= attempt_.allowance().peeled_loop;
    if (hints_.peeling == Choice::no || (hints_.peeling == Choice::yes && is_worthwhile)) return;
    attempt_.has_learned |= is_worthwhile || hints_.peeling == Choice::yes;
    hints_.peeling = is_worthwhile ? Choice::yes : Choice::no;
}

void LoopHeader::decide_on_boldness() {
    if (hints_.boldness != Choice::undecided || hints_.peeling != Choice::yes) return;
    const bool is_worthwhile = attempt_.number_chances + attempt_.list_chances > chances_before_ &&
                               attempt_.graph.nodes.size() - first_node_ <= attempt_.allowance().bold_loop;
    attempt_.has_learned |= is_worthwhile;
    hints_.boldness = is_worthwhile ? Choice::yes : Choice::no;
}

/// Whether each round adds to an integer that it has found to be below a small constant.
bool LoopHeader::counts_up_to_constant() {
    const auto is_small = [&](NodeId node, std::int64_t least) {
        const std::optional<std::int64_t> known = builder_.constant_of<std::int64_t>(node);
        return known && *known >= least && *known <= tuning::most_unpolled_rounds;
    };
    for (const Variable& variable : variables_) {
        const NodeId next = value_of(variable);
        const ssa::Node& sum = attempt_.graph.at(next);
        if (sum.op != Op::add || sum.rep != ssa::Rep::integer || sum.inputs[0].node != variable.parameter ||
            !is_small(sum.inputs[1].node, 1) ||
            !is_small(variable.first_value, -tuning::most_unpolled_rounds))
            continue;
        for (const auto& [test, result] : builder_.path_.available) {
            const bool is_of_variable = test.inputs[0] == variable.parameter || test.inputs[0] == next;
            if ((test.op == Op::less || test.op == Op::at_most) && is_of_variable &&
                is_small(test.inputs[1], 0) && builder_.truth_of(result) == true)
                return true;
        }
    }
    return false;
}

Polling LoopHeader::needed_polling(const LoopExtent& extent) {
    const Path& path = builder_.path_;
    const bool makes_garbage = ((path.has_allocated | path.owes_tick) & own_bit_) != 0;
    if (makes_garbage || attempt_.loop_count != loops_before_) return Polling::each_round;
    if (extent.is_bounded || counts_up_to_constant() ||
        (extent.follows_list && (path.has_lengthened & own_bit_) == 0))
        return Polling::never;
    return extent.is_counted ? Polling::by_strips : Polling::each_round;
}

void LoopHeader::decide_on_polling(Polling needed) {
    attempt_.has_learned |= needed > hints_.polling;
    hints_.polling = std::max(hints_.polling, needed);
}

void LoopHeader::poll_if_due(LoopHeader& after_poll) {
    Path undisturbed = builder_.split(builder_.emit(Op::is_poll_due), Odds::unlikely);
    // The headers that it leads to know of it, and the rounds without one still make no call.
    const SinceHeaders has_called = builder_.path_.has_called;
    builder_.emit(Op::poll, {attempt_.frames.site_keeping_all()});
    builder_.path_.has_called = has_called;
    after_poll.jump_back();
    builder_.go_on(std::move(undisturbed));
}

void LoopHeader::go_round(const LoopExtent& extent, LoopHeader* after_poll) {
    sharpen_variables();
    if (builder_.is_dead()) return;
    for (const Variable& variable : variables_) builder_.real(value_of(variable));
    const Polling needed = needed_polling(extent);
    builder_.pay_tick(own_bit_);
    if (hints_.polling != Polling::never && after_poll != nullptr) poll_if_due(*after_poll);
    jump_back();
    decide_on_peeling();
    decide_on_boldness();
    decide_on_polling(needed);
}

void LoopHeader::go_round_after_strip() {
    sharpen_variables();
    if (builder_.is_dead()) return;
    poll_if_due(*this);
    jump_back();
}

void LoopHeader::go_round_if_turned_float() {
    for (const Variable& variable : variables_) {
        if (builder_.is_dead()) return;
        if (variable.types != types::number ||
            builder_.guess(variable.parameter).likelier_number() != types::real)
            continue;
        const NodeId has_turned =
            builder_.emit(Op::logical_and, {builder_.has_type(variable.parameter, types::integer),
                                            builder_.has_type(value_of(variable), types::real)});
        Path turned = builder_.split(builder_.negation(has_turned));
        builder_.along(turned, [&] {
            if (!builder_.is_dead()) go_round_after_strip();
        });
    }
}

}  // namespace luapp::opt
