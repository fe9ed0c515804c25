// What the functions of the standard library do with values.
#include <algorithm>

#include "infer/calls.hpp"

namespace luapp::infer {

namespace {

using namespace types;  // NOLINT(google-build-using-namespace): the models below are made of these.
using library::Effect;
using library::Member;
using rt::Builtin;

/// A table whose contents the analysis follows. Those of `package` are the runtime's to change.
bool is_followed(const Member& member) {
    return member.results.types[0] == table && member.builtin != Builtin::package &&
           member.home != Builtin::package;
}

Guess model_member(World& world, Library& library, const Member& member) {
    if (member.builtin == Builtin::base_globals) return world.pool.of(library.object(Builtin::globals));
    if (const auto made = library.objects.find(member.builtin); made != library.objects.end())
        return world.pool.of(made->second);
    if (!member.is_function() && !is_followed(member))
        return member.results.types[0] == table ? world.pool.unknown()
                                                : world.pool.of(member.results.types[0]);
    const ObjectId id = library.objects[member.builtin] = world.add(member.is_function() ? function : table);
    world.at(id).builtin = member.builtin;
    world.at(id).is_singleton = !member.is_function();
    return world.pool.of(id);
}

/// What these hold is reached in ways that the analysis does not follow.
bool is_hidden_home(Builtin home) {
    return home == Builtin::none || home == Builtin::package || home == Builtin::package_preload ||
           home == Builtin::string_metatable;
}

GuessList declared_results(GuessPool& pool, const library::Results& declared) {
    std::vector<Guess> results;
    for (const TypeSet type : declared.types) {
        if (!type.empty()) results.push_back(pool.of(type));
    }
    return declared.form == library::Results::Form::open ? GuessList{results, results.back()}
                                                         : GuessList{results};
}

}  // namespace

Library model_library(World& world, const Dialect& dialect) {
    Library library;
    if (const Member& unpack = library::member(Builtin::base_unpack); unpack.exists_in(dialect)) {
        // Where both exist, they are one function.
        model_member(world, library, unpack);
        library.objects[Builtin::table_unpack] = library.object(Builtin::base_unpack);
    }
    for (const Member& member : library::members()) {
        if (!member.exists_in(dialect)) continue;
        const Guess value = model_member(world, library, member);
        if (!is_hidden_home(member.home))
            world.initialise(library.object(member.home), world.name(std::string{member.key}), value);
    }
    const Guess arguments = world.pool.of(world.add(table));
    world.initialise(library.object(Builtin::globals), world.name("arg"), arguments);
    world.store(arguments, world.pool.of(integer), world.pool.of(string));
    world.set_methods(library.object(Builtin::string), library.object(Builtin::file_methods));
    return library;
}

const std::string* CallSite::literal_argument() const {
    const ir::Instruction& call = caller_.flow.function().at(pc_);
    const bool is_call = has_effect(call.op, ir::effect::invokes);
    return is_call && call.count > protections_ ? caller_.flow.string_in(call.first + 1 + protections_, pc_)
                                                : nullptr;
}

Guess CallSite::main_function_of(ir::ModuleId module) {
    return pool_.of(solution_.of({module, ir::main_function}).object);
}

Guess CallSite::call_preloaded(const std::string& module) {
    const Guess loaders = listed(world_.raw_field(pool_.unknown(), world_.name(module)));
    for (const ObjectId loader : loaders.objects()) {
        if (world_.at(loader).function) solution_.of(loader).loads_module = true;
    }
    return call_with(loaders, {pool_.of(string), pool_.of(string)});
}

GuessList CallSite::require() {
    const std::string* name = literal_argument();
    if (name != nullptr && solution_.program.seems_preloaded(*name))
        return GuessList{{call_preloaded(*name), pool_.of(string | nil)}};
    const std::vector<ir::Module>& modules = solution_.program.modules;
    Guess loaded;
    bool is_found = false;
    for (std::size_t i = 0; i < modules.size(); ++i) {
        const bool may_be_meant =
            name != nullptr ? *name == modules[i].name : !solution_.program.seems_preloaded(modules[i].name);
        if (modules[i].role != ir::Module::Role::required || !may_be_meant) continue;
        is_found = true;
        const Guess main = main_function_of(static_cast<ir::ModuleId>(i));
        loaded = pool_.join(loaded, call_with(main, {pool_.of(string), pool_.of(string)}));
        if (!solution_.program.dialect.is_classic()) continue;
        // What `module` has made.
        const auto is_own = [&](ObjectId environment) {
            return world_.at(environment).builtin == Builtin::none;
        };
        loaded = pool_.join(loaded, pool_.filter(world_.contents(environment_cells(main)), is_own));
    }
    if (!is_found && name != nullptr)
        loaded = world_.raw_field(pool_.of(library_.object(Builtin::globals)), world_.name(*name));
    const std::vector<std::string>& missing = solution_.program.missing_modules;
    const bool is_missing =
        name != nullptr && std::find(missing.begin(), missing.end(), *name) != missing.end();
    if (!is_found && loaded.empty() && !is_missing) loaded = pool_.unknown();
    return GuessList{{loaded, pool_.of(string | nil)}};
}

GuessList CallSite::load() {
    const std::string* text = literal_argument();
    const std::vector<ir::Module>& modules = solution_.program.modules;
    for (std::size_t i = 0; text != nullptr && i < modules.size(); ++i) {
        if (modules[i].role != ir::Module::Role::literal || modules[i].name != *text) continue;
        return GuessList{{main_function_of(static_cast<ir::ModuleId>(i))}};
    }
    return GuessList{{pool_.unknown()}, pool_.of(string)};
}

Guess CallSite::environment_cells(Guess subject) {
    const Guess functions =
        subject.types().meets(number | nil) ? pool_.join(subject, pool_.of(caller_.object)) : subject;
    Guess cells;
    for (const ObjectId id : functions.objects()) {
        if (!world_.at(id).upvalues.empty())
            cells = pool_.join(cells, pool_.only(world_.read(world_.at(id).upvalues.front()), cell));
    }
    return cells;
}

void CallSite::give_environment(Guess subject, Guess environment) {
    for (const ObjectId id : environment_cells(subject).objects())
        world_.write(world_.at(id).elements, environment);
    if (subject.has_strangers(function)) world_.lose(environment);
}

/// The table stands for its own metatable, and is taken to see the globals.
GuessList CallSite::module() {
    const ObjectId id = allocate_table();
    const Guess made = pool_.of(id);
    const ObjectId globals = library_.object(Builtin::globals);
    world_.at(id).is_singleton = true;
    world_.initialise(id, world_.name("__index"), pool_.of(globals));
    world_.initialise(id, world_.name("_M"), made);
    world_.set_metatable(made, made);
    const std::string* literal = literal_argument();
    const ir::ModuleId own = world_.at(caller_.object).function->module;
    world_.initialise(globals, world_.name(literal != nullptr ? *literal : solution_.program.at(own).name),
                      made);
    give_environment(pool_.of(caller_.object), made);
    return GuessList{{}, made};
}

GuessList CallSite::pairs(Guess container) {
    const GuessList plain_results{
        {pool_.of(library_.object(Builtin::base_next)), pool_.only(container, table), pool_.of(nil)}};
    return plain_results.joined(
        pool_, call(listed(world_.handlers(container, rt::Event::pairs)), GuessList{{container}}));
}

GuessList CallSite::protected_call(Guess callee, const GuessList& arguments) {
    ++protections_;
    const GuessList results = call(callee, arguments);
    --protections_;
    // Error objects are not followed, lest they blur the results of calls that succeed.
    const GuessList failure{{pool_.of(boolean), pool_.of(string)}};
    return failure.joined(pool_, results.after(pool_, {pool_.of(boolean)}));
}

GuessList CallSite::select(const GuessList& arguments) {
    if (arguments.at(pool_, 0).types() == string) return GuessList{{pool_.of(integer)}};
    return GuessList{{}, arguments.from(1).any(pool_)};
}

GuessList CallSite::resume(const GuessList& arguments) {
    world_.write(library_.resumed, arguments);
    const GuessList returned = call(world_.read(library_.coroutine_bodies), arguments);
    return returned.joined(pool_, world_.read(library_.yielded));
}

GuessList CallSite::insert(const GuessList& arguments) {
    const bool has_position = caller_.flow.function().at(pc_).count >= 3;
    world_.store(arguments.at(pool_, 0), pool_.of(integer), arguments.at(pool_, has_position ? 2 : 1));
    return GuessList{std::vector<Guess>{}};
}

GuessList CallSite::pack(const GuessList& arguments) {
    const ObjectId packed = allocate_table();
    world_.initialise(packed, world_.name("n"), pool_.of(integer));
    world_.store(pool_.of(packed), pool_.of(integer), arguments.any(pool_));
    return GuessList{{pool_.of(packed)}};
}

GuessList CallSite::call_native(const Member& native, const GuessList& arguments) {
    const auto argument = [&](std::size_t index) { return arguments.at(pool_, index); };
    const auto one = [](Guess result) { return GuessList{{result}}; };
    const auto or_nil = [&](Guess result) { return pool_.join(result, pool_.of(nil)); };
    const Guess first = argument(0);
    switch (native.effect) {
        case Effect::none: return declared_results(pool_, native.results);
        case Effect::random: return one(pool_.of(first.types() == nil ? real : integer));
        case Effect::escape:
        case Effect::run_text:
        case Effect::share_upvalues: world_.lose(arguments.any(pool_)); return GuessList{{}, pool_.unknown()};
        case Effect::assert_true: return arguments.from(1).after(pool_, {pool_.without(first, falsy)});
        case Effect::foreach: {
            const Guess keys = world_.keys(first);
            const GuessList pair{{keys, pool_.without(world_.raw_value(first, keys), nil)}};
            return one(or_nil(call_repeatedly(argument(1), pair).at(pool_, 0)));
        }
        case Effect::getfenv:
            return one(pool_.join(world_.contents(environment_cells(first)),
                                  pool_.of(library_.object(Builtin::globals))));
        case Effect::setfenv: give_environment(first, argument(1)); return one(first);
        case Effect::module: return module();
        case Effect::getmetatable: return one(or_nil(world_.metatables(first)));
        case Effect::gsub:
            call_repeatedly(argument(2), GuessList{{pool_.of(string)}, pool_.of(string)});
            return GuessList{{pool_.of(string), pool_.of(integer)}};
        case Effect::insert: return insert(arguments);
        case Effect::ipairs:
            return GuessList{{pool_.of(library_.object(Builtin::ipairs_iterator)), pool_.without(first, nil),
                              pool_.of(integer)}};
        case Effect::ipairs_step:
            return GuessList{{pool_.of(integer | nil), pool_.without(elements(first), nil)}};
        case Effect::like_arguments: return one(pool_.only(arguments.any(pool_), number));
        case Effect::load: world_.lose(argument(3)); return load();
        case Effect::move:
            world_.store(pool_.join(first, argument(4)), pool_.of(integer), elements(first));
            return one(pool_.join(first, argument(4)));
        case Effect::next: {
            const Guess keys = world_.keys(first);
            return GuessList{{or_nil(keys), pool_.without(world_.raw_value(first, keys), nil)}};
        }
        case Effect::pack: return pack(arguments);
        case Effect::pairs: return pairs(first);
        case Effect::pcall: return protected_call(first, arguments.from(1));
        case Effect::rawget: return one(or_nil(world_.raw_value(first, argument(1))));
        case Effect::rawset: world_.store(first, argument(1), argument(2)); return one(first);
        case Effect::remove: return one(elements(first));
        case Effect::require: return require();
        case Effect::resume: return resume(arguments.from(1)).after(pool_, {pool_.of(boolean)});
        case Effect::select: return select(arguments);
        case Effect::setmetatable:
            world_.set_metatable(first, argument(1));
            return one(pool_.without(first, nil));
        case Effect::sort: {
            const Guess element = pool_.without(elements(first), nil);
            call_repeatedly(pool_.join(argument(1), world_.handlers(element, rt::Event::lt)),
                            GuessList{{element, element}});
            return GuessList{std::vector<Guess>{}};
        }
        case Effect::start_coroutine:
            world_.write(library_.coroutine_bodies, listed(first));
            return one(pool_.of(thread));
        case Effect::iterate_text: return one(pool_.of(library_.object(Builtin::text_iterator)));
        case Effect::unpack: return GuessList{{}, elements(first)};
        case Effect::wrap:
            world_.write(library_.coroutine_bodies, listed(first));
            return one(pool_.of(library_.object(Builtin::coroutine_wrapper)));
        case Effect::wrapped: return resume(arguments);
        case Effect::xpcall:
            call_with(argument(1), {pool_.unknown()});
            return protected_call(first, arguments.from(2));
        case Effect::yield: world_.write(library_.yielded, arguments); return world_.read(library_.resumed);
    }
    return {};
}

}  // namespace luapp::infer
