// The answers that inference gives.
#include "infer/guesses.hpp"

#include "infer/heat.hpp"
#include "infer/sharpening.hpp"
#include "infer/solution.hpp"
#include "library/members.hpp"
#include "profile/points.hpp"
#include "ssa/shapes.hpp"

namespace luapp::infer {
namespace {

FunctionGuesses summarise(Solution& solution, const FunctionState& state, Heat heat) {
    const Object& object = solution.world.at(state.object);
    const std::size_t parameter_count = state.flow.function().parameter_count;
    FunctionGuesses summary{
        state.object, state.is_reached,       heat, {}, object.arguments.contents.from(parameter_count),
        {},           object.results.contents};
    for (std::size_t i = 0; i < parameter_count; ++i)
        summary.parameters.push_back(parameter_guess(solution, state.object, i));
    for (const Place<Guess>& upvalue : object.upvalues) summary.upvalues.push_back(upvalue.contents);
    return summary;
}

/// One helper makes the objects of several classes.
bool serves_many_classes(World& world, ObjectId table) {
    const Guess classes =
        world.pool.only(world.handlers(world.pool.of(table), rt::Event::index), types::table);
    return classes.has_strangers(types::table) || classes.objects().size() > 1 ||
           (classes.objects().size() == 1 && !world.at(classes.objects().front()).is_singleton);
}

/// Where the keys that inference has found are probably too many, or not all.
void choose_learnt_shapes(Solution& solution, const FunctionState& state, Heat heat) {
    for (const auto& [pc, id] : state.allocations) {
        const ir::Instruction& instruction = state.flow.function().at(pc);
        if (instruction.op != ir::Opcode::new_table ||
            (heat.seems_to_run_once() && state.flow.depth(pc) == 0))
            continue;
        Object& table = solution.world.at(id);
        if (!table.shape) continue;
        const std::size_t own = ssa::shape_of(state.flow.function().constructors[instruction.index]).size();
        const std::size_t added = table.shape->size() - own;
        const bool has_classes = !table.metatables.contents.empty();
        if (added >= tuning::most_added_fields ||
            (added >= tuning::least_doubtful_fields && serves_many_classes(solution.world, id))) {
            table.fixed_keys = own;
        } else if (!table.keyed.contents.empty() ||
                   (table.is_lost && (has_classes || !table.shape->empty()) &&
                    solution.world.has_stray_keys())) {
            table.fixed_keys = table.shape->size();
        }
    }
}

}  // namespace

Guesses::Guesses(const ir::Program& program, const Flows& flows) : solution_(new Solution{program, flows}) {
    solve(*solution_);
    const std::vector<Heat> heat = estimate_heat(*solution_);
    for (std::size_t i = 0; i < heat.size(); ++i)
        choose_learnt_shapes(*solution_, solution_->functions[i], heat[i]);
    for (std::size_t i = 0; i < heat.size(); ++i)
        functions_.push_back(summarise(*solution_, solution_->functions[i], heat[i]));
}

Guesses::~Guesses() = default;

const FunctionGuesses& Guesses::of(ssa::FunctionRef function) const {
    return functions_[solution_->flows.number_of(function)];
}

const Origin& Guesses::origin(ObjectId object) const { return solution_->world.at(object); }

ObjectId Guesses::object_of(rt::Builtin builtin) const { return solution_->builtins.at(builtin); }

GuessPool& Guesses::pool() const { return solution_->world.pool; }

// What the instruction alone decides.

Guess SiteGuesses::variable(ir::Register reg) const {
    const auto& joins = solution_.of(site_.function).joins;
    const auto joined = joins.find(site_.pc);
    return joined != joins.end() ? joined->second[ir::index_of(reg)] : Guess{};
}

Guess SiteGuesses::made(TypeSet type) const {
    const auto& allocations = solution_.of(site_.function).allocations;
    const auto object = allocations.find(site_.pc);
    GuessPool& pool = solution_.world.pool;
    return object != allocations.end() ? pool.of(object->second) : pool.of(type);
}

ssa::Layout SiteGuesses::layout() const {
    const std::span<const ObjectId> tables = made(types::table).objects();
    const ir::Function& function = function_at(solution_.program, site_.function);
    if (tables.empty() || !solution_.world.at(tables.front()).shape)
        return {ssa::shape_of(function.constructors[function.at(site_.pc).index])};
    const Origin& origin = solution_.world.at(tables.front());
    return {*origin.shape, origin.fixed_keys};
}

GuessList SiteGuesses::results() const {
    const auto& all = solution_.of(site_.function).results;
    const auto found = all.find(site_.pc);
    return found != all.end() ? found->second : GuessList{};
}

std::vector<ssa::FunctionRef> SiteGuesses::callees() const {
    const std::set<CallEdge>& calls = solution_.of(site_.function).calls;
    std::vector<ssa::FunctionRef> functions;
    for (auto edge = calls.lower_bound({site_.pc}); edge != calls.end() && edge->pc == site_.pc; ++edge)
        functions.push_back(*solution_.world.at(edge->callee).function);
    return functions;
}

Guess SiteGuesses::sharpened(std::size_t index, Guess inferred) const {
    if (solution_.flows.observations().work() == 0) return inferred;
    GuessPool& pool = solution_.world.pool;
    const Guess seen =
        infer::sharpened(solution_, site_.function,
                         profile::point_at(profile::Point::Kind::result, site_.pc, index), inferred);
    // An inlined copy may get only some of what its function does.
    const bool is_sharper = !inferred.has_strangers(types::table | types::function) &&
                            !pool.without(inferred, types::nil).empty() &&
                            pool.join(seen, pool.without(inferred, types::nil)) == seen;
    return is_sharper ? pool.only(inferred, seen.types()) : seen;
}

std::optional<Guess> SiteGuesses::result(std::size_t index) const {
    const auto& all = solution_.of(site_.function).expected;
    const auto found = all.find(profile::point_at(profile::Point::Kind::result, site_.pc, index));
    return found != all.end() ? std::optional{found->second} : std::nullopt;
}

bool SiteGuesses::is_whole_remainder() const {
    return solution_.of(site_.function).whole_remainders.contains(site_.pc);
}

std::optional<double> SiteGuesses::odds() const {
    const profile::ObservedFunction* observed = solution_.flows.observations().of(site_.function);
    const double tests = observed != nullptr ? observed->count(profile::Point::Kind::test, site_.pc) : 0;
    return tests > 0 ? std::optional{1 - observed->count(profile::Point::Kind::pass, site_.pc) / tests}
                     : std::nullopt;
}

std::optional<double> SiteGuesses::share(ir::Pc last) const {
    const profile::Observations& all = solution_.flows.observations();
    const profile::ObservedFunction* observed = all.of(site_.function);
    return observed != nullptr && all.work() > 0 ? std::optional{observed->work(site_.pc, last) / all.work()}
                                                 : std::nullopt;
}

// What its operands decide.

Guess SiteGuesses::contents(Guess cells) const { return solution_.world.contents(cells); }

Lookup SiteGuesses::look_up(Guess receiver, const std::string& key) const {
    return solution_.world.look_up(receiver, solution_.world.name(key));
}

Lookup SiteGuesses::look_up(Guess receiver, Guess key) const {
    return solution_.world.look_up(receiver, key);
}

Guess SiteGuesses::raw_field(Guess tables, const std::string& key) const {
    return solution_.world.raw_field(tables, solution_.world.name(key));
}

Guess SiteGuesses::raw_value(Guess tables, Guess key) const { return solution_.world.raw_value(tables, key); }

Guess SiteGuesses::keys(Guess tables) const { return solution_.world.keys(tables); }

Guess SiteGuesses::metatables(Guess tables) const { return solution_.world.metatables(tables); }

Guess SiteGuesses::handlers(Guess operand, rt::Event event) const {
    return solution_.world.handlers(operand, event);
}

Guess SiteGuesses::receivers(Guess receiver, const std::string& method) const {
    return solution_.world.receivers(receiver, solution_.world.name(method));
}

GuessList SiteGuesses::results_of(Guess callees) const {
    World& world = solution_.world;
    GuessList all;
    bool is_unknown = callees.has_strangers(types::function);
    for (const ObjectId callee : callees.objects()) {
        is_unknown |= !world.at(callee).function;
        all = all.joined(world.pool, world.at(callee).results.contents);
    }
    return is_unknown ? all.joined(world.pool, {{}, world.pool.unknown()}) : all;
}

bool SiteGuesses::is_replaced(rt::Builtin builtin) const {
    const library::Member& member = library::member(builtin);
    World& world = solution_.world;
    const Guess stored =
        world.at(solution_.builtins.at(member.home)).fields[world.name(std::string{member.key})].contents;
    return !stored.types().is_single() || stored.objects().size() > 1 || stored.has_strangers(types::any);
}

}  // namespace luapp::infer
