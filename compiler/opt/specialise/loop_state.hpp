// The registers of a `for`, and what they tell about the loop as a whole.
#pragma once

#include "opt/specialise/translation.hpp"

namespace luapp::opt {

namespace numeric = ir::numeric_for;
namespace generic = ir::generic_for;

/// The registers of one loop.
class LoopState : public Translation {
public:
    LoopState(Translator& translator, ir::Register first) : Translation(translator), first_(first) {}

    NodeId get(std::size_t offset) const { return code.get(first_ + offset); }
    void set(std::size_t offset, NodeId node) const { code.set(first_ + offset, node); }

    /// Only where every number is a float.
    Range range(std::size_t offset) const {
        return dialect().has_integers() ? Range{}
                                        : range_of(attempt.graph, attempt.counter_ranges, get(offset));
    }

    /// Takes the path into the body if `runs` holds, and else to `after`.
    void enter_if(NodeId runs, ir::Pc body, ir::Pc after, const std::function<void()>& set_up) const {
        Path done = builder.split(runs);
        if (!builder.is_dead()) set_up();
        code.go_to(body);
        builder.go_on(std::move(done));
        code.go_to(after);
    }

    void count(NodeId value) const {
        set(numeric::counter, value);
        set(numeric::variable, value);
    }

    bool seems_either_kind(NodeId number) const {
        return builder.likely(number) - types::nil == types::number && !builder.guess(number).is_unknown();
    }

    /// The state of a numeric loop is all of one kind.
    void settle_kind() const {
        for (const std::size_t offset : {numeric::limit, numeric::step})
            builder.narrow(get(offset), builder.types(get(numeric::counter)));
    }

    bool is_builtin(NodeId function, rt::Builtin builtin) const {
        const ObjectId expected = attempt.guesses.object_of(builtin);
        if (builder.knowledge(function).identity == expected) return true;
        if (pool.without(builder.guess(function), types::falsy) != pool.of(expected)) return false;
        frames.expect(function, types::function);
        frames.guard(builder.emit(Op::is_builtin, {function, builder.literal(builtin)}));
        builder.refine(function).identity = expected;
        return true;
    }

private:
    ir::Register first_;
};

/// For a loop that generic code has begun: guards what the start of the loop would have established.
void recover_loop_state(Translator& code, const Loop& loop);

// These take a path that is at the loop's header, and leave it open.
LoopExtent extent_of(Translator& code, const Loop& loop);
NodeId begin_strip(Translator& code, const Loop& loop);
/// Lets the variable of a numeric `for` be its counter, and returns that. `no_node` for another loop.
NodeId share_counter(Translator& code, const Loop& loop);
void bet_on_counting(Translator& code, const Loop& loop);
NodeId is_past_first_key(Translator& code, const Loop& loop);

}  // namespace luapp::opt
