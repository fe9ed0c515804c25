// When a call is inlined, and how.
#include <algorithm>

#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"
#include "tuning.hpp"

namespace luapp::opt {
namespace {

using ir::Opcode;

struct Survey {
    std::size_t size = 0;
    /// Of Lua functions.
    std::size_t calls = 0;
    bool has_visible_effects = false;
    bool needs_own_frame = false;
    bool uses_own_pool = false;
};

Survey survey(const Attempt& attempt, ssa::FunctionRef function) {
    const Flow& flow = attempt.flows.of(function);
    Survey found{.has_visible_effects = !flow.loops().empty()};
    for (ir::Pc pc{0}; ir::index_of(pc) < flow.function().code.size(); pc = pc + 1) {
        if (flow.is_doomed(pc)) continue;
        const Opcode op = flow.function().at(pc).op;
        found.size += has_effect(op, ir::effect::is_free) ? 0 : 1;
        found.calls +=
            has_effect(op, ir::effect::invokes) && !attempt.guesses.at({function, pc}).callees().empty() ? 1
                                                                                                         : 0;
        found.has_visible_effects |= has_effect(op, ir::effect::stores) ||
                                     has_effect(op, ir::effect::invokes) ||
                                     flow.function().at(pc).tail != ir::Tail::none;
        found.needs_own_frame |= has_effect(op, ir::effect::needs_frame);
        found.uses_own_pool |= has_effect(op, ir::effect::uses_pool);
    }
    return found;
}

std::size_t allowed_size(const Translation& here, const Call& call, const Flow& callee,
                         const tuning::Allowance& allowance) {
    if (here.attempt.graph.nodes.size() > allowance.graph_size) return tuning::tiny_callee;
    const std::optional<double> share = here.guesses.share(here.code.pc());
    const bool is_call = has_effect(here.instruction.op, ir::effect::invokes);
    if (is_call && share && *share < tuning::least_inlining_share) return tuning::tiny_callee;
    const bool is_hot = share ? *share >= tuning::least_promising_share : here.attempt.loop_depth > 0;
    const auto is_virtual = [&](NodeId node) { return here.builder.virtual_of(node) != nullptr; };
    const auto is_closure = [&](NodeId node) {
        return is_virtual(node) && here.builder.is(node, types::function);
    };
    const std::vector<NodeId>& arguments = call.arguments.fixed;
    if (is_closure(call.callee) || std::any_of(arguments.begin(), arguments.end(), is_closure))
        return allowance.callee_with_closure;
    // A call costs little beside a loop, unless it is one of a recursion, where most calls never get there.
    if (!callee.loops().empty() && !callee.function().is_vararg && &callee != &here.code.scope.flow)
        return here.attempt.loop_depth > 0 ? allowance.callee_anywhere : tuning::tiny_callee;
    return is_hot || std::any_of(arguments.begin(), arguments.end(), is_virtual) ? allowance.promising_callee
                                                                                 : allowance.callee_anywhere;
}

bool is_running(const Scope& innermost, ssa::FunctionRef function) {
    for (const Scope* scope = &innermost; scope != nullptr; scope = scope->outer) {
        if (scope->ref == function) return true;
    }
    return false;
}

/// One level of a small recursion is worth inlining: most of its calls are the leaves, which return at once.
bool may_inline_itself(const Translation& here) {
    return here.code.scope.outer == nullptr && here.attempt.effort == Effort::generous &&
           here.instruction.op == Opcode::call;
}

/// Of several callees, each gets only some of the objects that the argument may be.
void narrow_guess(const Translation& here, NodeId argument, Guess received) {
    const Guess given = here.builder.guess(argument);
    if (received.has_strangers(types::table) || received.objects().empty() || given.is_unknown()) return;
    Guess narrowed = here.pool.filter(given, [&](ObjectId object) { return received.lists(object); });
    if (given.has_strangers(types::table))
        narrowed =
            here.pool.join(here.pool.without(given, types::table), here.pool.only(received, types::table));
    if (narrowed != given && !narrowed.objects().empty()) here.builder.refine(argument).guess = narrowed;
}

}  // namespace

bool should_inline(const Translation& here, const Call& call, ObjectId callee) {
    const Scope& scope = here.code.scope;
    const ssa::FunctionRef ref = *here.origin(callee).function;
    const Flow& flow = here.attempt.flows.of(ref);
    const ir::Function& function = flow.function();
    if (!flow.is_regular() || flow.is_doomed(ir::Pc{0}) || function.code.size() > tuning::longest_inlined)
        return false;
    if (!scope.is_resumable || scope.depth == tuning::deepest_inlining) return false;
    if (is_running(scope, ref) && !may_inline_itself(here)) return false;
    if (function.is_vararg && call.arguments.tail != ir::Tail::none) return false;
    if (scope.end() + call.arguments.fixed.size() + function.register_count + 2 > max_slots * 3 / 4)
        return false;
    const Survey found = survey(here.attempt, ref);
    if (found.needs_own_frame || (found.has_visible_effects && !call.resume)) return false;
    if (found.uses_own_pool && ref.module != here.attempt.graph.function.module) return false;
    const tuning::Allowance& allowance = here.attempt.allowance();
    return found.size + found.calls * allowance.per_call <= allowed_size(here, call, flow, allowance);
}

void inline_call(const Translation& here, const Call& call, ObjectId callee) {
    Builder& builder = here.builder;
    const Scope& outer = here.code.scope;
    const ssa::FunctionRef ref = *here.origin(callee).function;
    const Flow& flow = here.attempt.flows.of(ref);
    const ir::Function& function = flow.function();
    here.attempt.remark("inlined " + name_of(here.attempt.program, ref));

    std::vector<NodeId> parameters;
    for (std::size_t i = 0; i < function.parameter_count; ++i) {
        parameters.push_back(value_at(builder, here.pool, call.arguments, i));
        narrow_guess(here, parameters.back(), here.attempt.guesses.of(ref).parameters[i]);
    }
    const std::span<const NodeId> given = call.arguments.fixed;
    const std::span varargs = given.subspan(
        function.is_vararg ? std::min<std::size_t>(function.parameter_count, given.size()) : given.size());

    here.frames.keep_survivors();
    ssa::Site site = here.frames.describe_site();
    site.is_tail_call = here.instruction.op == Opcode::tail_call;
    site.live = outer.base + (site.is_tail_call ? 0 : here.instruction.live);
    if (!site.is_tail_call) site.resume = call.resume;
    site.destination = call.destination;
    site.wanted = call.wanted;

    const std::size_t base =
        here.frames.push(site, varargs, call.callee, parameters, function.register_count);
    const Scope& scope = here.attempt.scopes.emplace_back(
        Scope{ref, flow, &outer, here.attempt.hints.key(outer, here.code.pc(), callee), base, varargs.size(),
              here.frames.add_site(site), site.is_tail_call && outer.returns_for_frame,
              call.resume.has_value(), outer.depth + 1});

    Translator{here.attempt, scope, call.then}.run_inlined();
    here.frames.move_to(outer, here.code.pc());
}

}  // namespace luapp::opt
