// Words of 32 bits, for `bit` and `bit32`. Only the low bits of an argument count.
#pragma once

#include <luapp/value.hpp>

namespace luapp::rt {

/// Rounds to the nearest, by an addition that leaves the units in the lowest bit.
LUAPP_INLINE Integer word_of(double number) { return __builtin_bit_cast(Integer, number + 0x1.8p52); }
LUAPP_INLINE Integer signed_word(Integer word) { return static_cast<std::int32_t>(word); }
LUAPP_INLINE Integer unsigned_word(Integer word) { return static_cast<std::uint32_t>(word); }
/// `count` is from 0 to 63.
LUAPP_INLINE Integer shift_right_signed(Integer word, Integer count) { return signed_word(word) >> count; }
LUAPP_INLINE Integer swap_bytes(Integer word) { return __builtin_bswap32(static_cast<std::uint32_t>(word)); }

LUAPP_INLINE Integer rotate_left(Integer word, Integer count) {
    const auto bits = static_cast<std::uint32_t>(word);
    const auto places = static_cast<std::uint32_t>(count);
    return bits << (places & 31) | bits >> (-places & 31);
}

}  // namespace luapp::rt
