// Strings, taken apart and quoted.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace luapp {

using Words = std::vector<std::string>;

/// Keeps empty parts.
Words split(std::string_view text, char separator);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// Splits at white space, and takes quotes and backslashes as a shell does. Nothing is expanded.
Words split_words(std::string_view text);

/// The words as a shell would need them.
std::string join_words(const Words& words);

/// The nearest thing to `name` that C++ takes as an identifier.
std::string cpp_identifier(std::string_view name);
/// With its quotes. A byte that is not part of UTF-8 is taken for Latin-1.
std::string json_string(std::string_view text);

/// The variable's value, or nothing if it is not set.
std::string environment_variable(const char* name);

}  // namespace luapp
