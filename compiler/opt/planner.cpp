// Chooses what to specialise.
#include <algorithm>
#include <cmath>
#include <queue>

#include <fmt/format.h>

#include "infer/heat.hpp"
#include "opt/plan.hpp"
#include "opt/specialise/specialise.hpp"
#include "ssa/shapes.hpp"

namespace luapp::opt {
namespace {

using ir::index_of;

// In nodes and their inputs, of which the C++ compiler gets through about 5,000 a second.
constexpr std::size_t budget_per_instruction = 3;
constexpr std::size_t least_budget = 80'000;
/// Generous code gains less than frugal code does, so a small program waits less for it.
constexpr std::size_t least_budget_for_generous_code = 25'000;

std::size_t cost_of(const ssa::Graph& graph) {
    std::size_t cost = 0;
    for_each_node(graph, [&](const ssa::Node& node) { cost += 1 + node.inputs.size(); });
    return cost;
}

/// What all drafts of a plan have in common.
struct Groundwork {
    explicit Groundwork(const ir::Program& program) : guesses{program} {
        infer(guesses);
        heat = estimate_heat(guesses);
        for (const FunctionGuesses& function : guesses.functions)
            instructions += function.is_reached ? function.flow.function().code.size() : 0;
    }

    std::size_t budget(std::size_t least) const {
        return std::max(least, instructions * budget_per_instruction);
    }

    const Specialised& specialised(ObjectId function, std::optional<ir::Pc> loop, Effort effort) {
        const auto [result, is_new] = results.try_emplace({function, loop, effort});
        if (is_new) result->second = specialise(guesses, *guesses.world.at(function).function, loop, effort);
        return result->second;
    }

    Guesses guesses;
    std::vector<Heat> heat;
    std::size_t instructions = 0;
    std::map<std::tuple<ObjectId, std::optional<ir::Pc>, Effort>, Specialised> results;
};

struct Policy {
    /// The effort is generous until this much is spent.
    std::size_t generous_share = 0;
    /// The budget does not suffice, so no function can count on being inlined by its callers.
    bool is_short = false;
};

struct Draft {
    Plan plan;
    std::size_t cost;
};

class Planner {
public:
    Planner(Groundwork& groundwork, Policy policy)
        : groundwork_(groundwork),
          guesses_(groundwork.guesses),
          heat_(groundwork.heat),
          plan_(plain_plan(guesses_.program)),
          is_queued_(heat_.size()),
          policy_(policy) {}

    Draft run() && {
        for (const FunctionGuesses& function : guesses_.functions) {
            prepare(function);
            if (policy_.is_short || !function.flow.loops().empty() ||
                heat_[index_of(function.object)].is_called_from_anywhere)
                enqueue(function.object);
        }
        while (!queue_.empty()) {
            const ObjectId function = queue_.top().second;
            queue_.pop();
            consider(guesses_.of(function));
        }
        explain();
        return {std::move(plan_), spent_};
    }

private:
    ssa::FunctionRef ref_of(const FunctionGuesses& function) {
        return *guesses_.world.at(function.object).function;
    }

    void prepare(const FunctionGuesses& function) {
        FunctionPlan& planned = plan_.at(ref_of(function));
        planned.seems_to_run_once = heat_[index_of(function.object)].seems_to_run_once();
        for (const auto& allocation : function.allocations) {
            const ir::Instruction& instruction = function.flow.function().at(allocation.first);
            if (instruction.op == ir::Opcode::new_table)
                planned.shapes[instruction.index] =
                    predicted_shape(guesses_, ref_of(function), allocation.first);
        }
    }

    /// Small functions with much work come first. Deep nests of calls overstate the heat, hence the root; the
    /// form was fitted to profiles of real programs.
    void enqueue(ObjectId id) {
        const FunctionGuesses& function = guesses_.of(id);
        if (is_queued_[index_of(id)] || !function.is_reached) return;
        is_queued_[index_of(id)] = true;
        const std::size_t size = function.flow.function().code.size();
        double work = 0;
        for (ir::Pc pc{0}; index_of(pc) < size; pc = pc + 1) work += rounds_at(function.flow.depth(pc));
        queue_.emplace(std::cbrt(heat_[index_of(id)].calls) * work / static_cast<double>(size * size), id);
    }

    void consider(const FunctionGuesses& function) {
        FunctionPlan& planned = plan_.at(ref_of(function));
        if (!planned.seems_to_run_once) planned.whole = attempt(function, {});
        if (planned.whole) return;
        for (const auto& [header, loop] : function.flow.loops()) {
            if (!loop.is_outermost) continue;
            if (std::optional<ssa::Graph> graph = attempt(function, header))
                planned.loops.emplace(header, std::move(*graph));
        }
        // Generic code inlines nothing.
        for (const CallEdge& edge : function.calls) {
            const auto is_covered = [&](const auto& loop) {
                return function.flow.loop_at(loop.first)->contains(edge.pc);
            };
            const bool is_repeated = !planned.seems_to_run_once || function.flow.depth(edge.pc) > 0;
            if (is_repeated && std::none_of(planned.loops.begin(), planned.loops.end(), is_covered))
                enqueue(edge.callee);
        }
    }

    std::optional<ssa::Graph> attempt(const FunctionGuesses& function, std::optional<ir::Pc> loop) {
        const ssa::FunctionRef ref = ref_of(function);
        const ir::Function& code = function.flow.function();
        const std::uint32_t line = loop ? code.at(*loop).line : code.first_line;
        if (spent_ >= groundwork_.budget(least_budget)) {
            remarks_.insert({ref.module, line, "left generic: hotter code has used up the budget"});
            return std::nullopt;
        }
        const Effort effort = spent_ < policy_.generous_share ? Effort::generous : Effort::frugal;
        const Specialised& result = groundwork_.specialised(function.object, loop, effort);
        remarks_.insert(result.remarks.begin(), result.remarks.end());
        if (!result.graph) return std::nullopt;
        remarks_.insert({ref.module, line,
                         loop ? "specialised a loop" : "specialised " + name_of(guesses_.program, ref)});
        spent_ += cost_of(*result.graph);
        note_needs(*result.graph);
        return result.graph;
    }

    void note_needs(const ssa::Graph& graph) {
        ssa::for_each_literal<ssa::DirectCallee>(graph, [&](const ssa::DirectCallee& callee) {
            plan_.at(callee.function).direct_parameters = callee.parameters;
            enqueue(guesses_.of(callee.function).object);
        });
        ssa::for_each_literal<ssa::SiteId>(graph, [&](ssa::SiteId id) {
            graph.at(id).resume ? note_exit(graph, id) : note_callees(graph.at(id));
        });
    }

    void note_exit(const ssa::Graph& graph, ssa::SiteId exit) {
        for (std::optional id = exit; id; id = graph.at(*id).inlined_at) {
            const ssa::Site& site = graph.at(*id);
            if (site.resume) plan_.at(site.function).resume_points.insert(*site.resume);
        }
    }

    void note_callees(const ssa::Site& site) {
        const std::set<CallEdge>& calls = guesses_.of(site.function).calls;
        for (auto edge = calls.lower_bound({site.pc}); edge != calls.end() && edge->pc == site.pc; ++edge)
            enqueue(edge->callee);
    }

    void explain() {
        for (const Remark& remark : remarks_) {
            const std::string& path = guesses_.program.at(remark.module).path;
            const std::string line =
                fmt::format("{}:{}: {}\n", path.empty() ? "(load)" : path, remark.line, remark.text);
            plan_.explanation += line;
            if (remark.is_fault) plan_.faults += line;
        }
    }

    Groundwork& groundwork_;
    Guesses& guesses_;
    const std::vector<Heat>& heat_;
    Plan plan_;
    std::vector<bool> is_queued_;
    std::priority_queue<std::pair<double, ObjectId>> queue_;
    Policy policy_;
    std::size_t spent_ = 0;
    std::set<Remark> remarks_;
};

}  // namespace

/// The budget is better spread than spent on a few functions, so generous code gets what frugal code leaves.
Plan optimised_plan(const ir::Program& program) {
    Groundwork groundwork{program};
    const Draft frugal = Planner{groundwork, {}}.run();
    if (frugal.cost >= groundwork.budget(least_budget))
        return Planner{groundwork, {.is_short = true}}.run().plan;
    const std::size_t ample = groundwork.budget(least_budget_for_generous_code);
    return Planner{groundwork, {.generous_share = ample - std::min(ample, frugal.cost)}}.run().plan;
}

}  // namespace luapp::opt
