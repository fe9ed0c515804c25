// Data as C++ tokens. Whatever a program's strings and names hold, it stays data.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <luapp/events.hpp>

#include "ir/function.hpp"

namespace luapp::emit {

/// A string literal of any bytes, in plain ASCII.
std::string string_literal(std::string_view bytes);

/// The start of `text` as a comment, which can neither end early nor continue on the next line.
std::string comment(std::string_view text);

/// The letters and digits of `name`, with one underscore for each run of anything else.
std::string identifier_part(std::string_view name);

std::string integer_literal(std::int64_t number);

/// Exact, infinities and NaN included.
std::string real_literal(double number);

std::string event_enumerator(rt::Event event);
std::string_view tail_enumerator(ir::Tail tail);

}  // namespace luapp::emit
