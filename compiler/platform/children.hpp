// What `process.cpp` needs of each system.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "platform/path.hpp"
#include "support/text.hpp"

namespace luapp {

/// A running program, with those that it starts in its turn.
struct Child {
    std::intptr_t process;
    std::intptr_t group;
};

struct ChildEnd {
    int exit_status;
    /// Empty unless something stopped it.
    std::string cause;
};

/// It reads nothing, keeps its temporary files in `scratch`, and writes to `log`, or to our standard error if
/// that is empty. `tool` is for the message if it cannot be started.
Child start_child(std::string_view tool, const Words& command, const Path& scratch, const Path& log);
/// None while it runs.
std::optional<ChildEnd> take_end(Child child);
void kill_and_wait(Child child);

}  // namespace luapp
