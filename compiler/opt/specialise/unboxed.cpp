#include "opt/specialise/unboxed.hpp"

#include <algorithm>

#include <luapp/array_part.hpp>

#include "tuning.hpp"

namespace luapp::opt {

namespace {

struct Form {
    rt::ArrayForm form;
    TypeSet types;
    Op read;
    Op write;
};

constexpr Form integers{rt::ArrayForm::integers, types::integer, Op::integer_at, Op::set_integer_at};
constexpr Form reals{rt::ArrayForm::reals, types::real, Op::real_at, Op::set_real_at};
constexpr Form booleans{rt::ArrayForm::booleans, types::boolean, Op::truth_at, Op::set_truth_at};

const Form* likely_form(Guess elements) {
    const TypeSet present = elements.types() - types::nil;
    if (present.is_only(types::boolean)) return &booleans;
    if (!present.is_only(types::number)) return nullptr;
    return present == types::real || elements.likelier_number() == types::real ? &reals : &integers;
}

/// Counts the chance, and tells whether to take it.
bool bets_on(const Translation& here, NodeId table, NodeId key, const Form* form) {
    const std::optional<std::int64_t> constant = here.builder.constant_of<std::int64_t>(key);
    if (form == nullptr || here.builder.virtual_of(table) != nullptr ||
        (constant && *constant <= tuning::largest_record_key))
        return false;
    ++here.attempt.list_chances;
    return here.frames.can_bet() && here.frames.bold->depth > 0;
}

std::optional<Bound> as_bound(Builder& builder, NodeId counter, NodeId key, NodeId size) {
    if (key == counter) return Bound{counter, Op::add, no_node, size};
    const ssa::Node& sum = builder.graph().at(key);
    if (sum.op != Op::add && sum.op != Op::subtract) return std::nullopt;
    const NodeId left = sum.inputs[0].node;
    const NodeId right = sum.inputs[1].node;
    if (left == counter && right != counter) return Bound{counter, sum.op, right, size};
    if (right == counter && left != counter && sum.op == Op::add) return Bound{counter, sum.op, left, size};
    return std::nullopt;
}

NodeId checked_block(const Translation& here, NodeId table, NodeId key, const Form& form) {
    Builder& builder = here.builder;
    const NodeId size = builder.emit(Op::unboxed_size, {table, builder.integer(static_cast<int>(form.form))});
    const bool is_known = std::ranges::any_of(here.attempt.bounds, [&](const Bound& bound) {
        return as_bound(builder, bound.counter, key, size) == bound;
    });
    if (!is_known) here.frames.bet(builder.emit(Op::is_within, {key, size}));
    return builder.emit(Op::unboxed_block, {table});
}

}  // namespace

NodeId read_unboxed(const Translation& here, NodeId table, NodeId key, Guess elements) {
    const Form* form = likely_form(elements);
    if (!bets_on(here, table, key, form)) return no_node;
    const TypeSet found = form == &booleans ? types::boolean | types::nil : form->types;
    return here.builder.emit(form->read, {checked_block(here, table, key, *form), key},
                             here.builder.of(found));
}

bool write_unboxed(const Translation& here, NodeId table, NodeId key, NodeId value) {
    Builder& builder = here.builder;
    const Form* form = likely_form(here.pool.join(
        here.guesses.raw_value(builder.guess(table), here.pool.of(types::integer)), builder.guess(value)));
    const ssa::Node& source = builder.graph().at(key);
    const bool appends =
        source.op == Op::add && builder.graph().at(source.inputs[0].node).op == Op::array_length;
    if (appends || form == nullptr || !builder.likely(value).meets(form->types) ||
        !bets_on(here, table, key, form))
        return false;
    here.frames.bet(builder.has_type(value, form->types));
    // Only booleans have holes.
    if (form == &booleans) here.frames.bet(here.lacks_event(table, rt::Event::newindex));
    const NodeId block = checked_block(here, table, key, *form);
    builder.emit(form->write, {block, key, value});
    builder.remember({form->read, {block, key}}, value);
    return true;
}

NodeId last_within_bounds(Translator& code, const Loop& loop, NodeId counter, NodeId end) {
    Builder& builder = code.attempt.builder;
    const ir::Register first = code.scope.function().at(loop.last).first;
    if (builder.constant_of<std::int64_t>(code.get(first + ir::numeric_for::step)) != 1) return end;
    for (const Computation& check : builder.known_to_hold(Op::is_within)) {
        const std::optional<Bound> bound = as_bound(builder, counter, check.inputs[0], check.inputs[1]);
        if (!bound) continue;
        code.attempt.bounds.push_back(*bound);
        end = builder.emit(Op::last_within, {end != no_node ? end : code.get(first + ir::numeric_for::limit),
                                             counter, check.inputs[0], check.inputs[1]});
    }
    return end;
}

}  // namespace luapp::opt
