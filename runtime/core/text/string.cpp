// Making and comparing strings.
#include "core/text/string.hpp"

#include <luapp/numbers.hpp>

#include "core/control/error.hpp"
#include "support/bytes.hpp"

namespace luapp::rt {
namespace {

[[gnu::noinline]] String* copy_long_string(State& state, std::string_view text) {
    String* string = new_long_string(state, text.size());
    std::memcpy(string->data(), text.data(), text.size());
    return string;
}

}  // namespace

String* new_string(State& state, std::string_view text) {
    if (text.size() == 1) return state.characters[static_cast<unsigned char>(text[0])];
    return text.size() <= max_short_string ? intern(state, text) : copy_long_string(state, text);
}

String* new_pinned_string(State& state, std::string_view text) {
    String* string = new_string(state, text);
    pin(state, string);
    return string;
}

String* new_long_string(State& state, std::size_t length) {
    if (length > max_object_size) raise_out_of_memory(state);
    return allocate_string(state, length, 0);
}

std::uint32_t hash_bytes(std::string_view text, std::uint64_t seed) {
    return hash_text(text.data(), text.size(), ends_of(text.data(), text.size()), seed);
}

int compare_strings(const String* a, const String* b) {
    // `strcoll` stops at a zero, so the strings are compared piece by piece.
    std::string_view left = view(a);
    std::string_view right = view(b);
    while (true) {
        if (const int order = std::strcoll(left.data(), right.data())) return order;
        const std::size_t left_piece = std::strlen(left.data());
        const std::size_t right_piece = std::strlen(right.data());
        const bool left_goes_on = left_piece < left.size();
        const bool right_goes_on = right_piece < right.size();
        if (!left_goes_on || !right_goes_on)
            return static_cast<int>(left_goes_on) - static_cast<int>(right_goes_on);
        left.remove_prefix(left_piece + 1);
        right.remove_prefix(right_piece + 1);
    }
}

}  // namespace luapp::rt
