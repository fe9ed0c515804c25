// The exceptions of the host API.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace luapp {

class Value;

namespace detail {
struct Access;
struct ErrorRecord;
}  // namespace detail

/// A Lua error. It may outlive its state, and go to another thread.
class Error : public std::runtime_error {
public:
    explicit Error(const std::string& message);
    /// Thrown from a callback, this raises `value` itself, as `error(value, 0)` does.
    explicit Error(const Value& value);

    Error(const Error& other) noexcept;
    Error& operator=(const Error& other) noexcept;
    ~Error() override;

    /// The Lua stack where the error was raised; empty if no Lua code raised it.
    std::string_view traceback() const noexcept;
    /// What was raised. Unlike the rest of the error, this is a use of the state.
    Value value() const noexcept;

private:
    friend detail::Access;

    detail::ErrorRecord* record_ = nullptr;
};

/// A value does not convert to the type that was asked for.
class TypeError : public Error {
public:
    explicit TypeError(const std::string& message) : Error(message) {}
    /// As in "number expected, got nil".
    TypeError(std::string_view expected, const Value& found);
};

/// A `TimeLimit` or `State::interrupt` has stopped the script. The state stays usable.
class Interrupted : public Error {
public:
    explicit Interrupted(const std::string& message) : Error(message) {}
};

/// The state has reached its memory limit, or the system has no more. The state stays usable.
class MemoryError : public Error {
public:
    MemoryError() : Error("not enough memory") {}
};

}  // namespace luapp
