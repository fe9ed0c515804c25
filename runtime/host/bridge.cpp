// The two stacks taking turns.
#include "host/bridge.hpp"

#include <utility>

#include "core/control/error.hpp"

namespace luapp::detail {

bool Bridge::open() {
    first_segment_ = rt::new_first_segment(state_);
    if (first_segment_ == nullptr) return false;
    rt::prepare_fiber(first_fiber_, *first_segment_, run_lua_side, this);
    switch_sides();
    return is_open_;
}

void Bridge::close() {
    if (is_open_) switch_sides();
    rt::release_segments(state_, std::exchange(first_segment_, nullptr));
}

void Bridge::run_lua_side(void* data) {
    Bridge& bridge = *static_cast<Bridge*>(data);
    rt::fiber_started(bridge.first_fiber_);
    rt::protect(bridge.state_, [&] {
        bridge.is_open_ = true;
        bridge.serve();
    });
    bridge.is_open_ = false;
    bridge.switch_sides();
}

void Bridge::cross(Job job) {
    ++crossings_;
    job_ = &job;
    serve();
    --crossings_;
}

void Bridge::serve() {
    for (switch_sides(); job_ != nullptr; switch_sides()) (*std::exchange(job_, nullptr))();
}

inline void Bridge::switch_sides() {
    rt::Fiber this_side;
    rt::switch_fiber(this_side, *std::exchange(other_side_, &this_side));
}

}  // namespace luapp::detail
