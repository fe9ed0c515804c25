// Opening and closing a host's state, and running Lua code in it.
#include "host/host.hpp"

#include <utility>

#include "core/control/attention.hpp"
#include "core/control/catch.hpp"
#include "core/memory/marker.hpp"
#include "core/text/string.hpp"
#include "host/errors.hpp"
#include "lib/arguments.hpp"
#include "lib/debugger.hpp"
#include "lib/traceback.hpp"

namespace luapp::detail {
namespace {

rt::State* new_lua(Dialect dialect) {
    rt::State* lua = rt::new_state(dialect);
    if (lua == nullptr) throw MemoryError();
    return lua;
}

}  // namespace

Host::Host(State& state, Dialect dialect) : owner_(&state), lua_(new_lua(dialect)) {
    LUAPP_KEEP(luapp_show_stack);
    lua_->host = this;
    recent_strings.fill(lua_->empty_string);
    const auto begin = [this] { start(); };
    if (!rt::attempt(*lua_, begin, rt::nil).failed()) return;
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
    if (rt::is_running(*lua_)) return false;
    watchdog.reset();
    is_interrupted = is_late = false;
    rt::protect(*lua_, [this] { rt::finalise_state(*lua_); });
    destroy_dead_boxes();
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
    marker.mark(host.traceback_);
    for (const rt::String* string : host.recent_strings) marker.mark(rt::value_of(string));
    marker.mark(host.lists.from(0));
    for (const Link* link = host.handles.next; link != &host.handles; link = link->next) {
        marker.mark(Access::raw(*link));
        marker.count_work(1);
    }
}

rt::Results Host::record_traceback(rt::Call& call) {
    rt::State& lua = call.state;
    const bool has_frames = rt::Activation::at_level(lua.frame, 1).has_value();
    static_cast<Host*>(call.upvalue(0).pointer())
        ->set_traceback(has_frames ? rt::value_of(rt::traceback(lua, lua.thread, nullptr, 1)) : rt::nil);
    return rt::argument(call, 1);
}

void Host::run(Job body) {
    // Finalisers come last, since they could reset the handles that the body's operands came from.
    const auto run_and_collect = [&] {
        if (LUAPP_LIKELY(!lua_->collection_is_due)) return body();
        rt::collect_as_due(*lua_);
        body();
        rt::run_finalisers(*lua_);
    };
    const rt::Outcome outcome = rt::can_enter_quickly(*lua_)
                                    ? rt::protect_from_outside(*lua_, run_and_collect, message_handler_)
                                    : rt::protect(*lua_, run_and_collect, message_handler_);
    if (outcome.failed()) throw_failure(outcome);
    destroy_dead_boxes();
}

void Host::throw_failure(rt::Outcome outcome) {
    const rt::Value traceback = std::exchange(traceback_, rt::nil);
    const bool was_stopped =
        is_late || (rt::is_running(*lua_) ? is_interrupted.load() : is_interrupted.exchange(false));
    if (was_stopped) throw_interrupted(*this, traceback);
    throw_lua_error(*this, outcome, traceback);
}

void Host::demand_stop() { rt::interrupt(*lua_, stop_lua); }

void Host::stop_lua(rt::State& lua) {
    Host& host = *static_cast<Host*>(lua.host);
    if (!host.is_interrupted && !host.is_late) return;
    // A script may catch the error, but gets it again at its next step.
    host.demand_stop();
    if (host.traceback_.is_nil())
        host.set_traceback(rt::value_of(rt::traceback(lua, lua.thread, nullptr, 0)));
    rt::unwind(lua, {rt::Status::runtime_error, rt::string_value(lua, reason_for_stopping(host))});
}

Value Host::evaluate(Computation body) {
    Value result = Access::wrap(*this, rt::nil);
    run([&] { Access::assign(result, body()); });
    return result;
}

Value Host::allocate(Computation body) {
    rt::Value result = rt::nil;
    const auto compute = [&] { result = body(); };
    if (!lua_->collection_is_due && !rt::attempt(*lua_, compute, rt::nil).failed())
        return Access::wrap(*this, result);
    return evaluate(body);
}

void Host::destroy_listed_boxes() {
    // A destructor may use the state, and so come here again.
    is_destroying_ = true;
    while (Box* box = dead_boxes_) {
        dead_boxes_ = box->next_to_destroy;
        if (dead_boxes_ == nullptr) end_of_dead_boxes_ = &dead_boxes_;
        delete box;
    }
    is_destroying_ = false;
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
