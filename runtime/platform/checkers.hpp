// What memory checkers must be told of stacks. The runtime need not have been built for them.
#pragma once

#include <cstddef>

#include "support/checks.hpp"

namespace luapp::rt {

#ifdef __linux__

/// AddressSanitizer's, if the program has that. For calls that are about to be left without returning.
[[gnu::weak]] void forget_sanitized_calls() asm("__asan_handle_no_return");

inline bool has_address_sanitizer() { return forget_sanitized_calls != nullptr; }

/// Whether a sanitizer has to hear of each change of stacks.
inline bool are_stacks_sanitized() {
#ifdef LUAPP_SANITIZED_STACKS
    return true;
#else
    return __builtin_expect(static_cast<long>(has_address_sanitizer()), 0) != 0;
#endif
}

bool is_under_valgrind();

/// Tells Valgrind, if that runs the program, that the memory is a stack. Returns a number for the next one.
unsigned announce_stack(const void* bottom, const void* top);
void withdraw_stack(unsigned number);

#else

inline void forget_sanitized_calls() {}
constexpr bool has_address_sanitizer() { return false; }
constexpr bool are_stacks_sanitized() { return false; }
constexpr bool is_under_valgrind() { return false; }
inline unsigned announce_stack(const void* /*bottom*/, const void* /*top*/) { return 0; }
inline void withdraw_stack(unsigned /*number*/) {}

#endif

}  // namespace luapp::rt
