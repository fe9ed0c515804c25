// What a `luapp::State` keeps beside the runtime's state, and the ways between the host's code and Lua.
//
// An exception never meets a Lua frame, and a Lua error never jumps over a destructor: the host's code enters
// Lua only in a protected call, and a callback catches everything.
//
// Whatever the host holds is in a handle or in a list, and both are roots: the collector may run at any time.
#pragma once

#include <atomic>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include <luapp/host/boundary.hpp>
#include <luapp/host/state.hpp>

#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "host/class_record.hpp"

namespace luapp::detail {

using Job = rt::FunctionRef<void()>;
using Computation = rt::FunctionRef<rt::Value()>;

/// Part of `Host::lists`.
struct Window {
    std::size_t base = 0;
    std::size_t count = 0;
};

struct EnumRecord {
    std::string name;
    /// The number of each name, and of each number.
    Table numbers;
};

class Host {
public:
    Host(State& state, Dialect dialect);
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;
    ~Host();

    /// Does nothing while Lua code is running, as when that ends the process; returns whether it closed.
    bool close();
    bool is_closed() const { return lua_ == nullptr; }

    State& owner() const { return *owner_; }
    void move_to(State& owner) { owner_ = &owner; }
    rt::State& lua() const { return *lua_; }

    // For the host's code. A body may be left by a Lua error, so it owns nothing with a destructor.

    /// Runs `body` protected, and throws its error.
    void run(Job body);
    Value evaluate(Computation body);
    /// A quicker `evaluate`, for a body that runs no Lua code and that may be tried twice.
    Value allocate(Computation body);
    /// Runs the destructors of what the collector has found dead.
    void destroy_dead_boxes() {
        if (LUAPP_UNLIKELY(dead_boxes_ != nullptr) && !is_destroying_) destroy_listed_boxes();
    }

    // For natives.

    /// Raises `error`, whose traceback is already known.
    [[noreturn]] void raise_again(rt::Value error, rt::Value traceback);
    /// Sets what the innermost `run` reports if its body unwinds without a message handler.
    void set_traceback(rt::Value traceback) { traceback_ = traceback; }
    void schedule_destruction(Box* box);

    /// Makes running Lua code fail at every test, for as long as one of the two flags is set. Any thread may
    /// call it.
    void demand_stop();
    std::atomic<bool> is_interrupted = false;
    std::atomic<bool> is_late = false;
    /// Made for the first `TimeLimit`.
    std::unique_ptr<Box> watchdog;

    /// By the address of the text that they were made from, which for a field's name is mostly the same each
    /// time.
    std::array<const rt::String*, 61> recent_strings{};
    /// Whether strings and numbers refuse to stand for each other.
    bool converts_exactly = false;
    /// What the metatables of containers' views are made from; nil until there is one.
    Table view_events;
    std::unordered_map<const TypeKey*, EnumRecord> enums;

    Link handles{&handles, &handles};
    /// The contents of every `List`.
    rt::Vector<rt::Value> lists;
    /// The arguments of the innermost callback.
    Window arguments;
    unsigned callback_depth = 0;
    std::unordered_map<const TypeKey*, ClassRecord> classes;
    /// Those of which an exception may still exist.
    std::vector<ErrorRecord*> errors;
    /// Works whether or not scripts can see it.
    Value require;

private:
    static void mark_roots(rt::Marker& marker, void* data);
    static rt::Results record_traceback(rt::Call& call);
    static void stop_lua(rt::State& lua);
    [[noreturn]] void throw_failure(rt::Outcome outcome);
    void destroy_listed_boxes();
    void start();
    void detach_handles();

    State* owner_;
    rt::State* lua_;
    rt::Value message_handler_ = rt::nil;
    /// Of the error that is on its way to the innermost `run`.
    rt::Value traceback_ = rt::nil;

    Box* dead_boxes_ = nullptr;
    Box** end_of_dead_boxes_ = &dead_boxes_;
    bool is_destroying_ = false;
};

/// The private parts of the public classes.
struct Access {
    /// Throws if the state has moved or is closed, which a destructor may find.
    static Host& host_of(const State& state) {
        if (state.host_ == nullptr || state.host_->is_closed()) throw Error("the Lua state is closed");
        return *state.host_;
    }
    static Host& host_of(const Value& value) {
        if (value.host_ == nullptr) throw Error("the handle is empty, or its Lua state is closed");
        return *value.host_;
    }
    static bool belongs_to(const Value& value, const Host& host) { return value.host_ == &host; }
    static bool has_state(const Value& value) { return value.host_ != nullptr; }

    static rt::Value raw(const Value& value) { return {value.bits_, static_cast<rt::Tag>(value.tag_)}; }
    static rt::Value raw(const Link& link) { return raw(static_cast<const Value&>(link)); }
    /// Throws for an object of another state.
    static rt::Value raw_for(const Host& host, const Value& value) {
        if (value.host_ != &host && raw(value).is_object())
            throw Error("the value belongs to another Lua state");
        return raw(value);
    }

    static Value wrap(Host& host, rt::Value raw) {
        Value value;
        attach(value, &host);
        assign(value, raw);
        return value;
    }
    /// `raw` is of the handle's state.
    static void assign(Value& value, rt::Value raw) {
        value.bits_ = raw.bits;
        value.tag_ = static_cast<std::uint64_t>(raw.tag);
    }
    static void attach(Value& value, Host* host) {
        value.host_ = host;
        if (host == nullptr) return;
        Link& link = value;
        link = {&host->handles, host->handles.next};
        link.previous->next = link.next->previous = &link;
    }
    static void detach(Link& link) {
        auto& value = static_cast<Value&>(link);
        if (value.host_ == nullptr) return;
        value.leave_ring();
        value.host_ = nullptr;
        assign(value, rt::nil);
    }

    static const Value& key_of(const Field& field) { return field.key_; }
    static ErrorRecord*& record_of(Error& error) { return error.record_; }
};

}  // namespace luapp::detail
