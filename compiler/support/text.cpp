#include "support/text.hpp"

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstdlib>
#include <optional>

namespace luapp {
namespace {

bool is_alphanumeric(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }

std::string quote_for_shell(const std::string& word) {
    const auto is_plain = [](char c) {
        return is_alphanumeric(c) || std::string_view("+,-./:=_").find(c) != std::string_view::npos;
    };
    if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
    return "'" + replace_all(word, "'", R"('\'')") + "'";
}

}  // namespace

Words split(std::string_view text, char separator) {
    Words parts(1);
    for (const char c : text) {
        if (c == separator) {
            parts.emplace_back();
        } else {
            parts.back() += c;
        }
    }
    return parts;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

Words split_words(std::string_view text) {
    Words words;
    std::optional<char> open_quote;
    bool in_word = false;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        const bool separates = !open_quote && std::isspace(static_cast<unsigned char>(c)) != 0;
        if (!separates && !in_word) words.emplace_back();
        in_word = !separates;
        if (separates) continue;

        if (c == open_quote) {
            open_quote.reset();
        } else if (!open_quote && (c == '"' || c == '\'')) {
            open_quote = c;
        } else if (c == '\\' && open_quote != '\'' && i + 1 < text.size()) {
            words.back() += text[++i];
        } else {
            words.back() += c;
        }
    }
    return words;
}

std::string join_words(const Words& words) {
    std::string line;
    for (const std::string& word : words) line.append(line.empty() ? "" : " ").append(quote_for_shell(word));
    return line;
}

std::string cpp_identifier(std::string_view name) {
    std::string identifier(name);
    std::ranges::replace_if(
        identifier, [](char c) { return !is_alphanumeric(c); }, '_');
    const bool starts_well = !name.empty() && std::isalpha(static_cast<unsigned char>(name.front())) != 0;
    return starts_well ? identifier : "lua_" + identifier;
}

std::string json_string(std::string_view text) {
    std::string quoted = "\"";
    for (std::size_t i = 0; i < text.size(); ++i) {
        const auto byte = static_cast<unsigned char>(text[i]);
        const auto length = static_cast<std::size_t>(std::countl_one(byte));
        const std::string_view sequence = text.substr(i, length);
        const auto continues = [](char next) { return (next & 0xC0) == 0x80; };
        if (byte >= 0xC2 && byte <= 0xF4 && sequence.size() == length &&
            std::ranges::all_of(sequence.substr(1), continues)) {
            quoted += sequence;
            i += length - 1;
        } else if (byte < ' ' || byte > '~') {
            constexpr std::string_view digits = "0123456789abcdef";
            quoted.append("\\u00").append({digits[byte >> 4], digits[byte & 15]});
        } else {
            quoted.append(byte == '"' || byte == '\\' ? "\\" : "").push_back(text[i]);
        }
    }
    return quoted + '"';
}

std::string environment_variable(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

}  // namespace luapp
