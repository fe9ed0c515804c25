// Likely causes of a syntax error, guessed from the bytes around it.
#include "syntax/hints.hpp"

#include <algorithm>
#include <initializer_list>

namespace luapp::syntax {
namespace {

using namespace std::string_view_literals;
using Hint = std::optional<std::string>;

constexpr std::string_view blanks = " \t\r\n";

bool starts_with_any(std::string_view text, std::initializer_list<std::string_view> prefixes) {
    return std::any_of(prefixes.begin(), prefixes.end(),
                       [&](auto prefix) { return text.starts_with(prefix); });
}

bool is_word_byte(char byte) {
    return byte == '_' || (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

bool ends_with_word(std::string_view text, std::string_view word) {
    if (!text.ends_with(word)) return false;
    text.remove_suffix(word.size());
    return text.empty() || !is_word_byte(text.back());
}

bool starts_with_attribute(std::string_view text) {
    if (!text.starts_with('<')) return false;
    text.remove_prefix(std::min(text.find_first_not_of(blanks, 1), text.size()));
    return starts_with_any(text, {"const", "close"});
}

Hint file_format_hint(std::string_view source) {
    if (source.starts_with("\x1bLua")) return "this is PUC Lua bytecode; luapp needs the source text";
    if (source.starts_with("\x1bLJ")) return "this is LuaJIT bytecode; luapp needs the source text";
    const bool alternates_zeros =
        source.size() >= 4 && ((!source[0] && !source[2]) || (!source[1] && !source[3]));
    if (alternates_zeros || starts_with_any(source, {"\xFF\xFE", "\xFE\xFF"})) {
        return "the text seems to be in UTF-16; save it as UTF-8";
    }
    return std::nullopt;
}

Hint character_hint(std::string_view rest) {
    // The single bytes are those of Windows-1252.
    if (starts_with_any(rest,
                        {"\u2018", "\u2019", "\u201C", "\u201D", "\u201E", "\x91", "\x92", "\x93", "\x94"})) {
        return "this is a typographic quote; Lua's strings need \" or '";
    }
    if (starts_with_any(rest, {"\u00A0", "\u202F", "\xA0"})) {
        return "this is a no-break space; replace it with an ordinary space";
    }
    if (rest.starts_with("\x1b[")) return "this is a terminal's colour code, as in text copied from one";
    if (rest.starts_with("\uFEFF")) return "this is a byte order mark, which may only start a file";
    if (starts_with_any(rest, {"\u2013", "\u2014", "\u2212"}))
        return "this is a typographic dash; Lua needs '-'";
    if (!rest.empty() && static_cast<unsigned char>(rest[0]) > 0x7F) {
        return "only strings and comments may hold characters outside ASCII";
    }
    return std::nullopt;
}

Hint operator_hint(std::string_view rest) {
    if (rest.starts_with("!=")) return "Lua writes '!=' as '~='";
    for (const std::string_view compound :
         {"+="sv, "-="sv, "*="sv, "/="sv, "//="sv, "%="sv, "^="sv, "..="sv}) {
        if (!rest.starts_with(compound)) continue;
        const std::string op(compound.substr(0, compound.size() - 1));
        return "Lua has no '" + op + "='; write 'x = x " + op + " y'";
    }
    return std::nullopt;
}

Hint version_hint(std::string_view before, std::string_view rest, const Dialect& dialect) {
    const bool at_name = !rest.empty() && is_word_byte(rest[0]);
    const bool at_attribute = starts_with_attribute(rest);
    if (!dialect.has_global_declarations() && ends_with_word(before, "global") &&
        (at_name || at_attribute || rest.starts_with('*'))) {
        return "'global' declarations need --std 5.5";
    }
    if (!dialect.has_named_varargs() && before.ends_with("...") && at_name)
        return "named varargs need --std 5.5";
    if (!dialect.has_list_attributes() && ends_with_word(before, "local") && at_attribute) {
        return "an attribute before the names needs --std 5.5";
    }
    if (!dialect.has_attributes() && at_attribute) return "attributes need --std 5.4";
    return std::nullopt;
}

/// Whether a numeral starts here that ends as those of the FFI do.
bool starts_with_ffi_literal(std::string_view rest) {
    if (rest.empty() || rest[0] < '0' || rest[0] > '9') return false;
    const auto* end =
        std::ranges::find_if(rest, [](char byte) { return !is_word_byte(byte) && byte != '.'; });
    const std::string_view numeral = rest.substr(0, static_cast<std::size_t>(end - rest.begin()));
    return numeral.ends_with("LL") || numeral.ends_with("ll") || numeral.ends_with('i') ||
           numeral.ends_with('I');
}

Hint classic_hint(std::string_view before, std::string_view rest, const Dialect& dialect) {
    if (starts_with_ffi_literal(rest))
        return "64-bit and imaginary literals belong to LuaJIT's FFI, which luapp does not have";
    if (!dialect.has_labels() && (ends_with_word(before, "goto") || rest.starts_with("::")))
        return "'goto' and labels need --std luajit, or 5.2 or later";
    const bool is_doubled =
        !before.empty() && starts_with_any(rest, {"/", "<", ">"}) && before.back() == rest[0];
    if (!dialect.has_integers() && (is_doubled || starts_with_any(rest, {"&", "|", "~"})))
        return "'//' and the bitwise operators need --std 5.3 or later";
    return std::nullopt;
}

}  // namespace

std::optional<std::string> find_hint(std::string_view source, std::size_t offset, const Dialect& dialect) {
    const std::string_view rest = source.substr(offset);
    std::string_view before = source.substr(0, offset);
    before = before.substr(0, before.find_last_not_of(blanks) + 1);
    if (Hint hint = file_format_hint(source)) return hint;
    if (Hint hint = character_hint(rest)) return hint;
    if (Hint hint = operator_hint(rest)) return hint;
    if (Hint hint = classic_hint(before, rest, dialect)) return hint;
    return version_hint(before, rest, dialect);
}

}  // namespace luapp::syntax
