// When a call is inlined, and how.
#include <algorithm>

#include "opt/specialise/instructions.hpp"
#include "opt/specialise/lists.hpp"

namespace luapp::opt {
namespace {

using ir::Opcode;

/// The most instructions of a callee, by what inlining it stands to gain.
struct Allowance {
    std::size_t anywhere;
    /// In a loop, or for an argument that may then never be made.
    std::size_t promising;
    /// For a closure that may then be inlined too.
    std::size_t with_closure;
    /// Once the graph has this many nodes, only `tiny` callees are inlined.
    std::size_t graph_size;
    /// What a call in the callee counts for besides, as it may be inlined in turn.
    std::size_t per_call;
};

constexpr std::size_t tiny = 8;
constexpr Allowance frugal{12, 20, 60, 400, 5};
constexpr Allowance generous{36, 100, 170, 3000, 1};
constexpr std::size_t deepest = 7;

struct Survey {
    std::size_t size = 0;
    std::size_t calls = 0;
    bool has_visible_effects = false;
    bool needs_own_frame = false;
    bool uses_own_pool = false;
};

Survey survey(const Flow& flow) {
    Survey found{.has_visible_effects = !flow.loops().empty()};
    for (ir::Pc pc{0}; ir::index_of(pc) < flow.function().code.size(); pc = pc + 1) {
        if (flow.is_doomed(pc)) continue;
        const Opcode op = flow.function().at(pc).op;
        found.size += op != Opcode::move && op != Opcode::jump ? 1 : 0;
        found.calls += op == Opcode::call || op == Opcode::tail_call ? 1 : 0;
        found.has_visible_effects |= op == Opcode::set_index || op == Opcode::set_cell ||
                                     op == Opcode::call || op == Opcode::tail_call ||
                                     op == Opcode::init_field || op == Opcode::init_list ||
                                     flow.function().at(pc).tail != ir::Tail::none;
        found.needs_own_frame |= op == Opcode::pack_varargs || op == Opcode::check_undefined;
        found.uses_own_pool |= op == Opcode::data_table;
    }
    return found;
}

std::size_t allowed_size(const Step& step, const Call& call, const Flow& callee, const Allowance& allowance) {
    if (step.pass.graph.nodes.size() > allowance.graph_size) return tiny;
    const auto is_virtual = [&](NodeId node) { return step.builder.virtual_of(node) != nullptr; };
    const auto is_closure = [&](NodeId node) {
        return is_virtual(node) && step.builder.is(node, types::function);
    };
    const std::vector<NodeId>& arguments = call.arguments.fixed;
    if (is_closure(call.callee) || std::any_of(arguments.begin(), arguments.end(), is_closure))
        return allowance.with_closure;
    // A call costs little beside a loop.
    if (!callee.loops().empty() && !callee.function().is_vararg)
        return step.pass.loop_depth > 0 ? allowance.anywhere : tiny;
    return step.pass.loop_depth > 0 || std::any_of(arguments.begin(), arguments.end(), is_virtual)
               ? allowance.promising
               : allowance.anywhere;
}

bool is_running(const Scope& innermost, ObjectId function) {
    for (const Scope* scope = &innermost; scope != nullptr; scope = scope->outer) {
        if (scope->guesses.object == function) return true;
    }
    return false;
}

/// One level of a small recursion is worth inlining: most of its calls are the leaves, which return at once.
bool may_inline_itself(const Step& step) {
    return step.code.scope.outer == nullptr && step.pass.effort == Effort::generous &&
           step.instruction.op == Opcode::call;
}

/// Of several callees, each gets only some of the objects that the argument may be.
void narrow_guess(const Step& step, NodeId argument, Guess received) {
    const Guess given = step.builder.guess(argument);
    if (received.has_strangers(types::table) || received.objects().empty() || given.is_unknown()) return;
    Guess narrowed = step.pool.filter(given, [&](ObjectId object) { return received.lists(object); });
    if (given.has_strangers(types::table))
        narrowed =
            step.pool.join(step.pool.without(given, types::table), step.pool.only(received, types::table));
    if (narrowed != given && !narrowed.objects().empty()) step.builder.refine(argument).guess = narrowed;
}

}  // namespace

bool should_inline(const Step& step, const Call& call, ObjectId callee) {
    const Scope& scope = step.code.scope;
    const Flow& flow = step.pass.guesses.of(callee).flow;
    const ir::Function& function = flow.function();
    if (!flow.is_regular() || flow.is_doomed(ir::Pc{0}) || function.code.size() > 4 * generous.with_closure)
        return false;
    if (!scope.is_resumable || scope.depth == deepest) return false;
    if (is_running(scope, callee) && !may_inline_itself(step)) return false;
    if (function.is_vararg && call.arguments.tail != ir::Tail::none) return false;
    if (scope.end() + call.arguments.fixed.size() + function.register_count + 2 > max_slots * 3 / 4)
        return false;
    const Survey found = survey(flow);
    if (found.needs_own_frame || (found.has_visible_effects && !call.resume)) return false;
    if (found.uses_own_pool && step.world.at(callee).function->module != step.pass.graph.function.module)
        return false;
    const Allowance& allowance = step.pass.effort == Effort::generous ? generous : frugal;
    return found.size + found.calls * allowance.per_call <= allowed_size(step, call, flow, allowance);
}

void inline_call(const Step& step, const Call& call, ObjectId callee) {
    Builder& builder = step.builder;
    const Scope& outer = step.code.scope;
    FunctionGuesses& guesses = step.pass.guesses.of(callee);
    const ir::Function& function = guesses.flow.function();
    const ssa::FunctionRef ref = *step.world.at(callee).function;
    step.pass.remark("inlined " + name_of(step.pass.guesses.program, ref));

    std::vector<NodeId> parameters;
    for (std::size_t i = 0; i < function.parameter_count; ++i) {
        parameters.push_back(value_at(builder, step.pool, call.arguments, i));
        narrow_guess(step, parameters.back(), parameter_guess(step.pass.guesses, callee, i));
    }
    const std::span<const NodeId> given = call.arguments.fixed;
    const std::span varargs = given.subspan(
        function.is_vararg ? std::min<std::size_t>(function.parameter_count, given.size()) : given.size());

    step.frames.keep_survivors();
    ssa::Site site = step.frames.describe_site();
    site.is_tail_call = step.instruction.op == Opcode::tail_call;
    site.live = outer.base + (site.is_tail_call ? 0 : step.instruction.live);
    if (!site.is_tail_call) site.resume = call.resume;
    site.destination = call.destination;
    site.wanted = call.wanted;

    std::vector<NodeId>& slots = builder.path.slots;
    slots.resize(site.live);
    slots.insert(slots.end(), varargs.begin(), varargs.end());
    slots.push_back(call.callee);
    const Scope& scope = step.pass.scopes.emplace_back(
        Scope{ref, guesses, &outer, step.pass.hints.key(outer, step.code.pc(), callee), slots.size(),
              varargs.size(), step.frames.add_site(site), site.is_tail_call && outer.returns_for_frame,
              call.resume.has_value(), outer.depth + 1});
    slots.insert(slots.end(), parameters.begin(), parameters.end());
    slots.resize(scope.end());
    Translator{step.pass, scope, call.then}.run_inlined();
    step.frames.move_to(outer, step.code.pc());
}

}  // namespace luapp::opt
