// What the functions of the standard library do with values.
#include <algorithm>

#include "infer/calls.hpp"

namespace luapp::opt {

enum class Behaviour : std::uint8_t {
    /// Returns values of the listed types, and keeps nothing.
    plain,
    /// The last type repeats.
    open,
    opaque,
    assert_true,
    getmetatable,
    gsub,
    insert,
    ipairs,
    ipairs_step,
    like_arguments,
    load,
    move,
    next,
    pack,
    pairs,
    pcall,
    rawget,
    rawset,
    remove,
    require,
    resume,
    select,
    setmetatable,
    sort,
    start_coroutine,
    text_iterator,
    unpack,
    wrap,
    wrapped,
    xpcall,
    yield,
};

struct NativeModel {
    /// Separated by spaces.
    std::string_view names;
    Behaviour behaviour;
    std::array<TypeSet, 3> results{};
};

namespace {

using namespace types;  // NOLINT(google-build-using-namespace): the tables below are made of these.
using enum Behaviour;

constexpr NativeModel base_models[] = {
    {"print error warn", plain},
    {"tostring type", plain, {string}},
    {"tonumber", plain, {number | nil}},
    {"rawequal", plain, {boolean}},
    {"rawlen", plain, {integer}},
    {"collectgarbage", plain, {number | boolean | string}},
    {"dofile loadfile", opaque},
    {"assert", assert_true},
    {"getmetatable", getmetatable},
    {"ipairs", ipairs},
    {"load", Behaviour::load},
    {"next", next},
    {"pairs", Behaviour::pairs},
    {"pcall", pcall},
    {"rawget", rawget},
    {"rawset", rawset},
    {"require", Behaviour::require},
    {"select", Behaviour::select},
    {"setmetatable", setmetatable},
    {"xpcall", xpcall},
};
constexpr NativeModel string_models[] = {
    {"char dump format lower pack rep reverse sub upper", plain, {string}},
    {"len packsize", plain, {integer}},
    {"byte", open, {integer | nil}},
    {"find", open, {integer | nil, integer | nil, string | integer | nil}},
    {"match", open, {string | integer | nil}},
    {"unpack", open, {number | string}},
    {"gmatch", text_iterator},
    {"gsub", gsub},
};
constexpr NativeModel table_models[] = {
    {"concat", plain, {string}},
    {"insert", Behaviour::insert},
    {"move", move},
    {"create pack", Behaviour::pack},
    {"remove", Behaviour::remove},
    {"sort", sort},
    {"unpack", unpack},
};
constexpr NativeModel math_models[] = {
    {"acos asin atan cos deg exp log pow rad sin sqrt tan", plain, {real}},
    {"ceil floor", plain, {integer}},
    {"tointeger", plain, {integer | nil}},
    {"random", plain, {number}},
    {"randomseed", plain, {integer, integer}},
    {"modf", plain, {real, real}},
    {"type", plain, {string | nil}},
    {"ult", plain, {boolean}},
    {"abs fmod max min", like_arguments},
};
constexpr NativeModel coroutine_models[] = {
    {"create", start_coroutine},
    {"resume", Behaviour::resume},
    {"wrap", wrap},
    {"yield", yield},
    {"status", plain, {string}},
    {"running", plain, {thread, boolean}},
    {"close isyieldable", plain, {boolean}},
};
constexpr NativeModel os_models[] = {
    {"clock difftime", plain, {real}},
    {"time", plain, {integer}},
    {"exit", plain},
    {"getenv setlocale tmpname", plain, {string | nil}},
    {"execute remove rename", plain, {boolean | nil, string | nil, integer | nil}},
    {"date", opaque},
};
constexpr NativeModel io_models[] = {
    {"close flush input open output popen setvbuf tmpfile write",
     plain,
     {full_userdata | true_value | nil, string | nil, integer | nil}},
    {"read", open, {string | number | nil}},
    {"type", plain, {string | nil}},
    {"seek", plain, {integer | nil}},
    {"lines", text_iterator},
};
constexpr NativeModel utf8_models[] = {
    {"char", plain, {string}},
    {"codepoint len offset", open, {integer | nil}},
    {"codes", opaque},
};
constexpr NativeModel debug_models[] = {
    {"traceback", plain, {string}},
    {"getmetatable", getmetatable},
    {"setmetatable", setmetatable},
    {"getinfo getlocal getregistry getupvalue sethook setupvalue", opaque},
};
constexpr NativeModel ipairs_iterator_model{"", ipairs_step};
constexpr NativeModel text_iterator_model{"", open, {string | integer | nil}};
constexpr NativeModel coroutine_wrapper_model{"", wrapped};

class LibraryBuilder {
public:
    explicit LibraryBuilder(World& world) : world_(world), globals_(add_table(rt::Builtin::globals)) {}

    Library build() {
        add_natives(globals_, base_models);
        add(globals_, "_G", globals_);
        add_value(globals_, "_VERSION", string);
        const ObjectId arguments = add_library("arg", {});
        world_.store(world_.pool.of(arguments), world_.pool.of(integer), world_.pool.of(string));
        world_.initialise(globals_, world_.name("package"), world_.pool.unknown());
        add_library("table", table_models);
        add_library("coroutine", coroutine_models);
        add_library("os", os_models);
        add_library("debug", debug_models);
        add_value(add_library("utf8", utf8_models), "charpattern", string);
        const ObjectId math = add_library("math", math_models);
        for (const char* name : {"huge", "pi"}) add_value(math, name, real);
        for (const char* name : {"maxinteger", "mininteger"}) add_value(math, name, integer);
        const ObjectId io = add_library("io", io_models);
        for (const char* name : {"stdin", "stdout", "stderr"}) add_value(io, name, full_userdata);
        world_.set_methods(add_library("string", string_models), io);

        Library library;
        library.globals = globals_;
        library.next = world_.raw_field(world_.pool.of(globals_), world_.name("next")).objects().front();
        library.ipairs_iterator = add_native(ipairs_iterator_model);
        world_.at(library.ipairs_iterator).builtin = rt::Builtin::ipairs_iterator;
        library.text_iterator = add_native(text_iterator_model);
        library.coroutine_wrapper = add_native(coroutine_wrapper_model);
        return library;
    }

private:
    ObjectId add_table(rt::Builtin builtin) {
        const ObjectId id = world_.add(table);
        world_.at(id).is_singleton = true;
        world_.at(id).builtin = builtin;
        return id;
    }

    ObjectId add_native(const NativeModel& model) {
        const ObjectId id = world_.add(function);
        world_.at(id).native = &model;
        return id;
    }

    void add_value(ObjectId home, const std::string& name, TypeSet type) {
        world_.initialise(home, world_.name(name), world_.pool.of(type));
    }

    void add(ObjectId home, const std::string& name, ObjectId object) {
        world_.initialise(home, world_.name(name), world_.pool.of(object));
        for (const rt::BuiltinPlace& place : rt::builtin_places) {
            if (place.home == world_.at(home).builtin && place.key == name)
                world_.at(object).builtin = place.builtin;
        }
    }

    void add_natives(ObjectId home, std::span<const NativeModel> models) {
        for (const NativeModel& model : models) {
            for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
                end = model.names.find(' ', start);
                add(home, std::string{model.names.substr(start, end - start)}, add_native(model));
            }
        }
    }

    ObjectId add_library(const std::string& name, std::span<const NativeModel> models) {
        const ObjectId library = add_table(rt::Builtin::none);
        add(globals_, name, library);
        add_natives(library, models);
        return library;
    }

    World& world_;
    ObjectId globals_;
};

GuessList declared_results(GuessPool& pool, const NativeModel& native) {
    std::vector<Guess> results;
    for (const TypeSet type : native.results) {
        if (!type.empty()) results.push_back(pool.of(type));
    }
    return native.behaviour == open ? GuessList{results, results.back()} : GuessList{results};
}

}  // namespace

Library model_library(World& world) { return LibraryBuilder{world}.build(); }

const std::string* CallSite::literal_argument() const {
    const ir::Instruction& call = caller_.flow.function().at(pc_);
    const bool is_call = call.op == ir::Opcode::call || call.op == ir::Opcode::tail_call;
    return is_call && call.count > protections_ ? caller_.flow.string_in(call.first + 1 + protections_, pc_)
                                                : nullptr;
}

Guess CallSite::main_function_of(ir::ModuleId module) {
    return pool_.of(guesses_.of({module, ir::main_function}).object);
}

GuessList CallSite::require() {
    const std::string* name = literal_argument();
    const std::vector<ir::Module>& modules = guesses_.program.modules;
    Guess loaded;
    bool is_found = false;
    for (std::size_t i = 0; i < modules.size(); ++i) {
        if (modules[i].role != ir::Module::Role::required || (name != nullptr && *name != modules[i].name))
            continue;
        is_found = true;
        loaded = pool_.join(loaded, call_with(main_function_of(static_cast<ir::ModuleId>(i)),
                                              {pool_.of(string), pool_.of(string)}));
    }
    if (!is_found && name != nullptr)
        loaded = world_.raw_field(pool_.of(library_.globals), world_.name(*name));
    const std::vector<std::string>& missing = guesses_.program.missing_modules;
    const bool is_missing =
        name != nullptr && std::find(missing.begin(), missing.end(), *name) != missing.end();
    if (!is_found && loaded.empty() && !is_missing) loaded = pool_.unknown();
    return GuessList{{loaded, pool_.of(string | nil)}};
}

GuessList CallSite::load() {
    const std::string* text = literal_argument();
    const std::vector<ir::Module>& modules = guesses_.program.modules;
    for (std::size_t i = 0; text != nullptr && i < modules.size(); ++i) {
        if (modules[i].role != ir::Module::Role::literal || modules[i].name != *text) continue;
        return GuessList{{main_function_of(static_cast<ir::ModuleId>(i))}};
    }
    return GuessList{{pool_.unknown()}, pool_.of(string)};
}

GuessList CallSite::pairs(Guess container) {
    const GuessList plain_results{{pool_.of(library_.next), pool_.only(container, table), pool_.of(nil)}};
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

GuessList CallSite::call_native(const NativeModel& native, const GuessList& arguments) {
    const auto argument = [&](std::size_t index) { return arguments.at(pool_, index); };
    const auto one = [](Guess result) { return GuessList{{result}}; };
    const auto or_nil = [&](Guess result) { return pool_.join(result, pool_.of(nil)); };
    const Guess first = argument(0);
    switch (native.behaviour) {
        case plain:
        case open:
            if (native.names == "random") return one(pool_.of(first.types() == nil ? real : integer));
            return declared_results(pool_, native);
        case opaque: world_.lose(arguments.any(pool_)); return GuessList{{}, pool_.unknown()};
        case assert_true: return arguments.from(1).after(pool_, {pool_.without(first, falsy)});
        case getmetatable: return one(or_nil(world_.metatables(first)));
        case gsub:
            call_repeatedly(argument(2), GuessList{{pool_.of(string)}, pool_.of(string)});
            return GuessList{{pool_.of(string), pool_.of(integer)}};
        case Behaviour::insert: return insert(arguments);
        case ipairs:
            return GuessList{
                {pool_.of(library_.ipairs_iterator), pool_.without(first, nil), pool_.of(integer)}};
        case ipairs_step: return GuessList{{pool_.of(integer | nil), pool_.without(elements(first), nil)}};
        case like_arguments: return one(pool_.only(arguments.any(pool_), number));
        case Behaviour::load: world_.lose(argument(3)); return load();
        case move:
            world_.store(pool_.join(first, argument(4)), pool_.of(integer), elements(first));
            return one(pool_.join(first, argument(4)));
        case next: {
            const Guess keys = world_.keys(first);
            return GuessList{{or_nil(keys), pool_.without(world_.raw_value(first, keys), nil)}};
        }
        case Behaviour::pack: return pack(arguments);
        case Behaviour::pairs: return pairs(first);
        case pcall: return protected_call(first, arguments.from(1));
        case rawget: return one(or_nil(world_.raw_value(first, argument(1))));
        case rawset: world_.store(first, argument(1), argument(2)); return one(first);
        case Behaviour::remove: return one(elements(first));
        case Behaviour::require: return require();
        case Behaviour::resume: return resume(arguments.from(1)).after(pool_, {pool_.of(boolean)});
        case Behaviour::select: return select(arguments);
        case setmetatable: world_.set_metatable(first, argument(1)); return one(pool_.without(first, nil));
        case sort: {
            const Guess element = pool_.without(elements(first), nil);
            call_repeatedly(pool_.join(argument(1), world_.handlers(element, rt::Event::lt)),
                            GuessList{{element, element}});
            return GuessList{std::vector<Guess>{}};
        }
        case start_coroutine:
            world_.write(library_.coroutine_bodies, listed(first));
            return one(pool_.of(thread));
        case text_iterator: return one(pool_.of(library_.text_iterator));
        case unpack: return GuessList{{}, elements(first)};
        case wrap:
            world_.write(library_.coroutine_bodies, listed(first));
            return one(pool_.of(library_.coroutine_wrapper));
        case wrapped: return resume(arguments);
        case xpcall:
            call_with(argument(1), {pool_.unknown()});
            return protected_call(first, arguments.from(2));
        case yield: world_.write(library_.yielded, arguments); return world_.read(library_.resumed);
    }
    return {};
}

}  // namespace luapp::opt
