// What `library.js` gives the module.
#pragma once

#include <cstddef>
#include <cstdint>

namespace luapp::rt {

/// A value crosses as tokens, each with a number. `library.js` has the same list.
enum class Token : std::int32_t {
    nil,
    false_value,
    true_value,
    number,
    /// Eight bytes, for an integer that a float cannot hold.
    integer,
    /// The number is its length.
    string,
    /// That many values follow.
    list,
    /// That many pairs follow.
    record,
    /// The table that came at that place among this message's.
    earlier_table,
    /// The number is a handle, of the side that owns the value.
    function,
    object,
};

/// What JavaScript may call. Both take a handle of a function of Lua's.
struct JavaScriptEntries {
    /// Receives the arguments. Sends the results, or else the error and returns false.
    bool (*call)(std::uint32_t handle, std::uint32_t count);
    void (*release)(std::uint32_t handle);
};

extern "C" {

/// Returns when the function does, or at a `luapp_throw` under it.
void luapp_invoke_catching(void (*function)(const void*), const void* data);
[[noreturn]] void luapp_throw();

/// Whether the engine's own stack has that many bytes left.
bool luapp_engine_has_room(std::size_t bytes);

double luapp_digest_of_module();

/// Whether a page or a program has started the script, and may call it later. That has handle zero, for the
/// module `js`.
bool luapp_connect(const JavaScriptEntries* entries);
void luapp_begin_message();
void luapp_send(Token token, double number, const void* bytes);
Token luapp_receive(double* number);
/// Of the token that was received last.
void luapp_receive_bytes(void* bytes);
/// The message holds the arguments. Then there is one to receive: the result, or the error if this is false.
bool luapp_call(std::uint32_t handle);
void luapp_release(std::uint32_t handle);
/// The message holds what the script has returned.
void luapp_give_result();

}  // extern "C"

}  // namespace luapp::rt
