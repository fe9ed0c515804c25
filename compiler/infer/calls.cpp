#include "infer/calls.hpp"
#include "tuning.hpp"

namespace luapp::infer {

Guess CallSite::listed(Guess guess) {
    Guess functions;
    for (const ObjectId object : guess.objects()) {
        if (!world_.is_table(object)) functions = pool_.join(functions, pool_.of(object));
    }
    return functions;
}

GuessList CallSite::call_lua(ObjectId function, const GuessList& arguments) {
    caller_.calls.insert({pc_, function, is_repeated_});
    if (!solution_.of(function).is_reached) world_.schedule(function);
    Object& callee = world_.at(function);
    world_.write(callee.arguments, arguments);
    return world_.read(callee.results);
}

GuessList CallSite::call(Guess callee, const GuessList& arguments) {
    if (nesting_ == tuning::deepest_indirect_call) return {};
    ++nesting_;
    GuessList results;
    if (callee.has_strangers(types::function)) {
        world_.lose(arguments.any(pool_));
        results = GuessList{{}, pool_.unknown()};
    }
    for (const ObjectId id : callee.objects()) {
        const Object& object = world_.at(id);
        if (object.function) results = results.joined(pool_, call_lua(id, arguments));
        if (object.builtin != rt::Builtin::none && !world_.is_table(id))
            results = results.joined(pool_, call_native(library::member(object.builtin), arguments));
    }
    if (callee.types().meets(types::table)) {
        const Guess tables = pool_.only(callee, types::table);
        const Guess handlers = world_.handlers(tables, rt::Event::call);
        const bool is_listed = !listed(handlers).empty() || tables.has_strangers(types::table);
        const Guess called = is_listed ? listed(handlers) : pool_.only(handlers, types::function);
        if (!called.empty()) results = results.joined(pool_, call(called, arguments.after(pool_, {tables})));
    }
    --nesting_;
    return results;
}

GuessList CallSite::call_repeatedly(Guess callee, const GuessList& arguments) {
    const bool was_repeated = std::exchange(is_repeated_, true);
    GuessList results = call(listed(callee), arguments);
    is_repeated_ = was_repeated;
    return results;
}

GuessList CallSite::call_method(Guess receiver, Name method, const GuessList& arguments) {
    std::vector<std::pair<Guess, Guess>> receivers_by_methods;
    const auto add = [&](Guess part) {
        const Guess methods = pool_.without(index(part, method, pool_.of(types::string)), types::nil);
        for (auto& [known, receivers] : receivers_by_methods) {
            if (known != methods) continue;
            receivers = pool_.join(receivers, part);
            return;
        }
        receivers_by_methods.emplace_back(methods, part);
    };
    const Guess likely = world_.receivers(receiver, method);
    for (const ObjectId object : likely.objects()) {
        if (world_.is_table(object)) add(pool_.of(object));
    }
    add(pool_.only(pool_.filter(likely, [](ObjectId) { return false; }),
                   types::table | types::string | types::userdata));

    // The receiver may yet be a class.
    if (likely != receiver)
        receivers_by_methods.emplace_back(listed(world_.raw_field(pool_.of(types::table), method)), Guess{});

    GuessList results;
    for (const auto& [methods, receivers] : receivers_by_methods) {
        results = results.joined(pool_, call(methods, arguments.after(pool_, {receivers})));
    }
    return results;
}

Guess CallSite::apply(rt::Event event, Guess a, Guess b) {
    const auto with_handlers = [&](Guess operand) {
        return pool_.filter(pool_.only(operand, types::table),
                            [&](ObjectId table) { return !world_.handlers(pool_.of(table), event).empty(); });
    };
    const Guess left = with_handlers(a);
    const Guess right = with_handlers(b);
    const Guess plain_left = pool_.without(a, types::table | types::nil);
    Guess result = call_with(listed(world_.handlers(left, event)), {left, pool_.without(b, types::nil)});
    if (plain_left.empty()) return result;
    return pool_.join(result, call_with(listed(world_.handlers(right, event)), {plain_left, right}));
}

ObjectId CallSite::allocate_table() {
    const auto [entry, is_new] = caller_.allocations.try_emplace(pc_);
    if (is_new) entry->second = world_.add(types::table);
    return entry->second;
}

}  // namespace luapp::infer
