#include "opt/planner.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

#include <fmt/format.h>

#include "opt/promise.hpp"
#include "opt/specialise/specialise.hpp"
#include "profile/report.hpp"
#include "tuning.hpp"

namespace luapp::opt {
namespace {

using ir::index_of;

std::size_t cost_of(const ssa::Graph& graph) {
    std::size_t cost = 0;
    for_each_node(graph, [&](const ssa::Node& node) { cost += 1 + node.inputs.size(); });
    return cost;
}

bool is_kernel(const Flow& flow) {
    std::size_t instructions = 0;
    std::size_t calls = 0;
    for (ir::Pc pc{0}; index_of(pc) < flow.function().code.size(); pc = pc + 1) {
        if (flow.depth(pc) == 0) continue;
        ++instructions;
        calls += has_effect(flow.function().at(pc).op, ir::effect::invokes) ? 1U : 0U;
    }
    return instructions > calls * tuning::instructions_per_call_in_kernel;
}

/// What all drafts of a plan have in common.
struct Groundwork : Subject {
    std::size_t budget(std::size_t least) const {
        return std::max(least, instructions * tuning::budget_per_instruction);
    }

    const Specialised& specialised(ssa::FunctionRef function, std::optional<ir::Pc> loop, Effort effort) {
        const auto [result, is_new] = results.try_emplace({function, loop, effort});
        if (is_new) result->second = specialise(*this, function, loop, effort);
        return result->second;
    }

    /// Of the functions that seem to be reached.
    std::size_t instructions;
    std::map<std::tuple<ssa::FunctionRef, std::optional<ir::Pc>, Effort>, Specialised> results{};
};

struct Policy {
    /// The effort is generous until this much is spent.
    std::size_t generous_share = 0;
    /// The budget does not suffice, so no function can count on being inlined by its callers.
    bool is_short = false;
    /// Inner loops get graphs of their own until this much is spent.
    std::size_t inner_loops_share = 0;
};

struct Draft {
    Plan plan;
    std::size_t cost;
};

class Planner {
public:
    Planner(Groundwork& groundwork, Policy policy)
        : groundwork_(groundwork),
          program_(groundwork.program),
          flows_(groundwork.flows),
          guesses_(groundwork.guesses),
          plan_(plain_plan(program_)),
          policy_(policy) {}

    Draft run() && {
        for (const ssa::FunctionRef function : flows_.functions()) {
            prepare(function);
            if (policy_.is_short || !flows_.of(function).loops().empty() ||
                guesses_.of(function).heat.is_called_from_anywhere)
                enqueue(function);
        }
        while (!queue_.empty()) {
            const ssa::FunctionRef function = queue_.top().second;
            queue_.pop();
            consider(function);
        }
        for (const ssa::FunctionRef function : considered_) add_inner_loops(function);
        // Their callees that have not had a turn stay generic.
        explain();
        return {std::move(plan_), spent_};
    }

private:
    void prepare(ssa::FunctionRef function) {
        FunctionPlan& planned = plan_.at(function);
        planned.seems_to_run_once = guesses_.of(function).heat.seems_to_run_once();
        planned.verdict =
            std::string{profile::generic_verdict} +
            (!guesses_.of(function).is_reached ? "nothing seems to call it"
             : planned.seems_to_run_once       ? "it seems to run once"
                                               : "it seems to run seldom, or only where it is inlined");
        const ir::Function& code = function_at(program_, function);
        for (ir::Pc pc{0}; index_of(pc) < code.code.size(); pc = pc + 1) {
            if (code.at(pc).op == ir::Opcode::new_table)
                planned.layouts[code.at(pc).index] = guesses_.at({function, pc}).layout();
        }
    }

    /// Small functions with much work come first.
    void enqueue(ssa::FunctionRef function) {
        if (!guesses_.of(function).is_reached || !queued_.insert(function).second) return;
        const Flow& flow = flows_.of(function);
        const infer::Heat& heat = guesses_.of(function).heat;
        const double counted = flows_.observations().work();
        if (counted == 0)
            return queue_.emplace((policy_.is_short ? promise_by_looks : promise_by_calls)(flow, heat),
                                  function);
        const std::size_t size = flow.function().code.size();
        double work = 0;
        for (ir::Pc pc{0}; index_of(pc) < size; pc = pc + 1) work += infer::rounds_at(flow.depth(pc));
        const double share = share_of(function, {}).value_or(heat.calls * work / counted);
        if (share >= tuning::least_specialised_share)
            queue_.emplace(share / static_cast<double>(size), function);
    }

    /// None unless a profile knows the function.
    std::optional<double> share_of(ssa::FunctionRef function, std::optional<ir::Pc> loop) const {
        const Flow& flow = flows_.of(function);
        return guesses_.at({function, loop.value_or(ir::Pc{0})})
            .share(loop ? flow.loop_at(*loop)->last : static_cast<ir::Pc>(flow.function().code.size()));
    }

    bool is_cold(ssa::FunctionRef function, ir::Pc loop) const {
        return flows_.of(function).is_ruled_out(loop) ||
               share_of(function, loop).value_or(1) < tuning::least_specialised_share;
    }

    /// A guard that fails in an outer loop then does not leave the inner ones to generic code.
    void add_inner_loops(ssa::FunctionRef function) {
        FunctionPlan& planned = plan_.at(function);
        for (const auto& [header, loop] : flows_.of(function).loops()) {
            const bool is_worthwhile = share_of(function, header).value_or(1) >= tuning::least_generous_share;
            if (!loop.is_innermost || loop.is_outermost || is_cold(function, header) || !is_worthwhile ||
                spent_ >= policy_.inner_loops_share)
                continue;
            if (std::optional<ssa::Graph> graph = graph_for(function, header, Effort::frugal))
                planned.loops.emplace(header, std::move(*graph));
        }
    }

    Effort effort_for(ssa::FunctionRef function, std::optional<ir::Pc> loop) const {
        const std::optional<double> share = share_of(function, loop);
        return (share ? *share >= tuning::least_generous_share : spent_ < policy_.generous_share)
                   ? Effort::generous
                   : Effort::frugal;
    }

    void enqueue_callees(infer::CodeSite site) {
        for (const ssa::FunctionRef callee : guesses_.at(site).callees()) enqueue(callee);
    }

    void consider(ssa::FunctionRef function) {
        FunctionPlan& planned = plan_.at(function);
        considered_.push_back(function);
        if (!planned.seems_to_run_once) planned.whole = graph_for(function, {}, effort_for(function, {}));
        if (planned.whole) return;
        const Flow& flow = flows_.of(function);
        for (const auto& [header, loop] : flow.loops()) {
            if (!loop.is_outermost || is_cold(function, header)) continue;
            if (std::optional<ssa::Graph> graph = graph_for(function, header, effort_for(function, header)))
                planned.loops.emplace(header, std::move(*graph));
        }
        // Generic code inlines nothing.
        for (ir::Pc pc{0}; index_of(pc) < flow.function().code.size(); pc = pc + 1) {
            if (planned.loops.contains(pc)) {
                pc = flow.loop_at(pc)->last;
            } else if (!planned.seems_to_run_once || flow.depth(pc) > 0) {
                enqueue_callees({function, pc});
            }
        }
    }

    std::optional<ssa::Graph> graph_for(ssa::FunctionRef function, std::optional<ir::Pc> loop,
                                        Effort effort) {
        const ir::Function& code = function_at(program_, function);
        const std::uint32_t line = loop ? code.at(*loop).line : code.first_line;
        const std::size_t budgets = is_kernel(flows_.of(function)) ? tuning::budgets_for_kernels : 1;
        if (spent_ >= budgets * groundwork_.budget(tuning::least_budget)) {
            conclude(function, line,
                     std::string{profile::generic_verdict} + "hotter code has used up the budget");
            return std::nullopt;
        }
        const Specialised& result = groundwork_.specialised(function, loop, effort);
        remarks_.insert(result.remarks.begin(), result.remarks.end());
        conclude(function, line,
                 !result.graph ? result.remarks.front().text
                 : loop        ? "specialised a loop"
                               : "specialised " + name_of(program_, function));
        if (!result.graph) return std::nullopt;
        spent_ += cost_of(*result.graph);
        note_needs(*result.graph);
        return result.graph;
    }

    void conclude(ssa::FunctionRef function, std::uint32_t line, const std::string& text) {
        std::string& verdict = plan_.at(function).verdict;
        if (verdict.starts_with(profile::generic_verdict)) verdict = text;
        remarks_.insert({function.module, line, text});
    }

    void note_needs(const ssa::Graph& graph) {
        ssa::for_each_literal<ssa::DirectCallee>(graph, [&](const ssa::DirectCallee& callee) {
            plan_.at(callee.function).direct_parameters = callee.parameters;
            enqueue(callee.function);
        });
        ssa::for_each_literal<ssa::SiteId>(graph, [&](ssa::SiteId id) {
            const ssa::Site& site = graph.at(id);
            site.resume ? note_exit(graph, id) : enqueue_callees({site.function, site.pc});
        });
    }

    void note_exit(const ssa::Graph& graph, ssa::SiteId exit) {
        for (std::optional id = exit; id; id = graph.at(*id).inlined_at) {
            const ssa::Site& site = graph.at(*id);
            if (site.resume) plan_.at(site.function).resume_points.insert(*site.resume);
        }
    }

    void explain() {
        for (const Remark& remark : remarks_) {
            const std::string& path = program_.at(remark.module).path;
            const std::string line =
                fmt::format("{}:{}: {}\n", path.empty() ? "(load)" : path, remark.line, remark.text);
            plan_.explanation += line;
            if (remark.is_fault) plan_.faults += line;
        }
    }

    Groundwork& groundwork_;
    const ir::Program& program_;
    const infer::Flows& flows_;
    const infer::Guesses& guesses_;
    Plan plan_;
    std::set<ssa::FunctionRef> queued_;
    std::vector<ssa::FunctionRef> considered_;
    std::priority_queue<std::pair<double, ssa::FunctionRef>> queue_;
    Policy policy_;
    std::size_t spent_ = 0;
    std::set<Remark> remarks_;
};

}  // namespace

/// The budget is better spread than spent on a few functions, so generous code gets what frugal code leaves.
Plan optimised_plan(const Subject& subject) {
    std::size_t instructions = 0;
    for (const ssa::FunctionRef function : subject.flows.functions())
        instructions +=
            subject.guesses.of(function).is_reached ? function_at(subject.program, function).code.size() : 0;
    Groundwork groundwork{subject, instructions};
    const std::size_t for_inner_loops = groundwork.budget(tuning::least_budget_for_inner_loops);
    if (subject.flows.observations().work() > 0)
        return Planner{groundwork, {.is_short = true, .inner_loops_share = for_inner_loops}}.run().plan;
    const Draft frugal = Planner{groundwork, {}}.run();
    if (frugal.cost >= groundwork.budget(tuning::least_budget))
        return Planner{groundwork, {.is_short = true}}.run().plan;
    const std::size_t ample = groundwork.budget(tuning::least_budget_for_generous_code);
    return Planner{
        groundwork,
        {.generous_share = ample - std::min(ample, frugal.cost), .inner_loops_share = for_inner_loops}}
        .run()
        .plan;
}

}  // namespace luapp::opt
