// What Lua programs cannot observe of the heap, the builtins, errors and stacks.
#include "core/control/chunk_names.hpp"
#include "core/control/thread.hpp"
#include "core/tables/metatable.hpp"
#include "unit/catch.hpp"
#include "unit/core/fixture.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t megabyte = std::size_t{1} << 20;

Results do_nothing(Call& /*call*/) { return no_results; }

/// Calls itself as many times as its argument says, and then calls its upvalue.
Results descend(Call& call) {
    const Integer left = call.arguments()[0].integer();
    std::array arguments{integer(left - 1)};
    const Value callee = left == 0 ? call.upvalue(0) : value_of(call.function);
    return integer(call_yieldable(call.state, callee, arguments).first().integer() + 1);
}

Value descent_to(State& state, Native bottom) {
    return value_of(new_native(state, descend, std::array{value_of(new_native(state, bottom))}));
}

TEST_CASE_METHOD(Fixture, "strings of every size survive among garbage, and short ones stay unique") {
    Table* survivors = kept_table("survivors");
    const auto contents = [](Integer size) { return std::string(size, static_cast<char>('a' + size % 26)); };
    constexpr Integer sizes = max_small_size + 100;
    for (Integer size = 0; size < sizes; ++size) {
        raw_set(state, survivors, size, text(contents(size)));
        text(std::string(size, '!'));
        text(std::to_string(size));
        if (size % 97 == 0) collect(state, size % 5 == 0 ? Generation::all : Generation::young);
    }
    Integer intact = 0;
    for (Integer size = 0; size < sizes; ++size) {
        intact += static_cast<Integer>(raw_equal(raw_get(survivors, size), text(contents(size))));
    }
    CHECK(intact == sizes);
}

TEST_CASE_METHOD(Fixture, "only a full collection frees what is old, and it gives memory back") {
    collect(state, Generation::all);
    const std::size_t before = bytes_in_use(state);
    Table* hoard = kept_table("hoard");
    for (Integer key = 1; key <= 20'000; ++key)
        raw_set(state, hoard, key, value_of(new_userdata(state, 992)));
    collect(state, Generation::young);
    keep("hoard", nil);
    collect(state, Generation::young);
    CHECK(bytes_in_use(state) > 19 * megabyte);
    collect(state, Generation::all);
    CHECK(bytes_in_use(state) < before + 1024);
    CHECK(state.heap.chunks.size() <= 3);
}

TEST_CASE("a userdata is released once, when it dies or when its state closes") {
    int releases = 0;
    {
        Fixture fixture;
        const auto counted = [&] {
            Userdata* userdata = new_userdata(fixture.state, sizeof(int*), 0,
                                              [](void* bytes) { ++**static_cast<int**>(bytes); });
            *static_cast<int**>(userdata->bytes()) = &releases;
            return value_of(userdata);
        };
        counted();
        fixture.keep("survivor", counted());
        collect(fixture.state, Generation::young);
        collect(fixture.state, Generation::all);
        CHECK(releases == 1);
    }
    CHECK(releases == 2);
}

TEST_CASE_METHOD(Fixture, "a memory limit stops a hoard but not a stream of garbage") {
    set_memory_limit(state, megabyte / 2);
    const auto allocate = [&](Table* hoard) {
        for (Integer key = 1; key <= 5000; ++key) {
            safepoint(state);
            raw_set(state, hoard, hoard == state.globals ? key % 100 : key,
                    value_of(new_userdata(state, 1000)));
        }
    };
    CHECK(error_of([&] { allocate(kept_table("hoard")); }) == "not enough memory");
    keep("hoard", nil);
    collect(state, Generation::all);
    CHECK(error_of([&] { allocate(state.globals); }).empty());
}

TEST_CASE_METHOD(Fixture, "the set of replaced builtins follows every store") {
    const auto is_replaced = [&](Builtin builtin) { return !state.in_place.contains(builtin); };
    Table* math = new_table(state);
    const Value floor = native(do_nothing);
    name_builtin(state, Builtin::math, value_of(math));
    name_builtin(state, Builtin::math_floor, floor);
    raw_set(state, math, "floor", floor);
    CHECK(floor.function()->builtin == Builtin::math_floor);
    CHECK_FALSE(is_replaced(Builtin::math_floor));
    CHECK(is_replaced(Builtin::math_ceil));

    raw_set(state, state.globals, "floor", integer(1));
    CHECK_FALSE(is_replaced(Builtin::math_floor));
    raw_set(state, math, "floor", nil);
    CHECK(is_replaced(Builtin::math_floor));
    collect(state, Generation::all);
    raw_set(state, math, "floor", floor);
    CHECK_FALSE(is_replaced(Builtin::math_floor));
}

TEST_CASE_METHOD(Fixture, "a shared metatable is copied before it is seen") {
    Table* shared = new_table(state);
    raw_set(state, shared, "__index", value_of(state.globals));
    shared->flags |= Object::shared;
    const Value object = value_of(new_table(state));
    set_metatable(state, object, shared);

    Table* own = exposed_metatable(state, object);
    CHECK(own != shared);
    CHECK(exposed_metatable(state, object) == own);
    CHECK(handler_of(state, object, Event::index).table() == state.globals);
}

TEST_CASE_METHOD(Fixture, "results and errors come back across stack segments") {
    constexpr Integer depth = 150'000;
    Value result = nil;
    const Value returning = keep("returning", descent_to(state, do_nothing));
    CHECK(error_of([&] { result = call_with(state, returning, integer(depth)); }).empty());
    CHECK(result.integer() == depth + 1);

    const Value failing =
        descent_to(state, [](Call& call) -> Results { raise_here(call.state, "at the bottom"); });
    CHECK(error_of([&] { call_with(state, failing, integer(depth)); }) == "at the bottom");
    CHECK(state.main_thread->segment == nullptr);
}

TEST_CASE_METHOD(Fixture,
                 "a coroutine yields from a later segment, and keeps its frames when it fails there") {
    constexpr Integer depth = 5000;
    const Value body = descent_to(
        state, [](Call& call) -> Results { raise(call.state, yield(call.state, integer(7)).first()); });
    Thread* thread = keep("thread", value_of(new_thread(state, body))).thread();
    std::array arguments{integer(depth)};
    const Resumed first = resume(state, thread, arguments);
    CHECK(first.status == Status::yielded);
    CHECK(first.results.first().integer() == 7);

    arguments = {integer(8)};
    const Resumed second = resume(state, thread, arguments);
    CHECK(second.status == Status::runtime_error);
    CHECK(second.results.first().integer() == 8);
    collect(state, Generation::all);
    CHECK(Activation::at_level(thread->frame, depth + 1));
    CHECK_FALSE(Activation::at_level(thread->frame, depth + 2));
    CHECK(close_thread(state, thread).failed());
    CHECK(state.stacks.first_segments_in_use == 0);
}

TEST_CASE_METHOD(Fixture, "chunk names are shortened as in Lua") {
    const auto shortened = [&](const std::string& name) {
        return std::string{short_source({}, text(name).string()).text};
    };
    CHECK(shortened("=" + std::string(70, 'a')) == std::string(59, 'a'));
    CHECK(shortened("@" + std::string(59, 'a')) == std::string(59, 'a'));
    CHECK(shortened("@" + std::string(59, 'a') + "z") == "..." + std::string(55, 'a') + "z");
    CHECK(shortened("one\ntwo") == "[string \"one...\"]");
    CHECK(shortened(std::string(44, 'a')) == "[string \"" + std::string(44, 'a') + "\"]");
    CHECK(shortened(std::string(45, 'a')) == "[string \"" + std::string(45, 'a') + "...\"]");
}

}  // namespace
}  // namespace luapp::rt
