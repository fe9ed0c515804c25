// Calls: finding out the callee, and calling it in the cheapest way.
#include <algorithm>

#include <fmt/format.h>

#include "library/members.hpp"
#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"
#include "tuning.hpp"

namespace luapp::opt {
namespace {

bool makes_tail_calls(const ir::Function& function) {
    return std::any_of(function.code.begin(), function.code.end(), [](const ir::Instruction& instruction) {
        return instruction.op == ir::Opcode::tail_call;
    });
}

class Dispatch : Translation {
public:
    Dispatch(Translator& translator, const Call& call)
        : Translation(translator), call_(call), callee_(call.callee) {}

    void translate() {
        if (const std::optional<ObjectId> known = builder.knowledge(callee_).identity)
            return call_known(*known);
        if (seems(callee_, types::table) && call_object()) return;
        const Guess guess = builder.guess(callee_);
        const std::span<const ObjectId> candidates = pool.only(guess, types::function).objects();
        const bool is_complete = !guess.has_strangers(types::function) && seems(callee_, types::function);
        if (candidates.size() == 1 && is_worth_knowing(candidates.front())) {
            Detour detour{builder, frames, is_complete};
            detour.expect(callee_, types::function);
            detour.require(is(candidates.front()));
            call_known(candidates.front());
            if (detour.take()) call_any();
        } else if (candidates.size() > 1 && candidates.size() <= tuning::most_tested_callees && is_complete) {
            try_each(candidates);
        } else {
            if (candidates.size() != 1)
                attempt.remark(candidates.empty()
                                   ? "call of an unknown function"
                                   : fmt::format("call of one of {} functions", candidates.size()));
            call_any();
        }
    }

private:
    bool returns_for_frame() const {
        return instruction.op == ir::Opcode::tail_call && code.scope.returns_for_frame;
    }

    bool is_worth_knowing(ObjectId function) {
        const infer::Origin& object = origin(function);
        return object.function ? can_call_directly(function) || should_inline(*this, call_, function)
                               : library::member(object.builtin).is_expanded();
    }

    NodeId is(ObjectId function) {
        const infer::Origin& object = origin(function);
        return object.function ? builder.emit(Op::has_prototype, {callee_, builder.literal(*object.function)})
                               : builder.emit(Op::is_builtin, {callee_, builder.literal(object.builtin)});
    }

    void try_each(std::span<const ObjectId> candidates) {
        std::vector<ObjectId> inlined;
        std::copy_if(candidates.begin(), candidates.end(), std::back_inserter(inlined),
                     [&](ObjectId candidate) {
                         return origin(candidate).function && should_inline(*this, call_, candidate);
                     });
        frames.expect(callee_, types::function);
        for (const ObjectId candidate : inlined) {
            if (inlined.size() == candidates.size() && candidate == inlined.back()) {
                frames.guard(is(candidate));
                return call_known(candidate);
            }
            Path other = builder.split(is(candidate));
            call_known(candidate);
            builder.go_on(std::move(other));
        }
        call_any();
    }

    bool call_object() {
        const Guess tables = pool.only(builder.guess(callee_), types::table);
        if (tables.has_strangers(types::table) ||
            guesses.handlers(tables, rt::Event::call).types() != types::function ||
            dialect().counts_extra_arguments())
            return false;
        frames.expect(callee_, types::table);
        const NodeId metatable = metatable_of(callee_);
        frames.expect(metatable, types::table);
        Call forwarded = call_;
        forwarded.callee = own_field(metatable, "__call");
        forwarded.arguments.fixed.insert(forwarded.arguments.fixed.begin(), callee_);
        frames.expect(forwarded.callee, types::function);
        make_call(code, forwarded);
        return true;
    }

    void call_known(ObjectId function) {
        if (builder.is_dead()) return;
        const infer::Origin& object = origin(function);
        if (builder.knowledge(callee_).identity != function) builder.refine(callee_).identity = function;
        if (!object.function) {
            if (!expand_intrinsic(*this, call_, object.builtin)) call_any();
        } else if (should_inline(*this, call_, function)) {
            inline_call(*this, call_, function);
        } else if (!can_call_directly(function) || !call_directly(*object.function)) {
            call_any();
        }
    }

    bool can_call_directly(ObjectId function) const {
        const ir::Function& callee = function_at(attempt.program, *origin(function).function);
        return !callee.is_vararg && callee.parameter_count <= tuning::most_direct_parameters;
    }

    bool call_directly(ssa::FunctionRef function) {
        const ssa::DirectCallee callee{function, parameter_types(attempt, function)};
        std::vector inputs{builder.literal(callee), no_node, callee_};
        for (std::size_t i = 0; i < callee.parameters.size(); ++i) {
            const NodeId argument = inputs.emplace_back(value_at(builder, pool, call_.arguments, i));
            const bool suits = builder.likely(argument).meets(callee.parameters[i]) &&
                               (builder.guess(argument).types() - types::nil).within(callee.parameters[i]);
            if (!suits) return false;
            frames.expect(argument, callee.parameters[i]);
        }
        for (NodeId& input : inputs) input = builder.real(input);
        attempt.remark("direct call of " + name_of(attempt.program, function));
        const bool may_bounce = makes_tail_calls(function_at(attempt.program, function));
        if (returns_for_frame()) {
            builder.pay_tick(since_entry);
            Path too_deep = builder.split(
                may_bounce ? builder.emit(Op::has_room_for_tail_call) : builder.constant(true), Odds::likely);
            inputs[1] = builder.emit(Op::tail_caller);
            builder.emit(Op::give, {builder.emit(Op::call_direct, inputs)});
            builder.go_on(std::move(too_deep));
            call_any();
            return true;
        }
        inputs[1] = builder.emit(Op::caller_at, {frames.site()});
        const NodeId results = builder.emit(Op::call_direct, inputs);
        finish(may_bounce ? builder.emit(Op::settled, {results}) : results,
               attempt.guesses.of(function).results);
        return true;
    }

    void call_any() {
        if (builder.is_dead()) return;
        if (returns_for_frame()) {
            builder.pay_tick(since_entry);
            builder.emit(Op::give, {frames.call_out(Op::tail_call_list,
                                                    list_inputs(builder, {callee_}, call_.arguments))});
        } else if (call_.arguments.tail != ir::Tail::none) {
            finish(frames.call_out(Op::call_list, list_inputs(builder, {callee_}, call_.arguments)),
                   call_.results);
        } else {
            std::vector inputs = call_.arguments.fixed;
            inputs.insert(inputs.begin(), callee_);
            finish(frames.call_out(Op::call_value, inputs), call_.results);
        }
    }

    void finish(NodeId results, const GuessList& guess) const {
        if (!builder.is_dead())
            call_.then({.tail = ir::Tail::results, .results = results, .tail_guess = guess});
    }

    const Call& call_;
    NodeId callee_;
};

}  // namespace

void make_call(Translator& code, const Call& call) {
    if (!code.attempt.builder.is_dead()) Dispatch{code, call}.translate();
}

void translate_call(Translator& code) {
    const ir::Instruction& instruction = code.instruction();
    Call call{code.get(instruction.first), code.list(instruction.first + 1), instruction.first,
              instruction.results,         ssa::ResumePoint{code.pc() + 1},  code.guesses().results()};
    if (instruction.op == ir::Opcode::tail_call) {
        call.wanted = ir::open_results;
        call.then = [&](const Values& results) { code.give(results); };
    } else {
        call.then = [&](const Values& results) {
            code.deliver(results, instruction.first, instruction.results);
        };
    }
    make_call(code, call);
}

void call_for_result(Translator& code, NodeId handler, std::vector<NodeId> arguments) {
    const Translation here{code};
    make_call(code, {handler,
                     {std::move(arguments)},
                     here.instruction.dst,
                     1,
                     ssa::ResumePoint{code.pc() + 1},
                     here.guesses.results_of(here.pool.only(here.builder.guess(handler), types::function)),
                     [&](const Values& results) { code.deliver(results, here.instruction.dst, 1); }});
}

}  // namespace luapp::opt
