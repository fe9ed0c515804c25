// LuaJIT's library of operations on 32 bits. Its results have a sign.
#include <functional>

#include <luapp/words.hpp>

#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"

namespace luapp::rt::classic {
namespace {

Integer check_word(const Call& call, std::size_t position) {
    const Value value = argument(call, position);
    return signed_word(value.is_integer() ? value.integer() : word_of(check_real(call, position)));
}

template <typename Combine>
Results fold(Call& call) {
    Integer result = check_word(call, 1);
    for (std::size_t position = 2; position <= call.count(); ++position)
        result = Combine{}(result, check_word(call, position));
    return integer(result);
}

template <Integer (*move)(Integer word, Integer count)>
Results moved(Call& call) {
    const Integer word = unsigned_word(check_word(call, 1));
    return integer(signed_word(move(word, check_word(call, 2) & 31)));
}

Integer rotate_right(Integer word, Integer count) { return rotate_left(word, -count); }

constexpr Native bit_band = fold<std::bit_and<>>;
constexpr Native bit_bor = fold<std::bit_or<>>;
constexpr Native bit_bxor = fold<std::bit_xor<>>;
constexpr Native bit_lshift = moved<shift_left>;
constexpr Native bit_rshift = moved<shift_right>;
constexpr Native bit_arshift = moved<shift_right_signed>;
constexpr Native bit_rol = moved<rotate_left>;
constexpr Native bit_ror = moved<rotate_right>;

Results bit_tobit(Call& call) { return integer(check_word(call, 1)); }
Results bit_bnot(Call& call) { return integer(~check_word(call, 1)); }
Results bit_bswap(Call& call) { return integer(signed_word(swap_bytes(check_word(call, 1)))); }

/// A negative count asks for capitals.
Results bit_tohex(Call& call) {
    constexpr Integer most_digits = 254;
    Integer word = unsigned_word(check_word(call, 1));
    const Integer count = call.count() >= 2 ? check_word(call, 2) : 8;
    const char* digits = count < 0 ? "0123456789ABCDEF" : "0123456789abcdef";
    const std::size_t length = to_size(std::min(count < 0 ? -count : count, most_digits));
    return value_of(build_string(call.state, length, [&](char* text) {
        for (std::size_t i = length; i-- > 0; word /= 16) text[i] = digits[word % 16];
    }));
}

constexpr Definition::Maker bit = new_library;

}  // namespace

LUAPP_DEFINE_ONE(bit)
LUAPP_BIT_LIBRARY(LUAPP_DEFINE)

}  // namespace luapp::rt::classic
