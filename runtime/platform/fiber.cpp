// A stack that is not running has the callee-saved registers on top, and then the address to go on from.
#include "platform/fiber.hpp"

#include <cstring>

#ifdef LUAPP_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

asm(R"(
    .macro luapp_begin name
    .pushsection .text.\name, "ax", %progbits
    .p2align 4
    .globl \name
    .hidden \name
    .type \name, %function
\name:
    .cfi_startproc
    .endm

    .macro luapp_end name
    .cfi_endproc
    .size \name, . - \name
    .popsection
    .endm
)"
#if defined(__x86_64__)
    R"(
    .macro luapp_save_registers
    .irp register, rbp, rbx, r12, r13, r14, r15
    push %\register
    .cfi_adjust_cfa_offset 8
    .cfi_rel_offset %\register, 0
    .endr
    mov %rsp, (%rdi)
    .endm

    luapp_begin luapp_switch_stack
    luapp_save_registers
    mov %rsi, %rsp
    .irp register, r15, r14, r13, r12, rbx, rbp
    pop %\register
    .cfi_adjust_cfa_offset -8
    .endr
    ret
    luapp_end luapp_switch_stack

    luapp_begin luapp_call_with_landing
    luapp_save_registers
    push %rax
    .cfi_adjust_cfa_offset 8
    mov %rdx, %rdi
    call *%rsi
    add $56, %rsp
    .cfi_adjust_cfa_offset -56
    ret
    luapp_end luapp_call_with_landing

luapp_begin luapp_call_on_stack
    luapp_save_registers
    mov %rsp, %rbx
    .cfi_def_cfa_register %rbx
    mov %rcx, %rsp
    mov %rdx, %rdi
    call *%rsi
    mov %rbx, %rsp
    .cfi_def_cfa_register %rsp
    mov 32(%rsp), %rbx
    add $48, %rsp
    .cfi_adjust_cfa_offset -48
    ret
luapp_end luapp_call_on_stack

    luapp_begin luapp_start_fiber
    .cfi_undefined %rip
    mov %r14, %rdi
    call *%r15
    ud2
    luapp_end luapp_start_fiber
)"
#elif defined(__aarch64__)
    R"(
    .macro luapp_move_registers pair
    \pair x19, x20, [sp, 0]
    \pair x21, x22, [sp, 16]
    \pair x23, x24, [sp, 32]
    \pair x25, x26, [sp, 48]
    \pair x27, x28, [sp, 64]
    \pair d8, d9, [sp, 80]
    \pair d10, d11, [sp, 96]
    \pair d12, d13, [sp, 112]
    \pair d14, d15, [sp, 128]
    \pair x29, x30, [sp, 144]
    .endm

    .macro luapp_save_registers
    sub sp, sp, 160
    .cfi_adjust_cfa_offset 160
    luapp_move_registers stp
    .cfi_rel_offset x29, 144
    .cfi_rel_offset x30, 152
    mov x9, sp
    str x9, [x0]
    .endm

    luapp_begin luapp_switch_stack
    luapp_save_registers
    mov sp, x1
    luapp_move_registers ldp
    add sp, sp, 160
    ret
    luapp_end luapp_switch_stack

    luapp_begin luapp_call_with_landing
    luapp_save_registers
    mov x0, x2
    blr x1
    ldr x30, [sp, 152]
    add sp, sp, 160
    ret
    luapp_end luapp_call_with_landing

luapp_begin luapp_call_on_stack
    luapp_save_registers
    .cfi_rel_offset x19, 0
    mov x19, sp
    .cfi_def_cfa_register x19
    mov sp, x3
    mov x0, x2
    blr x1
    mov sp, x19
    .cfi_def_cfa_register sp
    ldr x19, [sp, 0]
    ldr x30, [sp, 152]
    add sp, sp, 160
    ret
luapp_end luapp_call_on_stack

    luapp_begin luapp_start_fiber
    .cfi_undefined x30
    mov x0, x20
    blr x19
    brk 0
    luapp_end luapp_start_fiber
)"
#endif
);

extern "C" void luapp_start_fiber();

namespace luapp::rt {
namespace {

/// What `luapp_switch_stack` finds on a stack that has not run yet.
struct FirstRegisters {
    FiberBody body;
    void* data;
#if defined(__x86_64__)
    std::uint64_t others[4];
#else
    std::uint64_t others[17];
#endif
    void (*return_address)();
};

std::size_t size_of(const MachineStack& stack) {
    return static_cast<std::size_t>(reinterpret_cast<const char*>(&stack) - stack.bottom);
}

}  // namespace

void prepare_fiber(Fiber& fiber, MachineStack& stack, FiberBody body, void* data) {
    auto* registers = reinterpret_cast<FirstRegisters*>(&stack) - 1;
    *registers = {body, data, {}, luapp_start_fiber};
    fiber.stack_pointer = registers;
    fiber.stack_bottom = stack.bottom;
    fiber.stack_size = size_of(stack);
#ifdef LUAPP_THREAD_SANITIZER
    fiber.sanitizer_fiber = stack.sanitizer_fiber = __tsan_create_fiber(0);
#endif
}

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
    start_switch(&fake_stack, stack.bottom, size_of(stack));
    luapp_call_on_stack(&caller.stack_pointer, make_visit, &visit, &stack);
    finish_switch(fake_stack, nullptr, nullptr);
}

void discard_sanitized_fiber(MachineStack& stack) { clear_shadow(stack.bottom, size_of(stack)); }

#endif

}  // namespace luapp::rt
