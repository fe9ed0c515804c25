// Matching a compiled pattern against a string. A search is a safepoint, since it can take any time.
#pragma once

#include "core/control/call.hpp"
#include "lib/pattern.hpp"
#include "support/bytes.hpp"

namespace luapp::rt {

class Matcher {
public:
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): a match fills in the captures.
    Matcher(State& state, Userdata* pattern, const String* subject)
        : state_(state),
          holder_(pattern),
          pattern_(Pattern::in(pattern)),
          begin_(subject->data()),
          end_(begin_ + subject->length) {}

    /// Finds the first match at or after `from` that does not end at `previous_end`.
    bool search(const char* from, const char* previous_end = nullptr) {
        // Lexers try one anchored pattern after another.
        if (pattern_.is_anchored && from < end_ && !pattern_.starts.contains(*from)) return false;
        return try_each_start(from, previous_end);
    }

    // The rest describe the match that `search` found.

    const char* match_begin() const { return whole_.begin; }
    const char* match_end() const { return whole_.end; }
    std::string_view match_text() const { return whole_.text(); }

    std::size_t capture_count() const { return pattern_.capture_count; }
    /// Counts the whole match when the pattern has no captures.
    std::size_t value_count() const { return capture_count() == 0 ? 1 : capture_count(); }
    bool is_position(std::size_t index) const { return (pattern_.position_captures >> index & 1) != 0; }
    /// For an index below `value_count`.
    std::string_view text(std::size_t index) const;
    Value value(std::size_t index) const;
    Results values() const;

private:
    struct Range {
        const char* begin;
        const char* end;

        std::string_view text() const { return text_between(begin, end); }
    };

    bool try_each_start(const char* from, const char* previous_end);

    // Each of these returns where the match ends, or null.
    const char* match(const char* at, const PatternItem* item, unsigned depth);
    [[gnu::cold, gnu::noinline]] const char* match_on_new_segment(const char* at, const PatternItem* item,
                                                                  unsigned depth);
    const char* match_greedy(const char* at, const PatternItem* item, unsigned depth);
    const char* match_lazy(const char* at, const PatternItem* item, unsigned depth);
    const char* match_balanced(const char* at, const PatternItem& item) const;
    const char* match_again(const char* at, const Range& capture) const;

    bool is_at(const char* at, const CharacterSet& set) const { return at < end_ && set.contains(*at); }
    bool is_at_frontier(const char* at, const CharacterSet& set) const;
    bool may_follow(const char* at, const PatternItem* item) const;
    [[gnu::cold, gnu::noinline]] void pause() const;
    [[noreturn, gnu::cold]] void raise_fault(const PatternItem& item) const;

    State& state_;
    Userdata* holder_;
    const Pattern& pattern_;
    const char* begin_;
    const char* end_;
    Range whole_;
    std::array<Range, max_captures> captures_;
};

}  // namespace luapp::rt
