// The notices that sanitizers need of each change of stacks.
#include "platform/fiber.hpp"

#ifdef LUAPP_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace luapp::rt {

#ifdef LUAPP_THREAD_SANITIZER

void start_sanitized_fiber(Fiber& /*fiber*/) {}

void switch_sanitized_fiber(Fiber& from, Fiber& to) {
    void* const target = to.stack_pointer;
    from.sanitizer_fiber = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(to.sanitizer_fiber, 0);
    luapp_switch_stack(&from.stack_pointer, target);
}

void run_on_sanitized_stack(Fiber& caller, MachineStack& stack, FunctionRef<void()> body) {
    caller.sanitizer_fiber = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(stack.sanitizer_fiber = __tsan_create_fiber(0), 0);
    luapp_call_on_stack(&caller.stack_pointer, body.function(), body.data(), &stack);
    __tsan_switch_to_fiber(caller.sanitizer_fiber, 0);
    discard_sanitized_fiber(stack);
}

void discard_sanitized_fiber(MachineStack& stack) {
    if (stack.sanitizer_fiber != nullptr) __tsan_destroy_fiber(stack.sanitizer_fiber);
    stack.sanitizer_fiber = nullptr;
}

#else

// AddressSanitizer's.
[[gnu::weak]] void start_switch(void** fake_stack, const void* bottom,
                                std::size_t size) asm("__sanitizer_start_switch_fiber");
[[gnu::weak]] void finish_switch(void* fake_stack, const void** old_bottom,
                                 std::size_t* old_size) asm("__sanitizer_finish_switch_fiber");
[[gnu::weak]] void clear_shadow(const void* memory, std::size_t size) asm("__asan_unpoison_memory_region");

namespace {

struct Visit {
    Fiber& caller;
    FunctionRef<void()> body;
};

/// The last notice frees what a sanitized function would keep its locals in.
[[gnu::no_sanitize_address]] void make_visit(const void* data) {
    const auto& visit = *static_cast<const Visit*>(data);
    finish_switch(nullptr, &visit.caller.stack_bottom, &visit.caller.stack_size);
    visit.body();
    start_switch(nullptr, visit.caller.stack_bottom, visit.caller.stack_size);
}

}  // namespace

void start_sanitized_fiber(Fiber& fiber) {
    finish_switch(nullptr, &fiber.entered_from->stack_bottom, &fiber.entered_from->stack_size);
}

void switch_sanitized_fiber(Fiber& from, Fiber& to) {
    void* fake_stack = nullptr;
    to.entered_from = &from;
    start_switch(&fake_stack, to.stack_bottom, to.stack_size);
    luapp_switch_stack(&from.stack_pointer, to.stack_pointer);
    finish_switch(fake_stack, &from.entered_from->stack_bottom, &from.entered_from->stack_size);
}

void run_on_sanitized_stack(Fiber& caller, MachineStack& stack, FunctionRef<void()> body) {
    void* fake_stack = nullptr;
    const Visit visit{caller, body};
    start_switch(&fake_stack, stack.bottom, stack.room());
    luapp_call_on_stack(&caller.stack_pointer, make_visit, &visit, &stack);
    finish_switch(fake_stack, nullptr, nullptr);
}

void discard_sanitized_fiber(MachineStack& stack) { clear_shadow(stack.bottom, stack.room()); }

#endif

}  // namespace luapp::rt
