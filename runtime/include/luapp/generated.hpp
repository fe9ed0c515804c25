// All that generic code includes. It stays free of the standard library's headers, which are slow to compile.
#pragma once

#include <luapp/debug_info.hpp>
#include <luapp/operations.hpp>
#include <luapp/steps.hpp>

// A Lua program may have unused variables and endless recursion, and is not at fault for that.
#pragma GCC diagnostic ignored "-Woverlength-strings"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#if defined(__clang__) || __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#endif

namespace luapp::rt {

LUAPP_INLINE void copy(Value& to, const Value& from) {
    to.bits = from.bits;
    to.tag = from.tag;
}

/// Runs `body` with `frame_size` bytes of stack beyond the reserve.
Results enter_with_room(Caller caller, Function* self, Value* arguments, std::size_t count, Entry body,
                        std::size_t frame_size);

/// Without an optimiser each temporary has a place of its own, so a long function's frame may exceed the
/// reserve.
LUAPP_INLINE Results enter_long(Entry body, std::size_t instructions, Caller caller, Function* self,
                                Value* arguments, std::size_t count) {
    constexpr std::size_t most_bytes_per_instruction = 384;
    return enter_with_room(caller, self, arguments, count, body, instructions * most_bytes_per_instruction);
}

/// The first registers of a frame then lie within a byte's offset of one pointer, which halves their code.
LUAPP_INLINE Value* nearby_registers(Frame& frame) {
    constexpr std::size_t bias = 128 / sizeof(Value);
    return opaque(frame.registers() + bias) - bias;
}

/// A run of the instructions of a very long function. It starts at `next`, a place as `enter` returns them,
/// and sets that to where another part goes on, or to `no_next_part` if the function returns.
using Part = Results (*)(Frame& frame, std::uint32_t& next);
inline constexpr std::uint32_t no_next_part = 0xFFFFFFFF;

inline Results run_parts(Frame& frame, const Part* parts, std::uint32_t part_size, std::uint32_t place) {
    constexpr std::uint32_t places_per_instruction = 2;
    for (std::uint32_t next = place == at_start ? 0 : place;;) {
        const Results results = parts[next / places_per_instruction / part_size](frame, next);
        if (next == no_next_part) return results;
    }
}

/// Finishes `each_next` after the iterator's results have arrived. Returns whether the body runs.
LUAPP_INLINE bool each_continues(Value& control, const Value& first_variable) {
    copy(control, first_variable);
    return !first_variable.is_nil();
}

}  // namespace luapp::rt
