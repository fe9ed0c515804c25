// What the tests of the host API share.
#pragma once

#include <string>

#include <luapp/luapp.hpp>

#include "unit/catch.hpp"

namespace luapp::testing {

/// Keeps a count of the objects that are alive.
class Counted {
public:
    explicit Counted(int& alive) : alive_(alive) { ++alive_; }
    Counted(const Counted& other) : Counted(other.alive_) {}
    Counted& operator=(const Counted&) = delete;
    ~Counted() { --alive_; }

private:
    int& alive_;
};

/// What `action` throws, which has to be an `Expected`.
template <typename Expected = Error, typename Action>
Expected thrown_by(Action action) {
    try {
        action();
    } catch (const Expected& error) {
        return error;
    }
    throw std::logic_error("nothing was thrown");
}

template <typename Expected = Error, typename Action>
std::string message_of(Action action) {
    return thrown_by<Expected>(action).what();
}

inline std::string error_in(State& lua, std::string_view source) {
    return message_of([&] { lua.run(source); });
}

inline std::string text_of(State& lua, std::string_view expression) {
    return lua.run("return " + std::string(expression)).to_string();
}

}  // namespace luapp::testing
