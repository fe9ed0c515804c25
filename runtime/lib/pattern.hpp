// Lua patterns, compiled into a flat list of items and cached.
//
// A pattern has no alternatives, so every match passes each item once and in order. That fixes the numbers of
// the captures at compile time, and means that backtracking has nothing to undo.
#pragma once

#include <array>
#include <cstring>
#include <string_view>

#include "core/userdata.hpp"

namespace luapp::rt {

class CharacterSet {
public:
    bool contains(char character) const {
        const auto code = static_cast<unsigned char>(character);
        return (words_[code / 64] >> code % 64 & 1) != 0;
    }
    bool overlaps(const CharacterSet& other) const;
    bool is_empty() const { return words_ == decltype(words_){}; }
    /// Negative unless there is exactly one.
    int only_member() const;

    void add(unsigned char code) { words_[code / 64] |= std::uint64_t{1} << code % 64; }
    void add(const CharacterSet& other);
    CharacterSet complement() const;

private:
    std::array<std::uint64_t, 4> words_{};
};

/// Skips text up to a character of a set, as fast as that set allows.
class Stops {
public:
    Stops() = default;
    explicit Stops(const CharacterSet& set)
        : set_(set), only_(set.only_member()), is_empty_(set.is_empty()) {}

    bool contains(char character) const { return set_.contains(character); }

    /// `end` if there is none.
    const char* first_in(const char* from, const char* end) const {
        if (only_ >= 0) {
            const void* found = std::memchr(from, only_, static_cast<std::size_t>(end - from));
            return found != nullptr ? static_cast<const char*>(found) : end;
        }
        if (is_empty_) return end;
        while (from < end && !set_.contains(*from)) ++from;
        return from;
    }

private:
    CharacterSet set_;
    int only_ = -1;
    bool is_empty_ = true;
};

/// A pattern without any of these is plain text to `string.find`.
inline bool is_special(char character) {
    static constexpr auto table = [] {
        std::array<bool, 256> flags{};
        for (const char special : std::string_view{"^$*+?.([%-"})
            flags[static_cast<unsigned char>(special)] = true;
        return flags;
    }();
    return table[static_cast<unsigned char>(character)];
}

inline constexpr std::size_t max_captures = 32;

/// Lua reports these only when a match gets as far as the fault.
enum class PatternFault : std::uint8_t {
    none,
    ends_with_escape,
    open_set,
    short_balance,
    frontier_without_set,
    too_many_captures,
    unopened_capture,
    bad_reference,
};

/// What the text says of an item. It is small, as a pattern that is used once spends its time making these.
struct ParsedItem {
    enum class Kind : std::uint8_t {
        // Characters of `set`.
        one,
        optional,
        /// Optional, where leaving the character could not help what follows.
        possessive_optional,
        greedy,
        /// Greedy, where giving a character back could not help what follows.
        possessive,
        lazy,
        /// Two or more characters that stand for themselves. `set` has the first.
        text,
        // These three take no characters, and cannot fail.
        open_capture,
        close_capture,
        position_capture,

        balanced,
        frontier,
        reference,
        at_end,
        accept,
        malformed,
    };

    Kind kind;
    /// The fewest characters of `set` that the item takes.
    std::uint8_t minimum = 0;
    /// Counted from zero.
    std::int8_t capture = 0;
    char opener = 0;
    char closer = 0;
    PatternFault fault = PatternFault::none;
    std::uint8_t length = 0;
    std::array<char, 16> characters{};
    CharacterSet set{};
};

struct PatternItem : ParsedItem {
    explicit PatternItem(const ParsedItem& parsed) : ParsedItem(parsed) {}

    /// Where the rest of the pattern might match, apart from at the subject's end.
    CharacterSet followers{};
    /// What a repetition runs up to: a character outside `set` or, if it is lazy, a follower.
    Stops stops{};
};

/// The bytes of a userdata. The items follow, and end with `accept` or `malformed`.
struct Pattern {
    /// Where a match might start, apart from at the subject's end.
    Stops starts;
    // A bit for each capture.
    std::uint32_t position_captures;
    std::uint32_t unfinished_captures;
    std::uint8_t capture_count;
    bool is_anchored;

    const PatternItem* items() const { return reinterpret_cast<const PatternItem*>(this + 1); }
    PatternItem* items() { return reinterpret_cast<PatternItem*>(this + 1); }
    static const Pattern& in(Userdata* holder) { return *static_cast<const Pattern*>(holder->bytes()); }
};

/// What a `^` at the start of a pattern is.
enum class Caret : std::uint8_t { anchor, literal };

Userdata* compile_pattern(State& state, std::string_view source, Caret caret);
/// As `compile_pattern`, through the cache. The result needs a root across a safepoint.
Userdata* cached_pattern(State& state, String* source);
/// The members of `%letter` in the current locale, or null if that is no class. The letter is lower case.
const CharacterSet* character_class(State& state, char letter);
/// For when the locale changes.
void forget_patterns(State& state);

}  // namespace luapp::rt
