// What memory checkers must be told of stacks. The runtime need not have been built for them.
#pragma once

#include <cstddef>

#include "support/checks.hpp"

namespace luapp::rt {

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

/// Checkers cannot follow frames that move.
bool can_move_frames();

/// Tells Valgrind, if that runs the program, that the memory is a stack. Returns a number for the next one.
unsigned announce_stack(const void* bottom, const void* top);
void withdraw_stack(unsigned number);

}  // namespace luapp::rt
