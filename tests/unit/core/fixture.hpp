// A bare state for a test. Assertions stay outside `protect`, as exceptions must not cross the runtime.
#pragma once

#include <string>

#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {

class Fixture {
public:
    Fixture() = default;
    Fixture(const Fixture&) = delete;
    Fixture& operator=(const Fixture&) = delete;
    ~Fixture() { close_state(&state); }

    Value text(std::string_view characters) { return string_value(state, characters); }
    Value native(Native function) { return value_of(new_native(state, function)); }

    /// Makes `value` a root, in place of whatever was one under that name.
    Value keep(std::string_view name, Value value) {
        raw_set(state, state.registry, name, value);
        return value;
    }
    Table* kept_table(std::string_view name) { return keep(name, value_of(new_table(state))).table(); }

    /// Empty if `body` does not fail.
    std::string error_of(FunctionRef<void()> body, Value handler = nil) {
        const Outcome outcome = protect(state, body, handler);
        return outcome.failed() ? std::string{view(outcome.error.string())} : "";
    }

    State& state = *new_state({});
};

}  // namespace luapp::rt
