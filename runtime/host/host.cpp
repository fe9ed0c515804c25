// Opening and closing a host's state, and crossing between its two sides.
#include "host/host.hpp"

#include <utility>

#include "core/control/catch.hpp"
#include "core/memory/marker.hpp"
#include "host/errors.hpp"
#include "lib/arguments.hpp"
#include "lib/traceback.hpp"

namespace luapp::detail {
namespace {

rt::State* new_lua(Dialect dialect) {
    rt::State* lua = rt::new_state(dialect);
    if (lua == nullptr) throw MemoryError();
    return lua;
}

}  // namespace

Host::Host(State& state, Dialect dialect) : owner_(&state), lua_(new_lua(dialect)), bridge_(*lua_) {
    if (!rt::attempt(
             *lua_, [this] { start(); }, rt::nil)
             .failed() &&
        bridge_.open())
        return;
    bridge_.close();
    rt::close_state(lua_);
    throw MemoryError();
}

void Host::start() {
    const rt::Value self = rt::light_userdata(this);
    message_handler_ = rt::value_of(rt::new_native(*lua_, record_traceback, {&self, 1}));
    if (!lua_->collector.root_sources.push({mark_roots, this})) rt::raise_out_of_memory(*lua_);
}

Host::~Host() { close(); }

bool Host::close() {
    if (is_closed()) return true;
    if (bridge_.is_in_use()) return false;
    bridge_.cross([this] { rt::protect(*lua_, [this] { rt::finalise_state(*lua_); }); });
    destroy_dead_boxes();
    bridge_.close();
    detach_handles();
    release_errors(*this);
    rt::close_state(std::exchange(lua_, nullptr));
    lists.release();
    destroy_dead_boxes();
    return true;
}

void Host::detach_handles() {
    while (handles.next != &handles) Access::detach(*handles.next);
}

void Host::mark_roots(rt::Marker& marker, void* data) {
    Host& host = *static_cast<Host*>(data);
    sift_errors(host);
    marker.mark(host.message_handler_);
    marker.mark(host.lists.from(0));
    for (const Link* link = host.handles.next; link != &host.handles; link = link->next) {
        marker.mark(Access::raw(*link));
        marker.count_work(1);
    }
}

// From the host's side to Lua.

rt::Results Host::record_traceback(rt::Call& call) {
    rt::State& lua = call.state;
    const bool has_frames = rt::Activation::at_level(lua.frame, 1).has_value();
    static_cast<Host*>(call.upvalue(0).pointer())
        ->set_traceback(has_frames ? rt::value_of(rt::traceback(lua, lua.thread, nullptr, 1)) : rt::nil);
    return rt::argument(call, 1);
}

void Host::run(Job body) {
    rt::Outcome outcome;
    rt::Value traceback = rt::nil;
    rt::Value* const enclosing = std::exchange(traceback_, &traceback);
    const auto collect_and_run = [&] {
        if (lua_->collection_is_due) rt::safepoint(*lua_);
        body();
    };
    bridge_.cross([&] {
        rt::with_roots(*lua_, {&traceback, 1},
                       [&] { outcome = rt::protect(*lua_, collect_and_run, message_handler_); });
    });
    traceback_ = enclosing;
    if (outcome.failed()) throw_lua_error(*this, outcome, traceback);
    destroy_dead_boxes();
}

Value Host::evaluate(Computation body) {
    Value result = Access::wrap(*this, rt::nil);
    run([&] { Access::assign(result, body()); });
    return result;
}

Value Host::allocate(Computation body) {
    rt::Value result = rt::nil;
    const auto compute = [&] { result = body(); };
    if (lua_->collection_is_due || rt::attempt(*lua_, compute, rt::nil).failed()) return evaluate(body);
    return Access::wrap(*this, result);
}

void Host::destroy_dead_boxes() {
    if (dead_boxes_ == nullptr || is_destroying_) return;
    // A destructor may use the state, and so come here again.
    is_destroying_ = true;
    while (Box* box = dead_boxes_) {
        dead_boxes_ = box->next_to_destroy;
        if (dead_boxes_ == nullptr) end_of_dead_boxes_ = &dead_boxes_;
        delete box;
    }
    is_destroying_ = false;
}

// From Lua to the host's side.

void Host::call_back(Job job) {
    rt::Nesting& nesting = lua_->thread->nesting;
    const rt::Nesting before = nesting;
    ++nesting.unyieldable_calls;
    nesting.is_in_host = true;
    ++callback_depth;
    bridge_.cross(job);
    --callback_depth;
    nesting = before;
}

void Host::raise_again(rt::Value error, rt::Value traceback) {
    const rt::CatchPoint* target = lua_->thread->innermost_catch;
    const bool reaches_host = target != nullptr && target->message_handler.is_identical_to(message_handler_);
    if (!reaches_host || traceback.is_nil()) rt::raise(*lua_, error);
    set_traceback(traceback);
    rt::unwind(*lua_, {rt::Status::runtime_error, error});
}

void Host::schedule_destruction(Box* box) {
    *end_of_dead_boxes_ = box;
    end_of_dead_boxes_ = &box->next_to_destroy;
}

}  // namespace luapp::detail
