// The library of 32-bit operations of Lua 5.2, which Lua 5.3 keeps.
#include <algorithm>
#include <bit>

#include "core/control/error.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"

#include <luapp/words.hpp>

namespace luapp::rt {
namespace {

using Word = std::uint32_t;

constexpr Integer word_bits = 32;

Word check_word(const Call& call, std::size_t position) {
    const bool is_exact = argument(call, position).is_integer() || call.state.dialect.has_integers();
    return static_cast<Word>(is_exact ? check_integer(call, position) : word_of(check_real(call, position)));
}

Value word_value(Integer bits) { return integer(static_cast<Word>(bits)); }

template <typename Combine>
Word fold(const Call& call, Word result, Combine combine) {
    for (std::size_t position = 1; position <= call.count(); ++position)
        result = combine(result, check_word(call, position));
    return result;
}

Word conjunction(const Call& call) {
    return fold(call, ~Word{0}, [](Word a, Word b) { return a & b; });
}

Results bit32_band(Call& call) { return integer(conjunction(call)); }
Results bit32_btest(Call& call) { return boolean(conjunction(call) != 0); }
Results bit32_bor(Call& call) {
    return integer(fold(call, 0, [](Word a, Word b) { return a | b; }));
}
Results bit32_bxor(Call& call) {
    return integer(fold(call, 0, [](Word a, Word b) { return a ^ b; }));
}
Results bit32_bnot(Call& call) { return integer(~check_word(call, 1)); }

Results bit32_lshift(Call& call) {
    const Word word = check_word(call, 1);
    return word_value(shift_left(word, check_integer(call, 2)));
}

Results bit32_rshift(Call& call) {
    const Word word = check_word(call, 1);
    return word_value(shift_right(word, check_integer(call, 2)));
}

Results bit32_arshift(Call& call) {
    const Word word = check_word(call, 1);
    const Integer count = check_integer(call, 2);
    if (count < 0) return word_value(shift_right(word, count));
    return word_value(Integer{static_cast<std::int32_t>(word)} >> std::min(count, word_bits));
}

int check_rotation(const Call& call) { return static_cast<int>(check_integer(call, 2) % word_bits); }

Results bit32_lrotate(Call& call) {
    const int count = check_rotation(call);
    return integer(std::rotl(check_word(call, 1), count));
}

Results bit32_rrotate(Call& call) {
    const int count = check_rotation(call);
    return integer(std::rotr(check_word(call, 1), count));
}

/// The bits that the first bit at `position` and the width after it describe.
Word check_field(const Call& call, std::size_t position) {
    const Integer first = check_integer(call, position);
    const Integer width = optional_integer(call, position + 1, 1);
    check_argument(call, first >= 0, position, "field cannot be negative");
    check_argument(call, width > 0, position + 1, "width must be positive");
    if (width > word_bits - first) raise_at_caller(call.state, "trying to access non-existent bits");
    return ~Word{0} >> (word_bits - width) << first;
}

Results bit32_extract(Call& call) {
    const Word word = check_word(call, 1);
    const Word field = check_field(call, 2);
    return integer((word & field) >> std::countr_zero(field));
}

Results bit32_replace(Call& call) {
    const Word word = check_word(call, 1);
    const Word replacement = check_word(call, 2);
    const Word field = check_field(call, 3);
    return integer((word & ~field) | (replacement << std::countr_zero(field) & field));
}

}  // namespace

LUAPP_DEFINE_LIBRARY(bit32, bit32, LUAPP_BIT32_LIBRARY, new_library)

}  // namespace luapp::rt
