// Hashing, comparing and copying the short runs of bytes that most strings are, without a call.
#pragma once

#include <cstring>
#include <string_view>

#include <luapp/value.hpp>

namespace luapp::rt {

/// Not every standard library has this constructor.
LUAPP_INLINE std::string_view text_between(const char* begin, const char* end) {
    return {begin, static_cast<std::size_t>(end - begin)};
}

template <typename Word>
LUAPP_INLINE Word read_word(const char* bytes) {
    Word word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

/// Two words which, with the length, tell apart all texts of up to sixteen bytes.
struct TextEnds {
    std::uint64_t head;
    std::uint64_t tail;

    bool operator==(const TextEnds&) const = default;
};

/// For a longer text, its last sixteen bytes.
LUAPP_INLINE TextEnds ends_of(const char* text, std::size_t size) {
    if (size >= 8) {
        return {read_word<std::uint64_t>(size > 16 ? text + size - 16 : text),
                read_word<std::uint64_t>(text + size - 8)};
    }
    if (size >= 4) return {read_word<std::uint32_t>(text), read_word<std::uint32_t>(text + size - 4)};
    if (size == 0) return {0, 0};
    const auto byte = [&](std::size_t index) -> std::uint64_t {
        return read_word<std::uint8_t>(text + index);
    };
    return {byte(0) | byte(size / 2) << 8, byte(size - 1)};
}

LUAPP_INLINE std::uint64_t folded_product(std::uint64_t a, std::uint64_t b) {
    __extension__ using Wide = unsigned __int128;
    const Wide product = static_cast<Wide>(a) * b;
    return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
}

/// Never zero. The secret seed goes into both factors of each product, so no text can be made to cancel it.
LUAPP_INLINE std::uint32_t hash_text(const char* text, std::size_t size, TextEnds ends, std::uint64_t seed) {
    const std::uint64_t other_seed = seed * 0x9E3779B97F4A7C15U;
    std::uint64_t hash = other_seed;
    for (std::size_t done = 0; done + 16 < size; done += 16) {
        hash = other_seed + folded_product(read_word<std::uint64_t>(text + done) ^ seed,
                                           read_word<std::uint64_t>(text + done + 8) ^ hash);
    }
    hash = folded_product(ends.head ^ seed, ends.tail ^ hash) + size;
    return static_cast<std::uint32_t>(hash * 0xD6E8FEB86659FD93U >> 32) | 0x80000000U;
}

/// `memcpy`, without a call for short pieces.
LUAPP_INLINE void copy_text(char* to, const char* from, std::size_t size) {
    if (size > 32) {
        std::memcpy(to, from, size);
    } else if (size > 16) {
        std::memcpy(to, from, 16);
        std::memcpy(to + size - 16, from + size - 16, 16);
    } else if (size >= 8) {
        std::memcpy(to, from, 8);
        std::memcpy(to + size - 8, from + size - 8, 8);
    } else if (size >= 4) {
        std::memcpy(to, from, 4);
        std::memcpy(to + size - 4, from + size - 4, 4);
    } else if (size > 0) {
        to[0] = from[0];
        to[size / 2] = from[size / 2];
        to[size - 1] = from[size - 1];
    }
}

}  // namespace luapp::rt
