// Full userdata.
#pragma once

#include <span>

#include "core/state.hpp"

namespace luapp::rt {

/// The bytes follow, aligned for any type, and then the user values.
struct alignas(granule) Userdata : Object {
    /// Frees what the bytes own, once the collector is done with the object. It must not touch the state.
    using Release = void (*)(void* bytes);

    std::uint16_t user_value_count;
    Table* metatable;
    std::size_t size;
    Release release;

    void* bytes() { return this + 1; }
    /// A store into one needs `write_barrier`.
    std::span<Value> user_values() {
        return {reinterpret_cast<Value*>(static_cast<char*>(bytes()) + padded(size)), user_value_count};
    }

    static constexpr std::size_t padded(std::size_t size) { return (size + granule - 1) & ~(granule - 1); }
};

/// The bytes are uninitialised: fill them before anything can raise, if there is a `release`.
Userdata* new_userdata(State& state, std::size_t size, std::uint16_t user_value_count = 0,
                       Userdata::Release release = nullptr);

}  // namespace luapp::rt
