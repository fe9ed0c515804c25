#include "emit/spelling.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include <fmt/format.h>

namespace luapp::emit {
namespace {

bool is_printable(char character) { return character >= ' ' && character <= '~'; }

bool is_alphanumeric(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
           (character >= '0' && character <= '9');
}

}  // namespace

std::string string_literal(std::string_view bytes) {
    std::string literal = "\"";
    for (const char byte : bytes) {
        // A question mark could start a trigraph.
        if (byte == '"' || byte == '\\' || byte == '?') {
            literal += {'\\', byte};
        } else if (is_printable(byte)) {
            literal += byte;
        } else {
            literal += fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
        }
    }
    return literal + '"';
}

std::string comment(std::string_view text) {
    constexpr std::size_t longest = 24;
    std::string shown;
    for (const char character : text.substr(0, longest)) {
        const bool is_harmless = is_printable(character) && character != '*' && character != '?';
        shown += is_harmless ? character : '.';
    }
    return "/* " + shown + " */";
}

std::string identifier_part(std::string_view name) {
    constexpr std::size_t longest = 48;
    std::string part;
    for (const char character : name.substr(0, longest)) {
        if (is_alphanumeric(character)) {
            part += character;
        } else if (!part.empty() && part.back() != '_') {
            part += '_';
        }
    }
    if (part.ends_with('_')) part.pop_back();
    return part;
}

std::string integer_literal(std::int64_t number) {
    return number == std::numeric_limits<std::int64_t>::min() ? "min_integer" : std::to_string(number);
}

std::string real_literal(double number) {
    if (!std::isfinite(number)) {
        return fmt::format("__builtin_bit_cast(double, {:#x}U)", std::bit_cast<std::uint64_t>(number));
    }
    const std::string shortest = fmt::format("{}", number);
    return shortest.find_first_of(".e") == std::string::npos ? shortest + ".0" : shortest;
}

std::string_view tail_enumerator(ir::Tail tail) {
    switch (tail) {
        case ir::Tail::results: return "Tail::results";
        case ir::Tail::varargs: return "Tail::varargs";
        case ir::Tail::none: break;
    }
    return "Tail::none";
}

std::string event_enumerator(rt::Event event) {
    if (event == rt::Event::none) return "Event::none";
    const std::string_view key = key_of(event);
    return fmt::format("Event::{}", key.substr(2));
}

}  // namespace luapp::emit
