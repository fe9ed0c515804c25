// Likely causes of a syntax error that Lua's wording does not reveal.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <luapp/dialect.hpp>

namespace luapp::syntax {

std::optional<std::string> find_hint(std::string_view source, std::size_t offset, const Dialect& dialect);

}  // namespace luapp::syntax
