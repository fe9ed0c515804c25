#include "infer/sharpening.hpp"

namespace luapp::infer {

namespace {

Guess listed_objects(Solution& solution, const profile::Observed& observed) {
    GuessPool& pool = solution.world.pool;
    Guess all;
    for (const ssa::FunctionRef closure : observed.closures)
        all = pool.join(all, pool.of(solution.of(closure).object));
    for (const auto& [function, pc] : observed.constructors) {
        const auto [entry, is_new] = solution.of(function).allocations.try_emplace(pc);
        if (is_new) entry->second = solution.world.add(types::table);
        all = pool.join(all, pool.of(entry->second));
    }
    return all;
}

}  // namespace

Guess sharpened(Solution& solution, ssa::FunctionRef function, profile::Point point, Guess inferred) {
    const profile::ObservedFunction* record = solution.flows.observations().of(function);
    const profile::Observed* observed =
        record != nullptr ? record->at(point.kind, ir::Pc{point.pc}, point.index) : nullptr;
    if (observed == nullptr || observed->types.empty()) return inferred;
    GuessPool& pool = solution.world.pool;
    const Guess objects = listed_objects(solution, *observed);
    Guess seen = pool.join(pool.of(observed->types & types::real),
                           pool.of(observed->types - types::real - types::table - types::function));
    for (const TypeSet type : {types::table, types::function}) {
        if (!observed->types.meets(type)) continue;
        seen = pool.join(seen, pool.only(objects, type));
        if (!observed->unlisted.meets(type) && objects.types().meets(type)) continue;
        const Guess rest = pool.only(inferred, type);
        // The library's own objects have no makers, and inference follows them well.
        const Guess of_library = pool.filter(pool.listed(rest), [&](ObjectId object) {
            return solution.world.at(object).builtin != rt::Builtin::none;
        });
        const bool is_of_library = !of_library.empty() && !objects.types().meets(type);
        seen = pool.join(seen, is_of_library ? of_library : rest.has_strangers(type) ? pool.of(type) : rest);
    }
    return seen;
}

}  // namespace luapp::infer
