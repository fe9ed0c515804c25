// Making and comparing strings.
#pragma once

#include <string_view>

#include "core/state.hpp"

namespace luapp::rt {

inline std::string_view view(const String* string) { return {string->data(), string->length}; }
inline std::string_view view(Text text) { return {text.data, text.size}; }

String* new_string(State& state, std::string_view text);
/// One that is never collected.
String* new_pinned_string(State& state, std::string_view text);
/// A string longer than `max_short_string`, for the caller to fill.
String* new_long_string(State& state, std::size_t length);

inline Value string_value(State& state, std::string_view text) { return value_of(new_string(state, text)); }

/// A string of `length` characters, written by `fill(char*)`.
template <typename Fill>
String* build_string(State& state, std::size_t length, Fill fill) {
    if (length > max_short_string) {
        String* string = new_long_string(state, length);
        fill(string->data());
        return string;
    }
    char text[max_short_string];
    fill(static_cast<char*>(text));
    return new_string(state, {text, length});
}

/// With its header and its final zero, but no characters yet, and not interned.
LUAPP_INLINE String* allocate_string(State& state, std::size_t length, std::uint32_t hash) {
    auto* string = allocate_object<String>(state, Kind::string, sizeof(String) + length + 1);
    string->field_code = 0;
    string->event = Event::none;
    string->names_builtin = false;
    string->is_hashed = hash != 0;
    string->hash = hash;
    string->cached_entry = 0;
    string->length = length;
    string->data()[length] = '\0';
    return string;
}

/// Never zero.
std::uint32_t hash_bytes(std::string_view text, std::uint64_t seed);

/// Negative, zero or positive, in the order of the current locale.
[[gnu::pure]] int compare_strings(const String* a, const String* b);

}  // namespace luapp::rt
