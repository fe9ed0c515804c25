// The error that ends a command.
#pragma once

#include <stdexcept>
#include <utility>

#include <fmt/format.h>

namespace luapp {

/// Holds the whole message, as the user is to see it.
class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <typename... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
    throw Failure("luapp: error: " + fmt::format(message, std::forward<Arguments>(arguments)...));
}

}  // namespace luapp
