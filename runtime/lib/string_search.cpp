// `string.find`, `match`, `gmatch` and `gsub`.
#include <cstring>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/matcher.hpp"
#include "lib/natives.hpp"
#include "lib/positions.hpp"
#include "platform/c_library.hpp"
#include "support/characters.hpp"

namespace luapp::rt {
namespace {

bool is_plain(std::string_view pattern) { return std::ranges::none_of(pattern, is_special); }

const char* find_text(std::string_view haystack, std::string_view needle) {
    constexpr std::size_t long_haystack = 256;
    if (needle.size() > 1 && haystack.size() > long_haystack) return find_in_long_text(haystack, needle);
    const std::size_t offset = needle.size() == 1 ? haystack.find(needle[0]) : haystack.find(needle);
    return offset == std::string_view::npos ? nullptr : haystack.data() + offset;
}

Results find_plainly(State& state, const String* subject, std::size_t start, const String* needle) {
    const char* found = find_text({subject->data() + start, subject->length - start}, view(needle));
    if (found == nullptr) return nil;
    const Integer offset = found - subject->data();
    return results_of(state, integer(offset + 1), integer(offset + wrap(needle->length)));
}

/// May lie beyond the subject.
LUAPP_INLINE std::size_t check_start(const Call& call, const String* subject) {
    const std::size_t start = start_offset(optional_integer(call, 3, 1), subject->length);
    return start > subject->length && call.state.dialect.searches_start_within_the_string() ? subject->length
                                                                                            : start;
}

/// Whether the next match may not end where this one does.
bool blocks_its_end(const State& state, const Matcher& matcher) {
    return !state.dialect.empty_matches_may_follow_others() || matcher.match_text().empty();
}

enum GmatchUpvalue : std::uint8_t { subject_upvalue, pattern_upvalue, offset_upvalue, is_blocked_upvalue };

Results gmatch_step(Call& call) {
    const String* subject = call.upvalue(subject_upvalue).string();
    Matcher matcher{call.state, call.upvalue(pattern_upvalue).userdata(), subject};
    const char* from = subject->data() + call.upvalue(offset_upvalue).integer();
    if (!matcher.search(from, call.upvalue(is_blocked_upvalue).is_truthy() ? from : nullptr))
        return no_results;
    store(call.upvalue(offset_upvalue), integer(matcher.match_end() - subject->data()));
    store(call.upvalue(is_blocked_upvalue), boolean(blocks_its_end(call.state, matcher)));
    return matcher.values();
}

void append_capture(State& state, Buffer& output, const Matcher& matcher, std::size_t index) {
    if (index >= matcher.value_count()) {
        if (state.dialect.words_as_lua52()) raise_at_caller(state, "invalid capture index");
        raise_at_caller(state, "invalid capture index %%%d", static_cast<int>(index + 1));
    }
    if (matcher.is_position(index)) {
        output.append_number(matcher.value(index));
    } else {
        output.append(matcher.text(index));
    }
}

/// `replacement` ends in a zero, which is no valid escape.
void append_template(State& state, Buffer& output, const Matcher& matcher, const String* replacement) {
    const char* end = replacement->data() + replacement->length;
    for (const char* at = replacement->data(); at < end; ++at) {
        if (*at != '%' || *++at == '%') {
            output.append(*at);
        } else if (*at == '0') {
            output.append(matcher.match_text());
        } else if (is_digit(*at)) {
            append_capture(state, output, matcher, static_cast<std::size_t>(*at - '1'));
        } else if (state.dialect.replacements_take_any_escape()) {
            output.append(*at);
        } else {
            raise_at_caller(state, "invalid use of '%%' in replacement string");
        }
    }
}

Value compute_replacement(State& state, const Matcher& matcher, Value source) {
    if (source.is_table()) return get_index(state, source, matcher.value(0));
    std::array<Value, max_captures> captures;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (std::size_t i = 0; i < matcher.value_count(); ++i) store(captures[i], matcher.value(i));
    return call(state, source, {captures.data(), matcher.value_count()}).first();
}

/// False if the match stays as it is.
bool append_computed(State& state, Buffer& output, const Matcher& matcher, Value source) {
    const Value computed = output.across([&] { return compute_replacement(state, matcher, source); });
    if (!computed.is_truthy()) {
        output.append(matcher.match_text());
    } else if (!output.append_if_text(computed)) {
        raise_at_caller(state, "invalid replacement value (a %s)", type_name(state, computed));
    }
    return computed.is_truthy();
}

Value check_replacement(const Call& call) {
    const Value value = argument(call, 3);
    if (value.is_function() || value.is_table()) return value;
    if (!value.is_string() && !value.is_number()) raise_unexpected_argument(call, 3, "string/function/table");
    return value_of(check_string(call, 3));
}

}  // namespace

Results string_find(Call& call) {
    State& state = call.state;
    const String* subject = check_string(call, 1);
    String* source = check_string(call, 2);
    const std::size_t start = check_start(call, subject);
    if (start > subject->length) return nil;
    if (argument(call, 4).is_truthy() || is_plain(view(source)))
        return find_plainly(state, subject, start, source);
    Matcher matcher{state, cached_pattern(state, source), subject};
    if (!matcher.search(subject->data() + start)) return nil;
    store(state.results[1], integer(matcher.match_end() - subject->data()));
    for (std::size_t i = 0; i < matcher.capture_count(); ++i) store(state.results[2 + i], matcher.value(i));
    return {integer(matcher.match_begin() - subject->data() + 1), 2 + matcher.capture_count()};
}

Results string_match(Call& call) {
    const String* subject = check_string(call, 1);
    String* source = check_string(call, 2);
    const std::size_t start = check_start(call, subject);
    if (start > subject->length) return nil;
    Matcher matcher{call.state, cached_pattern(call.state, source), subject};
    return matcher.search(subject->data() + start) ? matcher.values() : nil;
}

Results string_gmatch(Call& call) {
    State& state = call.state;
    const String* subject = check_string(call, 1);
    String* source = check_string(call, 2);
    const Integer position = state.dialect.gmatch_takes_a_start() ? optional_integer(call, 3, 1) : 1;
    const std::size_t start = std::min(start_offset(position, subject->length), subject->length + 1);
    const Userdata* pattern = source->data()[0] == '^' ? compile_pattern(state, view(source), Caret::literal)
                                                       : cached_pattern(state, source);
    const std::array upvalues{value_of(subject), value_of(pattern), integer(wrap(start)), boolean(false)};
    return value_of(new_native(state, gmatch_step, upvalues));
}

Results string_gsub(Call& call) {
    State& state = call.state;
    const String* subject = check_string(call, 1);
    String* source = check_string(call, 2);
    Integer limit = optional_integer(call, 4, max_integer);
    const Value replacement = check_replacement(call);
    // In place of its source, the pattern lives as long as the call.
    call.varargs[1] = value_of(cached_pattern(state, source));
    const Pattern& pattern = Pattern::in(call.varargs[1].userdata());
    if (pattern.is_anchored) limit = std::min<Integer>(limit, 1);

    Matcher matcher{state, call.varargs[1].userdata(), subject};
    Buffer output{state};
    const char* rest = subject->data();
    Integer count = 0;
    bool is_changed = false;
    const auto search = [&] {
        return matcher.search(rest, count > 0 && blocks_its_end(state, matcher) ? rest : nullptr);
    };
    for (; count < limit && output.across(search); ++count) {
        output.append(text_between(rest, matcher.match_begin()));
        rest = matcher.match_end();
        if (replacement.is_string()) {
            append_template(state, output, matcher, replacement.string());
            is_changed = true;
        } else {
            is_changed |= append_computed(state, output, matcher, replacement);
        }
    }
    if (!is_changed) return results_of(state, value_of(subject), integer(count));
    output.append(text_between(rest, subject->data() + subject->length));
    return results_of(state, value_of(output.finish()), integer(count));
}

}  // namespace luapp::rt
