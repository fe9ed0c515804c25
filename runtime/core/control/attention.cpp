#include "core/control/attention.hpp"

#include <algorithm>
#include <utility>

namespace luapp::rt {
namespace {

/// What an entry or a round counts for, in the reference interpreter's instructions.
constexpr int instructions_per_test = 4;
/// Threads share the fuel, so none takes much at a time.
constexpr std::int32_t most_fuel = 256;
/// A fraction of a millisecond.
constexpr Unsigned usual_strip_length = 1 << 16;

/// Code that reports its lines counts them itself. Loaded code reports them only to a hook that needs that.
bool counts_for_itself(const Frame* frame, const Hook& hook) {
    while (frame != nullptr && frame->function == nullptr) frame = frame->caller.frame();
    return frame != nullptr && !frame->function->is_native && frame->function->prototype->debug != nullptr &&
           (frame->function->pool->image != nullptr || hook.needs_tracing());
}

void count_for_hook(State& state, Hook& hook) {
    if ((hook.mask & on_count) == 0 || hook.is_running || counts_for_itself(state.frame, hook)) return;
    hook.countdown -= std::max(std::exchange(state.fuel_given, 0), 1) * instructions_per_test;
    if (hook.countdown > 0) return;
    hook.countdown = hook.period;
    hook.handler(state, HookEvent::count, no_line);
}

void refuel(State& state, const Hook& hook) {
    const bool counts = (hook.mask & on_count) != 0;
    const std::int32_t wanted = counts && !hook.is_running
                                    ? std::clamp(hook.countdown / instructions_per_test, 1, most_fuel)
                                    : most_fuel;
    state.fuel = state.fuel_given = hook.mask != 0 ? wanted : 0;
    state.strip_length = counts ? 0 : usual_strip_length;
}

}  // namespace

void interrupt(State& state, Interrupt handler) {
    state.interrupt.store(handler);
    demand_attention(state);
}

void install_hook(State& state, Thread& thread, const Hook& hook) {
    const bool was_running = thread.hook.is_running;
    thread.hook.mask = 0;
    std::atomic_signal_fence(std::memory_order_seq_cst);
    thread.hook = hook;
    thread.hook.is_running = was_running;
    thread.hook.countdown = hook.period;
    state.fuel_given = 0;
    demand_attention(state);
}

void attend(State& state) {
    state.fuel = 0;
    if (const Interrupt handler = state.interrupt.exchange(nullptr)) handler(state);
    count_for_hook(state, state.thread->hook);
    if (state.ticks_left < 0) count_ticks(state);
    safepoint(state);
    refuel(state, state.thread->hook);
    update_stack_limit(state);
}

void start_attending(State& state) {
    refuel(state, state.thread->hook);
    update_stack_limit(state);
}

void update_stack_limit(State& state) { set_stack_limit(state, *state.thread); }

}  // namespace luapp::rt
