// Matching by backtracking. Only an item that has a real choice recurses.
#include "lib/matcher.hpp"

#include "core/control/attention.hpp"
#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/text/string.hpp"
#include "support/bytes.hpp"

namespace luapp::rt {
namespace {

/// As in the reference, where it guards the C stack too.
constexpr unsigned max_depth = 200;
/// Up to here the frames fit the stack's reserve, however the runtime was compiled.
constexpr unsigned shallow_depth = 24;

LUAPP_INLINE bool is_same_text(const char* a, const char* b, std::size_t length) {
    return a[0] == b[0] && ends_of(a, length) == ends_of(b, length);
}

}  // namespace

bool Matcher::try_each_start(const char* from, const char* previous_end) {
    for (const char* at = from; at <= end_; ++at) {
        if (!pattern_.is_anchored) at = pattern_.starts.first_in(at, end_);
        const char* end = match(at, pattern_.items(), 0);
        if (end != nullptr && end != previous_end) {
            whole_ = {at, end};
            return true;
        }
        if (pattern_.is_anchored) return false;
    }
    return false;
}

std::string_view Matcher::text(std::size_t index) const {
    if (capture_count() == 0) return whole_.text();
    if ((pattern_.unfinished_captures >> index & 1) != 0) raise_at_caller(state_, "unfinished capture");
    return captures_[index].text();
}

Value Matcher::value(std::size_t index) const {
    return is_position(index) ? integer(captures_[index].begin - begin_ + 1)
                              : string_value(state_, text(index));
}

Results Matcher::values() const {
    const Value first = value(0);
    for (std::size_t i = 1; i < capture_count(); ++i) store(state_.results[i], value(i));
    return {first, value_count()};
}

const char* Matcher::match(const char* at, const PatternItem* item, unsigned depth) {
    using enum PatternItem::Kind;
    if (is_poll_due(state_)) pause();
    if (LUAPP_UNLIKELY(depth >= shallow_depth)) {
        if (depth == max_depth && state_.dialect.limits_pattern_depth())
            raise_at_caller(state_, "pattern too complex");
        if (!has_stack(state_, 0)) return match_on_new_segment(at, item, depth);
    }
    for (;; ++item) {
        switch (item->kind) {
            case one:
                if (!is_at(at++, item->set)) return nullptr;
                break;
            case optional:
                if (!is_at(at, item->set)) break;
                if (const char* end = match(at + 1, item + 1, depth + 1)) return end;
                break;
            case possessive_optional:
                if (is_at(at, item->set)) ++at;
                break;
            case greedy:
                if (is_at(at, item->set)) return match_greedy(at, item, depth);
                if (item->minimum > 0) return nullptr;
                break;
            case possessive:
                if (is_at(at, item->set)) {
                    at = item->stops.first_in(at + 1, end_);
                } else if (item->minimum > 0) {
                    return nullptr;
                }
                break;
            case lazy:
                if (is_at(at, item->set)) return match_lazy(at, item, depth);
                break;
            case PatternItem::Kind::text:
                if (end_ - at < item->length || !is_same_text(at, item->characters.data(), item->length))
                    return nullptr;
                at += item->length;
                break;
            case open_capture:
            case position_capture: captures_[item->capture].begin = at; break;
            case close_capture: captures_[item->capture].end = at; break;
            case balanced:
                at = match_balanced(at, *item);
                if (at == nullptr) return nullptr;
                break;
            case frontier:
                if (!is_at_frontier(at, item->set)) return nullptr;
                break;
            case reference:
                at = match_again(at, captures_[item->capture]);
                if (at == nullptr) return nullptr;
                break;
            case at_end: return at == end_ ? at : nullptr;
            case accept: return at;
            case malformed: raise_fault(*item);
            default: __builtin_unreachable();
        }
    }
}

void Matcher::pause() const {
    Value pattern = value_of(holder_);
    with_roots(state_, {&pattern, 1}, [&] { attend(state_); });
}

const char* Matcher::match_on_new_segment(const char* at, const PatternItem* item, unsigned depth) {
    with_new_segment(state_, 0, [&] { at = match(at, item, depth); });
    return at;
}

inline const char* Matcher::match_greedy(const char* at, const PatternItem* item, unsigned depth) {
    const char* shortest = at + item->minimum;
    for (const char* rest = item->stops.first_in(at + 1, end_); rest >= shortest; --rest) {
        if (!may_follow(rest, item)) continue;
        if (const char* end = match(rest, item + 1, depth + 1)) return end;
    }
    return nullptr;
}

inline const char* Matcher::match_lazy(const char* at, const PatternItem* item, unsigned depth) {
    do {
        at = item->stops.first_in(at, end_);
        if (!may_follow(at, item)) continue;
        if (const char* end = match(at, item + 1, depth + 1)) return end;
    } while (is_at(at++, item->set));
    return nullptr;
}

const char* Matcher::match_balanced(const char* at, const PatternItem& item) const {
    if (at == end_ || *at != item.opener) return nullptr;
    for (std::size_t unclosed = 1; ++at < end_;) {
        if (*at == item.closer) {
            if (--unclosed == 0) return at + 1;
        } else if (*at == item.opener) {
            ++unclosed;
        }
    }
    return nullptr;
}

const char* Matcher::match_again(const char* at, const Range& capture) const {
    return text_between(at, end_).starts_with(capture.text()) ? at + capture.text().size() : nullptr;
}

/// Zeros count as standing before and after the subject.
inline bool Matcher::is_at_frontier(const char* at, const CharacterSet& set) const {
    return set.contains(*at) && !set.contains(at == begin_ ? '\0' : at[-1]);
}

inline bool Matcher::may_follow(const char* at, const PatternItem* item) const {
    return item->followers.contains(*at) || at == end_;
}

void Matcher::raise_fault(const PatternItem& item) const {
    if (state_.dialect.words_as_lua51()) {
        if (item.fault == PatternFault::short_balance) raise_at_caller(state_, "unbalanced pattern");
        if (item.fault == PatternFault::bad_reference) raise_at_caller(state_, "invalid capture index");
    }
    switch (item.fault) {
        case PatternFault::ends_with_escape: raise_at_caller(state_, "malformed pattern (ends with '%%')");
        case PatternFault::open_set: raise_at_caller(state_, "malformed pattern (missing ']')");
        case PatternFault::short_balance:
            raise_at_caller(state_, "malformed pattern (missing arguments to '%%b')");
        case PatternFault::frontier_without_set:
            raise_at_caller(state_, "missing '[' after '%%f' in pattern");
        case PatternFault::too_many_captures: raise_at_caller(state_, "too many captures");
        case PatternFault::unopened_capture: raise_at_caller(state_, "invalid pattern capture");
        default: raise_at_caller(state_, "invalid capture index %%%d", item.capture + 1);
    }
}

}  // namespace luapp::rt
