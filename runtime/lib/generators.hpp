// Generators of random numbers, which `math.random` and `math.randomseed` hold as their upvalue.
#pragma once

#include <new>

#include "core/control/call.hpp"
#include "core/tables/table.hpp"
#include "core/userdata.hpp"

namespace luapp::rt {

/// The sequence of the C library's `random`, which Lua uses up to 5.3, without its global state.
class AdditiveFeedback {
public:
    explicit AdditiveFeedback(std::uint32_t seed) {
        constexpr Integer modulus = INT32_MAX;
        Integer word = seed == 0 ? 1 : static_cast<std::int32_t>(seed);
        for (std::uint32_t& place : history_) {
            place = static_cast<std::uint32_t>(word);
            word = modulo(word * 16807, modulus);
        }
        for (std::size_t discarded = 0; discarded < 10 * long_lag; ++discarded) next();
    }

    /// Below two to the power of 31.
    std::uint32_t next() {
        const std::uint32_t sum = history_[(index_ + short_lag) % long_lag] += history_[index_];
        index_ = (index_ + 1) % long_lag;
        return sum >> 1;
    }

private:
    static constexpr std::size_t short_lag = 3;
    static constexpr std::size_t long_lag = 31;

    std::array<std::uint32_t, long_lag> history_{};
    std::size_t index_ = 0;
};

template <typename Generator>
Generator& generator_in(Value holder) {
    return *static_cast<Generator*>(holder.userdata()->bytes());
}

template <typename Generator>
Generator& generator_of(const Call& call) {
    return generator_in<Generator>(call.upvalue(0));
}

template <typename Generator>
Value with_generator(State& state, Native native, const Generator& generator) {
    const Value holder = value_of(new_userdata(state, sizeof generator));
    new (holder.userdata()->bytes()) Generator{generator};
    return value_of(new_native(state, native, {&holder, 1}));
}

inline Value sharing_generator(State& state, Table* library, Native native) {
    return value_of(new_native(state, native, {raw_get(state, library, "random").function()->upvalues(), 1}));
}

}  // namespace luapp::rt
