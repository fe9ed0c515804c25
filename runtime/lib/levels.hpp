// The levels of a stack, as the library numbers them.
#pragma once

#include "core/control/activation.hpp"

namespace luapp::rt {

/// A running function or, in Lua 5.1, the place of those that made tail calls on the way to one.
class Level {
public:
    static std::optional<Level> at(Frame* frame, Integer number) {
        std::optional<Level> level = number >= 0 ? of(Activation::innermost(frame)) : std::nullopt;
        for (; level && number > 0; --number) level = level->next();
        return level;
    }

    std::optional<Level> next() const {
        const bool leads_to_lost = !is_lost_ &&
                                   activation_.frame().context().dialect.tail_calls_are_levels() &&
                                   activation_.is_tail_called();
        return leads_to_lost ? Level{activation_, true} : of(activation_.caller());
    }

    /// None for the place of tail calls.
    std::optional<Activation> running() const { return is_lost_ ? std::nullopt : std::optional{activation_}; }

private:
    Level(Activation activation, bool is_lost) : activation_(activation), is_lost_(is_lost) {}

    static std::optional<Level> of(const std::optional<Activation>& activation) {
        return activation ? std::optional{Level{*activation, false}} : std::nullopt;
    }

    Activation activation_;
    bool is_lost_;
};

}  // namespace luapp::rt
