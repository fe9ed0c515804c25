// Turning Lua errors into exceptions.
#pragma once

#include <string_view>

#include "host/host.hpp"

namespace luapp::detail {

[[noreturn]] void throw_lua_error(Host& host, rt::Outcome outcome, rt::Value traceback);

const char* reason_for_stopping(const Host& host);
[[noreturn]] void throw_interrupted(Host& host, rt::Value traceback);

/// Frees the records that no exception refers to any more.
void sift_errors(Host& host);
/// For closing the state, once the handles are detached.
void release_errors(Host& host);

/// A string or number as text; empty for anything else.
std::string plain_text(const Value& value);

}  // namespace luapp::detail
