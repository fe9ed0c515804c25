// A stack that is not running has the callee-saved registers on top, and then the address to go on from.
#include "platform/fiber.hpp"

#ifdef LUAPP_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

asm(
#if defined(__APPLE__)
    R"(
    .macro luapp_begin name
    .text
    .p2align 4
    .globl _\name
    .private_extern _\name
_\name:
    .cfi_startproc
    .endm

    .macro luapp_end name
    .cfi_endproc
    .endm
)"
#elif defined(_WIN32)
    R"(
    .macro luapp_begin name
    .text
    .p2align 4
    .globl \name
\name:
    .endm

    .macro luapp_end name
    .endm
)"
#else
    R"(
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
#endif

#if defined(_WIN32)
    // The thread's block holds Wine's list of handlers, the stack's top, its bottom and where its mapping
    // starts, at 0, 0x8, 0x10 and 0x1478. Unless they are those of the stack in use, an exception finds no
    // handler.
    R"(
    .macro luapp_save_registers
    .irp register, rbp, rbx, rdi, rsi, r12, r13, r14, r15
    push %\register
    .endr
    sub $160, %rsp
    .irp number, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movups %xmm\number, 16 * (\number - 6)(%rsp)
    .endr
    .irp field, 0, 0x8, 0x10, 0x1478
    pushq %gs:\field
    .endr
    mov %rsp, (%rcx)
    .endm

    .macro luapp_restore_bounds
    .irp field, 0x1478, 0x10, 0x8, 0
    pop %rax
    mov %rax, %gs:\field
    .endr
    .endm

    luapp_begin luapp_switch_stack
    luapp_save_registers
    mov %rdx, %rsp
    luapp_restore_bounds
    .irp number, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movups 16 * (\number - 6)(%rsp), %xmm\number
    .endr
    add $160, %rsp
    .irp register, r15, r14, r13, r12, rsi, rdi, rbx, rbp
    pop %\register
    .endr
    ret
    luapp_end luapp_switch_stack

    luapp_begin luapp_call_with_landing
    luapp_save_registers
    sub $40, %rsp
    mov %r8, %rcx
    call *%rdx
    add $296, %rsp
    ret
    luapp_end luapp_call_with_landing

    luapp_begin luapp_call_on_stack
    luapp_save_registers
    mov %rsp, %rbx
    mov (%r9), %rax
    movq $-1, %gs:0
    mov %r9, %gs:0x8
    mov %rax, %gs:0x10
    mov %rax, %gs:0x1478
    lea -32(%r9), %rsp
    mov %r8, %rcx
    call *%rdx
    mov %rbx, %rsp
    luapp_restore_bounds
    mov 208(%rsp), %rbx
    add $224, %rsp
    ret
    luapp_end luapp_call_on_stack

    luapp_begin luapp_start_fiber
    sub $32, %rsp
    mov %r14, %rcx
    call *%r15
    ud2
    luapp_end luapp_start_fiber
)"
#elif defined(__x86_64__)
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
#ifdef _WIN32
    void* bounds[3];
    std::intptr_t handlers;
    std::uint64_t vectors[20];
#endif
    FiberBody body;
    void* data;
#if defined(_WIN32)
    std::uint64_t others[6];
#elif defined(__x86_64__)
    std::uint64_t others[4];
#else
    std::uint64_t others[17];
#endif
    void (*return_address)();
};

}  // namespace

void prepare_fiber(Fiber& fiber, MachineStack& stack, FiberBody body, void* data) {
    auto* registers = reinterpret_cast<FirstRegisters*>(&stack) - 1;
#ifdef _WIN32
    *registers = {{stack.bottom, stack.bottom, &stack}, -1, {}, body, data, {}, luapp_start_fiber};
#else
    *registers = {body, data, {}, luapp_start_fiber};
#endif
    fiber.stack_pointer = registers;
    fiber.stack_bottom = stack.bottom;
    fiber.stack_size = stack.room();
#ifdef LUAPP_THREAD_SANITIZER
    fiber.sanitizer_fiber = stack.sanitizer_fiber = __tsan_create_fiber(0);
#endif
}

}  // namespace luapp::rt
