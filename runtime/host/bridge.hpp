// Keeps C++ frames and Lua frames on separate stacks.
//
// The host's code, callbacks included, runs on the host's own stack, and Lua code on the runtime's segments.
// The two take turns: one side hands the other a job and, while it waits, does the jobs that come back. So an
// exception never meets a Lua frame, a Lua error never jumps over a destructor, and a callback has as much
// stack as any other code of its thread.
#pragma once

#include "core/control/stack.hpp"
#include "platform/fiber.hpp"
#include "support/function_ref.hpp"

namespace luapp::detail {

using Job = rt::FunctionRef<void()>;

class Bridge {
public:
    explicit Bridge(rt::State& state) : state_(state) {}

    /// Starts the Lua side. False when there is no memory.
    bool open();
    void close();

    /// Runs `job` on the other side. Neither an exception nor a Lua error may leave it.
    void cross(Job job);
    bool is_in_use() const { return crossings_ != 0; }

private:
    static void run_lua_side(void* data);
    /// Gives the other side its turn, and does its jobs until it passes none.
    void serve();
    void switch_sides();

    rt::State& state_;
    /// Where the Lua side starts, before it has a stack that the runtime knows of.
    rt::Segment* first_segment_ = nullptr;
    rt::Fiber first_fiber_{};
    rt::Fiber* other_side_ = &first_fiber_;
    const Job* job_ = nullptr;
    unsigned crossings_ = 0;
    bool is_open_ = false;
};

}  // namespace luapp::detail
