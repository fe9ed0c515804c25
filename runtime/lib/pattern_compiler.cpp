// From the text of a pattern to its items.
#include <algorithm>
#include <bit>
#include <memory>
#include <new>
#include <optional>
#include <span>

#include "lib/pattern.hpp"
#include "support/bytes.hpp"
#include "support/characters.hpp"

namespace luapp::rt {
namespace {

using enum ParsedItem::Kind;

ParsedItem faulty(PatternFault fault, int capture = 0) {
    return {.kind = malformed, .capture = static_cast<std::int8_t>(capture), .fault = fault};
}

CharacterSet set_of(char character) {
    CharacterSet set;
    set.add(static_cast<unsigned char>(character));
    return set;
}

class Parser {
public:
    Parser(State& state, std::string_view source, Pattern& pattern)
        : state_(state), rest_(source), pattern_(pattern) {}

    std::span<const ParsedItem> parse_into(void* room) {
        auto* const first = new (room) ParsedItem(next_item());
        ParsedItem* last = first;
        while (last->kind != accept && last->kind != malformed) last = new (last + 1) ParsedItem(next_item());
        return {first, last + 1};
    }

private:
    ParsedItem next_item() {
        if (rest_.empty()) return {.kind = accept};
        switch (rest_.front()) {
            case '$': return rest_.size() == 1 && take("$") ? ParsedItem{.kind = at_end} : characters();
            case '(': take("("); return open(take(")") ? position_capture : open_capture);
            case ')': take(")"); return close();
            case '%':
                if (take("%b")) return balance();
                if (take("%f")) return frontier_item();
                return rest_.size() >= 2 && is_digit(rest_[1]) && take("%") ? back_reference() : characters();
            default: {
                const std::size_t length = plain_length();
                return length >= 2 ? plain_text(length) : characters();
            }
        }
    }

    bool take(std::string_view prefix) {
        if (!rest_.starts_with(prefix)) return false;
        rest_.remove_prefix(prefix.size());
        return true;
    }

    char take_character() {
        const char character = rest_.front();
        rest_.remove_prefix(1);
        return character;
    }

    /// How many characters stand for themselves, once each.
    std::size_t plain_length() const {
        constexpr std::size_t longest = 16;
        std::size_t length = 0;
        while (length < rest_.size() && length <= longest && !is_special(rest_[length]) &&
               rest_[length] != ')')
            ++length;
        const bool is_last_repeated =
            length < rest_.size() &&
            (rest_[length] == '?' || rest_[length] == '*' || rest_[length] == '+' || rest_[length] == '-');
        return std::min(length - (is_last_repeated && length > 0 ? 1 : 0), longest);
    }

    ParsedItem plain_text(std::size_t length) {
        ParsedItem item{.kind = text,
                        .minimum = 1,
                        .length = static_cast<std::uint8_t>(length),
                        .set = set_of(rest_.front())};
        copy_text(item.characters.data(), rest_.data(), item.length);
        rest_.remove_prefix(item.length);
        return item;
    }

    ParsedItem open(ParsedItem::Kind kind) {
        if (pattern_.capture_count == max_captures) return faulty(PatternFault::too_many_captures);
        const int index = pattern_.capture_count++;
        (kind == position_capture ? pattern_.position_captures : pattern_.unfinished_captures) |= 1U << index;
        return {.kind = kind, .capture = static_cast<std::int8_t>(index)};
    }

    ParsedItem close() {
        if (pattern_.unfinished_captures == 0) return faulty(PatternFault::unopened_capture);
        const int index = 31 - std::countl_zero(pattern_.unfinished_captures);
        pattern_.unfinished_captures ^= 1U << index;
        return {.kind = close_capture, .capture = static_cast<std::int8_t>(index)};
    }

    ParsedItem balance() {
        if (rest_.size() < 2) return faulty(PatternFault::short_balance);
        const char opener = take_character();
        return {.kind = balanced,
                .minimum = 1,
                .opener = opener,
                .closer = take_character(),
                .set = set_of(opener)};
    }

    ParsedItem frontier_item() {
        if (!take("[")) return faulty(PatternFault::frontier_without_set);
        const std::optional<CharacterSet> set = bracketed();
        return set ? ParsedItem{.kind = frontier, .set = *set} : faulty(PatternFault::open_set);
    }

    ParsedItem back_reference() {
        const int index = take_character() - '1';
        if (index < 0 || index >= pattern_.capture_count ||
            (pattern_.unfinished_captures >> index & 1) != 0) {
            return faulty(PatternFault::bad_reference, index);
        }
        // A position equals no text.
        if ((pattern_.position_captures >> index & 1) != 0) return {.kind = one, .minimum = 1};
        return {.kind = reference, .capture = static_cast<std::int8_t>(index)};
    }

    ParsedItem characters() {
        if (take(".")) return quantified(CharacterSet{}.complement());
        if (take("%"))
            return rest_.empty() ? faulty(PatternFault::ends_with_escape)
                                 : quantified(escaped(take_character()));
        if (!take("[")) return quantified(set_of(take_character()));
        const std::optional<CharacterSet> set = bracketed();
        return set ? quantified(*set) : faulty(PatternFault::open_set);
    }

    ParsedItem quantified(const CharacterSet& set) {
        const char next = rest_.empty() ? '\0' : rest_.front();
        const ParsedItem::Kind kind = next == '?'                  ? optional
                                      : next == '*' || next == '+' ? greedy
                                      : next == '-'                ? lazy
                                                                   : one;
        if (kind != one) take_character();
        return {.kind = kind, .minimum = static_cast<std::uint8_t>(kind == one || next == '+'), .set = set};
    }

    CharacterSet escaped(char letter) {
        const bool is_upper = letter >= 'A' && letter <= 'Z';
        const CharacterSet* members =
            character_class(state_, is_upper ? static_cast<char>(letter - 'A' + 'a') : letter);
        if (members == nullptr) return set_of(letter);
        return is_upper ? members->complement() : *members;
    }

    /// After the opening bracket. A closing one that comes first is a member.
    std::optional<CharacterSet> bracketed() {
        const bool is_negated = take("^");
        std::size_t length = 0;
        do {
            if (length >= rest_.size()) return std::nullopt;
            length += rest_[length] == '%' ? 2 : 1;
        } while (length >= rest_.size() || rest_[length] != ']');
        const CharacterSet set = members_of(length);
        rest_.remove_prefix(length + 1);
        return is_negated ? set.complement() : set;
    }

    CharacterSet members_of(std::size_t length) {
        const auto code_at = [&](std::size_t index) { return static_cast<unsigned char>(rest_[index]); };
        CharacterSet set;
        for (std::size_t i = 0; i < length; ++i) {
            if (rest_[i] == '%') {
                set.add(escaped(rest_[++i]));
            } else if (i + 2 < length && rest_[i + 1] == '-') {
                for (int code = code_at(i); code <= code_at(i + 2); ++code)
                    set.add(static_cast<unsigned char>(code));
                i += 2;
            } else {
                set.add(code_at(i));
            }
        }
        return set;
    }

    State& state_;
    std::string_view rest_;
    Pattern& pattern_;
};

constexpr std::size_t size_with(std::size_t item_count) {
    return sizeof(Pattern) + item_count * sizeof(PatternItem);
}

/// What is known, without trying, about the items from some point to the end of the pattern.
struct Outlook {
    /// They fail before any other character.
    CharacterSet starts = CharacterSet{}.complement();
    bool always_match = false;

    void step_back_over(const PatternItem& item) {
        switch (item.kind) {
            case open_capture:
            case close_capture:
            case position_capture: break;
            case accept: always_match = true; break;
            case at_end: *this = {.starts = {}}; break;
            case reference:
            case malformed: *this = {}; break;
            default:
                if (item.kind == frontier || item.minimum > 0) *this = {.starts = {}};
                starts.add(item.set);
        }
    }
};

/// Lets a repetition rule out, without trying them, the lengths that the rest cannot follow.
void look_ahead(PatternItem& item, const Outlook& rest) {
    const bool is_disjoint = !rest.starts.overlaps(item.set);
    if (item.kind == greedy && (is_disjoint || rest.always_match)) item.kind = possessive;
    if (item.kind == optional && is_disjoint) item.kind = possessive_optional;
    item.followers = rest.starts;
    if (item.kind != greedy && item.kind != possessive && item.kind != lazy) return;
    CharacterSet stops = item.set.complement();
    if (item.kind == lazy) stops.add(rest.starts);
    item.stops = Stops{stops};
}

}  // namespace

bool CharacterSet::overlaps(const CharacterSet& other) const {
    std::uint64_t common = 0;
    for (std::size_t i = 0; i < words_.size(); ++i) common |= words_[i] & other.words_[i];
    return common != 0;
}

int CharacterSet::only_member() const {
    int member = -1;
    for (std::size_t i = 0; i < words_.size(); ++i) {
        if (words_[i] == 0) continue;
        if (member >= 0 || (words_[i] & (words_[i] - 1)) != 0) return -1;
        member = static_cast<int>(i) * 64 + std::countr_zero(words_[i]);
    }
    return member;
}

void CharacterSet::add(const CharacterSet& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
}

CharacterSet CharacterSet::complement() const {
    CharacterSet others;
    for (std::size_t i = 0; i < words_.size(); ++i) others.words_[i] = ~words_[i];
    return others;
}

Userdata* compile_pattern(State& state, std::string_view source, Caret caret) {
    // There are no more items than characters, and usually far fewer, so they are drafted first.
    constexpr std::size_t most_local_items = 64;
    alignas(ParsedItem) std::byte local[most_local_items * sizeof(ParsedItem)];
    void* const room = source.size() < most_local_items
                           ? local
                           : new_userdata(state, (source.size() + 1) * sizeof(ParsedItem))->bytes();
    if (state.dialect.patterns_end_at_zero()) source = source.substr(0, source.find('\0'));
    Pattern head{};
    head.is_anchored = caret == Caret::anchor && source.starts_with('^');
    if (head.is_anchored) source.remove_prefix(1);
    const std::span<const ParsedItem> draft = Parser{state, source, head}.parse_into(room);

    Userdata* const holder = new_userdata(state, size_with(draft.size()));
    Pattern& pattern = *new (holder->bytes()) Pattern{head};
    PatternItem* const last = std::uninitialized_copy(draft.begin(), draft.end(), pattern.items()) - 1;
    Outlook outlook;
    outlook.step_back_over(*last);
    for (PatternItem* item = last; item-- != pattern.items();) {
        look_ahead(*item, outlook);
        outlook.step_back_over(*item);
    }
    pattern.starts = Stops{outlook.starts};
    return holder;
}

}  // namespace luapp::rt
