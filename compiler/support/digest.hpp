// A 128-bit FNV-1a hash, to name things by their contents. It guards against accidents, not forgery.
#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

namespace luapp {

class Digest {
public:
    static constexpr std::size_t hex_size = 32;

    /// Takes in the size too, so that "ab" then "c" differs from "a" then "bc".
    Digest& add(std::string_view bytes) {
        for (const char byte : bytes) mix(static_cast<std::uint8_t>(byte));
        return add(bytes.size());
    }

    Digest& add(const std::vector<std::string>& words) {
        for (const std::string& word : words) add(word);
        return add(words.size());
    }

    Digest& add(std::integral auto number) {
        const auto bits = static_cast<std::uint64_t>(number);
        for (int shift = 0; shift < 64; shift += 8) mix(static_cast<std::uint8_t>(bits >> shift));
        return *this;
    }

    std::string hex() const { return fmt::format("{:016x}{:016x}", high(), low()); }
    std::uint64_t folded() const { return high() ^ low(); }

    bool operator==(const Digest&) const = default;

private:
    __extension__ using State = unsigned __int128;

    void mix(std::uint8_t byte) { state_ = (state_ ^ byte) * ((State{1} << 88) + 0x13B); }
    std::uint64_t high() const { return static_cast<std::uint64_t>(state_ >> 64); }
    std::uint64_t low() const { return static_cast<std::uint64_t>(state_); }

    State state_ = (State{0x6C62272E07BB0142} << 64) + 0x62B821756295C58D;
};

}  // namespace luapp
