// The members of the standard library, as generated code names them.
#pragma once

#include <cstdint>

#include <luapp/numbers.hpp>
#include <luapp/standard_library.hpp>

namespace luapp::rt {

enum class Builtin : std::uint16_t {
    none,
#define LUAPP_ENUMERATOR(name, ...) name,
    LUAPP_STANDARD_LIBRARY(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
        end,
};

inline constexpr std::size_t builtin_count = static_cast<std::size_t>(Builtin::end);

class BuiltinSet {
public:
    LUAPP_INLINE bool contains(Builtin builtin) const {
        return (words_[word_of(builtin)] & bit_of(builtin)) != 0;
    }

    void assign(Builtin builtin, bool is_member) {
        std::uint64_t& word = words_[word_of(builtin)];
        word = is_member ? word | bit_of(builtin) : word & ~bit_of(builtin);
    }

private:
    LUAPP_INLINE static std::size_t word_of(Builtin builtin) {
        return static_cast<std::size_t>(builtin) / 64;
    }
    LUAPP_INLINE static std::uint64_t bit_of(Builtin builtin) {
        return std::uint64_t{1} << static_cast<std::size_t>(builtin) % 64;
    }

    std::uint64_t words_[(builtin_count + 63) / 64];
};

inline constexpr Value math_huge = real(__builtin_huge_val());
inline constexpr Value math_maxinteger = integer(max_integer);
inline constexpr Value math_mininteger = integer(min_integer);
inline constexpr Value math_pi = real(3.141592653589793);

}  // namespace luapp::rt
