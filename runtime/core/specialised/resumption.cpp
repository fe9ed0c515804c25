// Generic code taking over from specialised code.
#include <algorithm>
#include <cstdarg>

#include <luapp/generated.hpp>
#include <luapp/specialised/allocation.hpp>
#include <luapp/specialised/calls.hpp>
#include <luapp/specialised/values.hpp>

#include "core/control/call.hpp"
#include "core/control/thread.hpp"

namespace luapp::rt {
namespace {

/// `passed` moves on. `taken` are the values before this one.
Value take(std::va_list& list, const char*& passed, Frame& frame, const Value* taken) {
    switch (static_cast<Passed>(*passed++)) {
        case Passed::value: return va_arg(list, Value);
        case Passed::integer: return integer(va_arg(list, Integer));
        case Passed::real: return real(va_arg(list, double));
        case Passed::boolean: return boolean(va_arg(list, int) != 0);
        case Passed::string: return value_of(va_arg(list, String*));
        case Passed::table: return table_or_nil(va_arg(list, Table*));
        case Passed::function: return value_of(va_arg(list, Function*));
        case Passed::cell: return value_of(va_arg(list, Cell*));
        case Passed::in_frame: return register_value(frame, static_cast<std::uint8_t>(*passed++));
        case Passed::repeated: return taken[static_cast<std::uint8_t>(*passed++)];
    }
    __builtin_unreachable();
}

void take_all(std::va_list& list, Frame& frame, const SpecialisedSite& exit, Value* values) {
    const char* passed = frame.function->pool->text + exit.stored + exit.stored_count;
    for (std::size_t i = 0; i < exit.stored_count; ++i) values[i] = take(list, passed, frame, values);
}

/// A specialised frame with every register of every function in its place.
class Unpacked {
public:
    /// The bytes that the constructor needs.
    static std::size_t size_for(Frame& frame, const SpecialisedSite& exit, const Value* values) {
        std::size_t count = frame.function->prototype->register_count;
        const std::span<const std::uint8_t> numbers = stored_at(frame, exit);
        for (const SpecialisedSite* site = &exit; site->inlined_at() != nullptr; site = site->inlined_at()) {
            const Value closure =
                values[std::find(numbers.begin(), numbers.end(), site->base - 1) - numbers.begin()];
            count = std::max<std::size_t>(count, site->base + closure.function()->prototype->register_count);
        }
        return sizeof(Frame) + count * sizeof(Value);
    }

    Unpacked(void* memory, std::size_t size, Frame& original, const SpecialisedSite& exit,
             const Value* values)
        : frame_(*static_cast<Frame*>(memory)), site_(&exit) {
        const bool is_vararg = original.function->prototype->is_vararg;
        frame_ = {original.caller, original.function, nullptr, is_vararg ? original.varargs : nullptr,
                  is_vararg ? original.vararg_count : 0};
        Value* const registers = frame_.registers();
        std::fill(std::copy_n(original.registers(), exit.live, registers),
                  registers + (size - sizeof(Frame)) / sizeof(Value), nil);
        for (const std::uint8_t number : stored_at(original, exit)) registers[number] = *values++;
    }

    /// Runs inlined functions to their ends, until the one that is left returns for the whole frame.
    void finish_inlined() {
        while (const SpecialisedSite* waiting = waiting_call()) {
            frame_.site = waiting;
            deliver(settled(frame_, run(&frame_)), *waiting);
            site_ = waiting;
        }
    }

    Results finish() { return run(frame_.caller); }
    const Value* registers() { return frame_.registers(); }
    std::uint32_t resume_point() const { return site_->resume; }

private:
    static std::span<const std::uint8_t> stored_at(const Frame& frame, const SpecialisedSite& site) {
        return {reinterpret_cast<const std::uint8_t*>(frame.function->pool->text + site.stored),
                site.stored_count};
    }

    const SpecialisedSite* waiting_call() const {
        const SpecialisedSite* call = site_->inlined_at();
        while (call != nullptr && call->is_tail_call) call = call->inlined_at();
        return call;
    }

    Results run(Caller caller) {
        Value* const registers = frame_.registers() + site_->base;
        Resumption resumption{registers, frame_.varargs, frame_.vararg_count};
        Function* function = frame_.function;
        if (site_->inlined_at() != nullptr) {
            function = registers[-1].function();
            resumption = {registers, registers - 1 - site_->vararg_count, site_->vararg_count};
            if (site_->inlined_at()->is_tail_call) caller = caller.through_tail_call();
        }
        return function->prototype->generic(caller, function, reinterpret_cast<Value*>(&resumption),
                                            resuming | site_->resume);
    }

    void deliver(Results results, const SpecialisedSite& call) {
        Value* const destination = frame_.registers() + call.base + call.destination;
        if (call.wanted == open_results) return store(*destination, results.parked());
        const std::span<Value> values = values_of(state_of(frame_), results);
        for (std::size_t i = 0; i < call.wanted; ++i) destination[i] = i < values.size() ? values[i] : nil;
    }

    Frame& frame_;
    const SpecialisedSite* site_;
};

/// Calls `finish(Unpacked&)` once the inlined functions have run.
template <typename Finish>
auto unpack(Frame& frame, const SpecialisedSite& exit, std::va_list& list, Finish finish) {
    auto* const values = static_cast<Value*>(__builtin_alloca(exit.stored_count * sizeof(Value)));
    take_all(list, frame, exit, values);
    va_end(list);
    // The path may have left out allocations.
    if (exit.owes_tick) tick(frame.context());
    const std::size_t size = Unpacked::size_for(frame, exit, values);
    void* const memory = __builtin_alloca(size);
    Unpacked unpacked{memory, size, frame, exit, values};
    unpacked.finish_inlined();
    return finish(unpacked);
}

}  // namespace

Results resume_generic(Frame& frame, const SpecialisedSite* site, ...) {
    std::va_list list;
    va_start(list, site);
    return unpack(frame, *site, list, [](Unpacked& unpacked) { return unpacked.finish(); });
}

std::uint32_t leave_loop(Frame& frame, const SpecialisedSite* site, ...) {
    std::va_list list;
    va_start(list, site);
    return unpack(frame, *site, list, [&](Unpacked& unpacked) {
        std::copy_n(unpacked.registers(), frame.function->prototype->register_count, frame.registers());
        return unpacked.resume_point();
    });
}

namespace {

[[gnu::cold, gnu::noinline]] Results enter_on_new_segment(Caller caller, Function* self, Value* arguments,
                                                          std::size_t count, Entry body,
                                                          std::size_t frame_size) {
    State& state = state_of(*self->pool->context);
    state.frame = caller.frame();
    Results results = no_results;
    with_new_segment(state, frame_size, [&] { results = body(caller, self, arguments, count); });
    return results;
}

}  // namespace

Results enter_with_room(Caller caller, Function* self, Value* arguments, std::size_t count, Entry body,
                        std::size_t frame_size) {
    return LUAPP_LIKELY(is_within(state_of(*self->pool->context).thread->segment, frame_size))
               ? body(caller, self, arguments, count)
               : enter_on_new_segment(caller, self, arguments, count, body, frame_size);
}

}  // namespace luapp::rt
