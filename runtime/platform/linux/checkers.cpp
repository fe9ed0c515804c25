#include "platform/checkers.hpp"

#include <array>
#include <cstdint>

namespace luapp::rt {
namespace {

enum class Request : std::uintptr_t {
    register_stack = 0x1501,
    deregister_stack = 0x1502,
    /// Only Memcheck answers it.
    make_defined = 0x4D430002,
};

/// Valgrind knows these rotations, which add up to nothing. Without it, the answer is zero.
std::uintptr_t ask_valgrind(Request request, std::uintptr_t first = 0, std::uintptr_t second = 0) {
    const std::array<std::uintptr_t, 6> words{static_cast<std::uintptr_t>(request), first, second};
#if defined(__x86_64__)
    std::uintptr_t answer = 0;
    asm volatile("rolq $3, %%rdi; rolq $13, %%rdi; rolq $61, %%rdi; rolq $51, %%rdi; xchgq %%rbx, %%rbx"
                 : "+d"(answer)
                 : "a"(words.data())
                 : "cc", "memory");
#else
    std::uintptr_t answer;
    asm volatile(
        "mov x3, 0; mov x4, %1; ror x12, x12, 3; ror x12, x12, 13; ror x12, x12, 51; ror x12, x12, 61;"
        "orr x10, x10, x10; mov %0, x3"
        : "=r"(answer)
        : "r"(words.data())
        : "cc", "memory", "x3", "x4");
#endif
    return answer;
}

}  // namespace

bool is_under_valgrind() { return ask_valgrind(Request::make_defined) != 0; }

unsigned announce_stack(const void* bottom, const void* top) {
    return static_cast<unsigned>(ask_valgrind(Request::register_stack,
                                              reinterpret_cast<std::uintptr_t>(bottom),
                                              reinterpret_cast<std::uintptr_t>(top)));
}

void withdraw_stack(unsigned number) { ask_valgrind(Request::deregister_stack, number); }

}  // namespace luapp::rt
