// Raising and catching errors. They leave by a jump, so no frame on the way may own anything with a
// destructor.
#pragma once

#include <optional>

#include "core/control/activation.hpp"
#include "core/state.hpp"
#include "support/function_ref.hpp"

namespace luapp::rt {

/// Numbered as in the C API.
enum class Status : std::uint8_t { ok, yielded, runtime_error, syntax_error, memory_error, handler_error };

struct Outcome {
    Status status = Status::ok;
    /// Not a root.
    Value error = nil;

    bool failed() const { return status != Status::ok; }
};

/// Passes `error` through the message handler, if there is one, and unwinds.
[[noreturn]] void raise(State& state, Value error);
/// Unwinds without the message handler.
[[noreturn]] void unwind(State& state, Outcome outcome);
[[noreturn]] void raise_out_of_memory(State& state);
/// The same error, for code that returns it.
Outcome note_out_of_memory(State& state);
/// For a message handler that keeps failing.
[[noreturn]] void raise_handler_error(State& state);

/// Prefixes the position of the current function if it is Lua code: for errors of operations.
[[noreturn, gnu::format(printf, 2, 3)]] void raise_here(State& state, const char* format, ...);
/// Prefixes the position of the current native's caller: for errors of library functions.
[[noreturn, gnu::format(printf, 2, 3)]] void raise_at_caller(State& state, const char* format, ...);

/// "attempt to `action` a T value", naming operand number `operand` of the current site if that has a name.
[[noreturn]] void raise_type_error(State& state, const char* action, Value culprit,
                                   std::optional<unsigned> operand);
[[noreturn]] void raise_named_type_error(State& state, const char* action, Value culprit,
                                         std::optional<ValueName> name);

[[gnu::format(printf, 2, 3)]] String* format_string(State& state, const char* format, ...);

/// Runs `body` and catches its errors, closing the variables that it left open. Yields pass through.
/// `handler` is a message handler or nil; the caller keeps it alive. This is also how a host enters the
/// runtime.
Outcome protect(State& state, FunctionRef<void()> body, Value handler = nil);

/// Only catches: pending variables stay open, and the enclosing message handler applies.
Outcome intercept(State& state, FunctionRef<void()> body);

}  // namespace luapp::rt
