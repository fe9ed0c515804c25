// How large the parts of a thread's stack are.
#pragma once

#include <cstddef>

#include "support/checks.hpp"

namespace luapp::rt {

/// How much larger than usual frames are.
#ifdef LUAPP_ADDRESS_SANITIZER
inline constexpr std::size_t frame_inflation = 4;
#else
inline constexpr std::size_t frame_inflation = 1;
#endif

#ifndef __wasm__
/// What any runtime function, with the C library and a signal handler under it, may use without asking.
inline constexpr std::size_t stack_reserve = std::size_t{96} << 10;
/// What an ordinary thread has.
inline constexpr std::size_t room_for_c = std::size_t{8} << 20;
/// An odd number of pages, so that their tops do not compete for the same lines of a cache.
inline constexpr std::size_t first_segment_size = stack_reserve + (std::size_t{68} << 10) * frame_inflation;
/// Where a host's call starts: large enough that few programs ever call across its end.
inline constexpr std::size_t entry_segment_size = std::size_t{4} << 20;
inline constexpr std::size_t min_continuation_size = (std::size_t{256} << 10) * frame_inflation;
#ifdef LUAPP_THREAD_SANITIZER
/// The sanitizer follows only so many calls in one fiber.
inline constexpr std::size_t max_continuation_size = std::size_t{4} << 20;
#else
inline constexpr std::size_t max_continuation_size = std::size_t{32} << 20;
#endif
#else
// These stacks hold only what has an address. The engine keeps the rest of each call, and is asked for room
// at every new segment, so those are short.
inline constexpr std::size_t stack_reserve = std::size_t{32} << 10;
inline constexpr std::size_t room_for_c = std::size_t{32} << 10;
inline constexpr std::size_t first_segment_size = stack_reserve + (std::size_t{12} << 10);
inline constexpr std::size_t entry_segment_size = std::size_t{64} << 10;
inline constexpr std::size_t min_continuation_size = entry_segment_size;
inline constexpr std::size_t max_continuation_size = entry_segment_size;
#endif

}  // namespace luapp::rt
