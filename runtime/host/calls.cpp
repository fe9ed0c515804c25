// Calling functions and resuming coroutines from the host's code.
#include <luapp/host/operations.hpp>

#include "core/control/thread.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "host/host.hpp"
#include "lib/traceback.hpp"

#include <utility>

namespace luapp {
namespace detail {
namespace {

/// Runs `call` on the values from `base` on, and puts its results in their place. Returns where they end.
template <typename Call>
std::size_t replace_by_results(Host& host, std::size_t base, Call call) {
    rt::State& lua = host.lua();
    host.run([&] {
        const std::span<rt::Value> given = host.lists.from(base);
        std::array<rt::Value, 8> few;  // NOLINT(cppcoreguidelines-pro-type-member-init)
        const bool are_few = given.size() <= few.size();
        for (std::size_t i = 0; are_few && i < given.size(); ++i) rt::store(few[i], rt::load(given[i]));
        const std::span results = rt::values_of(
            lua, are_few ? call({few.data(), given.size()}) : rt::with_list(lua, given, {}, call));
        host.lists.truncate(base);
        if (!host.lists.reserve(base + results.size())) rt::raise_out_of_memory(lua);
        for (const rt::Value& result : results) host.lists.push_reserved(rt::load(result));
    });
    return host.lists.size();
}

rt::Thread* thread_in(const Value& value) {
    check_type(value, Type::thread);
    return Access::raw(value).thread();
}

/// Closes the coroutine, after noting where it was.
[[noreturn]] void propagate_failure(Host& host, rt::Thread* thread) {
    rt::State& lua = host.lua();
    if (thread->failure.status != rt::Status::memory_error) {
        host.set_traceback(rt::value_of(rt::traceback(lua, thread, nullptr, 0)));
    }
    rt::unwind(lua, rt::close_thread(lua, thread));
}

rt::Results resume_or_raise(Host& host, rt::Thread* thread, std::span<rt::Value> arguments) {
    const bool had_failed = thread->status == rt::ThreadStatus::failed;
    const auto [status, results] = rt::resume(host.lua(), thread, arguments);
    if (status == rt::Status::ok || status == rt::Status::yielded) return results;
    if (!had_failed && thread->status == rt::ThreadStatus::failed) propagate_failure(host, thread);
    rt::unwind(host.lua(), {status, results.first()});
}

}  // namespace

List::List(State& state) : List(state, Access::host_of(state), Access::host_of(state).lists.size(), 0) {}

void List::drop() { host_.lists.truncate(base_); }

void List::push(const Value& value) {
    if (!host_.lists.push(Access::raw_for(host_, value))) throw MemoryError();
}

Value List::take() {
    const std::size_t index = next_++;
    return Access::wrap(host_, index < end_ ? rt::load(host_.lists[index]) : rt::nil);
}

void List::push_integer(std::int64_t number) {
    if (!host_.lists.push(rt::from_integer(host_.lua().dialect, number))) throw MemoryError();
}

void List::push_real(double number) {
    if (!host_.lists.push(rt::real(number))) throw MemoryError();
}

std::int64_t List::take_integer(std::int64_t least, std::uint64_t most) {
    const rt::Value next = next_ < end_ ? rt::load(host_.lists[next_]) : rt::nil;
    if (!next.is_integer() || next.integer() < least || std::cmp_greater(next.integer(), most))
        return to_integer(take(), least, most);
    ++next_;
    return next.integer();
}

double List::take_real() {
    const rt::Value next = next_ < end_ ? rt::load(host_.lists[next_]) : rt::nil;
    if (!next.is_number()) return to_real(take());
    ++next_;
    return next.number();
}

void* List::take_object(const TypeKey& type, Use use) {
    const Instance* instance = next_ < end_ ? instance_in(rt::load(host_.lists[next_])) : nullptr;
    if (instance == nullptr || instance->object.type != &type || instance->object.address == nullptr ||
        instance->object.is_const)
        return to_object(take(), type, use);
    ++next_;
    return instance->object.address;
}

Values List::take_rest() {
    Values rest;
    if (next_ < end_) rest.reserve(end_ - next_);
    while (next_ < end_) rest.push_back(take());
    return rest;
}

void List::call(const Value& callee) {
    end_ = replace_by_results(host_, base_, [&](std::span<rt::Value> arguments) {
        return rt::call(host_.lua(), Access::raw(callee), arguments);
    });
}

void List::call_method(std::string_view name) {
    rt::State& lua = host_.lua();
    end_ = replace_by_results(host_, base_, [&](std::span<rt::Value> arguments) {
        const rt::Value method = rt::get_index(lua, arguments[0], rt::string_value(lua, name));
        if (!method.is_function() && rt::handler_of(lua, method, rt::Event::call).is_nil()) {
            rt::raise_named_type_error(lua, "call", method,
                                       rt::ValueName{"method", rt::new_string(lua, name)->data()});
        }
        return rt::call(lua, method, arguments);
    });
}

void List::resume(const Value& coroutine) {
    // The caller's handle may be reassigned while the coroutine runs.
    const Value kept = coroutine;  // NOLINT(performance-unnecessary-copy-initialization)
    rt::Thread* const thread = thread_in(kept);
    end_ = replace_by_results(host_, base_, [&](std::span<rt::Value> arguments) {
        return resume_or_raise(host_, thread, arguments);
    });
}

}  // namespace detail

Coroutine::Status Coroutine::status() const {
    switch (detail::thread_in(*this)->status) {
        case rt::ThreadStatus::fresh:
        case rt::ThreadStatus::suspended: return Status::suspended;
        case rt::ThreadStatus::running: return Status::running;
        case rt::ThreadStatus::normal: return Status::normal;
        case rt::ThreadStatus::finished:
        case rt::ThreadStatus::failed: break;
    }
    return Status::dead;
}

void Coroutine::close() const {
    if (status() == Status::running) throw Error("cannot close a running coroutine");
    if (status() == Status::normal) throw Error("cannot close a normal coroutine");
    detail::Host& host = detail::Access::host_of(*this);
    host.run([&] {
        const rt::Outcome outcome = rt::close_thread(host.lua(), detail::Access::raw(*this).thread());
        if (outcome.failed()) rt::unwind(host.lua(), outcome);
    });
}

}  // namespace luapp
