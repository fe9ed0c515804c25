// A callback leaves a verdict. Only when all its frames are gone does its native
// act on that, by returning, yielding or raising.
#include "host/callbacks.hpp"

#include <memory>
#include <new>
#include <utility>

#include "core/control/thread.hpp"
#include "core/text/string.hpp"
#include "host/host.hpp"
#include "lib/arguments.hpp"
#include "lib/foreign_code.hpp"
#include "lib/traceback.hpp"

namespace luapp::detail {
namespace {

/// As the reference interpreter's limit on C calls.
constexpr unsigned max_callback_depth = 200;

enum class Ending : std::uint8_t {
    /// The values are results.
    returned,
    yielded,
    /// A Lua error passes on: its value, and its traceback or nil.
    raised,
    /// A message, which has no position yet.
    threw,
    /// What is wrong with an argument.
    bad_argument,
    out_of_memory,
};

/// The values that go with it follow the arguments in `Host::lists`.
struct Verdict {
    Ending ending;
    std::size_t argument_position = 0;
};

// The host's code.

class Runner {
public:
    explicit Runner(Host& host)
        : host_(host),
          arguments_(host.arguments),
          invocation_(host.owner(), host, arguments_.base, arguments_.count) {}

    LUAPP_INLINE Verdict run(Callback& callback) noexcept {
        try {
            callback.run(invocation_);
            return {invocation_.stage == Invocation::Stage::yielding ? Ending::yielded : Ending::returned};
        } catch (...) {
            return judge_failure();
        }
    }

private:
    [[gnu::cold]] Verdict judge_failure() noexcept {
        try {
            return describe_failure();
        } catch (...) {
            // Only a lack of memory keeps a failure from being described.
            return {Ending::out_of_memory};
        }
    }
    [[gnu::cold]] Verdict describe_failure() {
        try {
            throw;
        } catch (const MemoryError&) {
            return {Ending::out_of_memory};
        } catch (const std::bad_alloc&) {
            return {Ending::out_of_memory};
        } catch (const Interrupted& error) {
            return fail(Ending::threw, error.what());
        } catch (const TypeError& error) {
            const bool is_argument = invocation_.stage == Invocation::Stage::taking_arguments;
            return is_argument ? reject_argument(error.what()) : fail(Ending::threw, error.what());
        } catch (const Error& error) {
            return Access::belongs_to(error.value(), host_) ? pass_on(error)
                                                            : fail(Ending::threw, error.what());
        } catch (const std::exception& error) {
            return fail(Ending::threw, error.what());
        } catch (...) {
            return fail(Ending::threw, "unknown C++ exception");
        }
    }

    void discard_results() { host_.lists.truncate(arguments_.base + arguments_.count); }

    Verdict fail(Ending ending, std::string_view message) {
        discard_results();
        invocation_.push(make_string(host_.owner(), message));
        return {ending, invocation_.taken()};
    }

    /// Converters see a missing argument as nil, but Lua's message tells the two apart.
    Verdict reject_argument(std::string problem) {
        constexpr std::string_view nil = "nil";
        if (invocation_.taken() > arguments_.count && problem.ends_with(", got nil")) {
            problem.replace(problem.size() - nil.size(), nil.size(), "no value");
        }
        return fail(Ending::bad_argument, problem);
    }

    Verdict pass_on(const Error& error) {
        discard_results();
        invocation_.push(error.value());
        invocation_.push(error.traceback().empty() ? Value() : make_string(host_.owner(), error.traceback()));
        return {Ending::raised};
    }

    Host& host_;
    Window arguments_;
    Invocation invocation_;
};

LUAPP_INLINE Verdict run_in_host(Host& host, Callback& callback) {
    // Meanwhile, nothing may suspend or abandon the running coroutine.
    rt::Nesting& nesting = host.lua().thread->nesting;
    const bool was_in_host = std::exchange(nesting.is_in_host, true);
    ++nesting.unyieldable_calls;
    ++host.callback_depth;
    host.destroy_dead_boxes();
    const Verdict verdict = Runner(host).run(callback);
    --host.callback_depth;
    --nesting.unyieldable_calls;
    nesting.is_in_host = was_in_host;
    return verdict;
}

// The native.

/// On a stack that is large enough. If there is none, the lists go back to how they were.
[[gnu::noinline]] Verdict run_aside(Host& host, Callback& callback, Window enclosing, std::size_t base) {
    const Window own = std::exchange(host.arguments, enclosing);
    host.lists.truncate(base);
    Verdict verdict{};
    rt::with_new_segment_for_c(host.lua(), [&] {
        host.lists.extend_reserved(1 + own.count);
        host.arguments = own;
        verdict = run_in_host(host, callback);
    });
    return verdict;
}

[[noreturn]] void raise_bad_argument(rt::State& lua, std::size_t position, const char* problem,
                                     const rt::String* field) {
    if (field == nullptr) rt::raise_argument_error(lua, position, problem);
    rt::raise_at_caller(lua, "bad %s for field '%s' (%s)", position == 1 ? "self" : "value", field->data(),
                        problem);
}

rt::Results carry_out(Host& host, Verdict verdict, std::span<const rt::Value> values,
                      const rt::String* field) {
    rt::State& lua = host.lua();
    switch (verdict.ending) {
        case Ending::returned: return values.size() == 1 ? rt::load(values[0]) : rt::results_of(lua, values);
        case Ending::yielded: return rt::yield(lua, rt::results_of(lua, values));
        case Ending::raised: host.raise_again(values[0], values[1]);
        case Ending::threw: rt::raise(lua, rt::with_position(lua, values[0], 1));
        case Ending::bad_argument:
            raise_bad_argument(lua, verdict.argument_position, values[0].string()->data(), field);
        case Ending::out_of_memory: break;
    }
    rt::raise_out_of_memory(lua);
}

rt::Results enter_callback(rt::Call& call) {
    return run_callback(call.state, call.function, call.arguments());
}

}  // namespace

rt::Results run_callback(rt::State& lua, rt::Function* function, std::span<const rt::Value> arguments,
                         const rt::String* field) {
    const Instance* holder = instance_in(function->upvalues()[0]);
    if (holder == nullptr || holder->record != nullptr || holder->object.holding == Holding::placed)
        rt::raise_at_caller(lua, "a C++ function has lost its upvalue");
    Host& host = *holder->host;
    if (host.callback_depth == max_callback_depth) rt::raise_at_caller(lua, "C stack overflow");

    // The callback comes first in the list, so that it lives for as long as it runs.
    const std::size_t base = host.lists.size();
    if (!host.lists.reserve(base + 1 + arguments.size())) rt::raise_out_of_memory(lua);
    rt::Value* place = host.lists.end();
    host.lists.extend_reserved(1 + arguments.size());
    rt::store(*place, rt::load(function->upvalues()[0]));
    for (const rt::Value& argument : arguments) rt::store(*++place, rt::load(argument));

    const Window enclosing = std::exchange(host.arguments, {base + 1, arguments.size()});
    auto& callback = *static_cast<Callback*>(holder->object.box);
    const Verdict verdict = LUAPP_LIKELY(rt::has_room_for_c(lua))
                                ? run_in_host(host, callback)
                                : run_aside(host, callback, enclosing, base);
    host.arguments = enclosing;

    const std::span values = host.lists.from(base + 1 + arguments.size());
    host.lists.truncate(base);
    return carry_out(host, verdict, values, field);
}

Value make_function(State& state, Callback* callback) {
    std::unique_ptr<Callback> owned(callback);
    Host& host = Access::host_of(state);
    Value function = host.allocate([&] {
        const rt::Value holder = rt::value_of(new_instance(host, 0));
        return rt::value_of(rt::new_native(host.lua(), enter_callback, {&holder, 1}));
    });
    instance_in(Access::raw(function).function()->upvalues()[0])->object.box = owned.release();
    return function;
}

}  // namespace luapp::detail
