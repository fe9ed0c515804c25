// A Lua state, as its host sees it.
#pragma once

#include <chrono>
#include <cstddef>
#include <initializer_list>
#include <string_view>

#include <luapp/host/value.hpp>
#include <luapp/program.hpp>

namespace luapp {

template <typename T>
class Class;

/// A set of standard libraries; combine them with `|` and `&`, and take some away with `& ~`.
enum class Libraries : std::uint32_t {
    none = 0,
    base = 1U << 0,
    /// With the global `require`.
    package = 1U << 1,
    coroutine = 1U << 2,
    table = 1U << 3,
    io = 1U << 4,
    os = 1U << 5,
    string = 1U << 6,
    math = 1U << 7,
    utf8 = 1U << 8,
    debug = 1U << 9,
    /// `bit32` in Lua 5.2 and 5.3, and `bit` in LuaJIT.
    bit32 = 1U << 10,
    all = ~0U,
};

constexpr Libraries operator|(Libraries a, Libraries b) {
    return Libraries{static_cast<std::uint32_t>(a) | static_cast<std::uint32_t>(b)};
}
constexpr Libraries operator&(Libraries a, Libraries b) {
    return Libraries{static_cast<std::uint32_t>(a) & static_cast<std::uint32_t>(b)};
}
constexpr Libraries operator~(Libraries set) { return Libraries{~static_cast<std::uint32_t>(set)}; }

struct StateOptions {
    Libraries libraries = Libraries::all;
    /// For the Lua heap, in bytes.
    std::size_t memory_limit = SIZE_MAX;
    /// As `--std` and `--enable`. A state that is given a bundle takes the bundle's.
    Dialect dialect = {};
};

/// One thread at a time may use a state and its handles. States share nothing.
class State {
public:
    State() : State(StateOptions{}) {}
    /// Inline, so that an optimised host that names no classic version does not link one.
    explicit State(const StateOptions& options)
        : State(nullptr, options, options.dialect.is_classic() ? rt::install_classic_libraries : nullptr) {}
    /// A template, so that options in braces are not taken for a bundle.
    explicit State(const std::same_as<rt::Bundle> auto& bundle, const StateOptions& options = {})
        : State(&bundle, options, nullptr) {}
    /// Handles follow the state. Neither of the two may be running Lua code.
    State(State&& other) noexcept;
    State& operator=(State&& other) noexcept;
    /// Runs the finalisers, makes all handles nil, and destroys the C++ objects that Lua owns.
    ~State();

    /// Lets `require` find the modules of `bundle`. If two bundles have a name, the earlier one wins.
    void add(const rt::Bundle& bundle);
    /// Makes `require(name)` give `module`.
    template <typename T>
    void add_module(std::string_view name, T&& module) {
        set_module(name, make(static_cast<T&&>(module)));
    }
    /// Works without the package library too.
    Value require(std::string_view name);
    /// Runs the module again, and gives its new value. If that fails, `require` goes on giving the old one.
    Value reload(std::string_view name);

    // Both compile text at run time, so a host that calls one links the evaluator.

    /// Messages call the chunk `name`. Unless it is nil, `environment` stands in for the globals.
    Function load(std::string_view source, std::string_view name = "script", const Table& environment = {});
    template <typename Result = Value, typename... Arguments>
    Result run(std::string_view source, Arguments&&... arguments) {
        return load(source).template call<Result>(static_cast<Arguments&&>(arguments)...);
    }

    Table globals();
    Field operator[](std::string_view global);

    /// Converts anything that can be passed to Lua.
    template <typename T>
    Value make(T&& value);
    Table new_table();
    /// Takes keys and values in turn.
    template <typename Key, typename T, typename... More>
    Table new_table(Key&& key, T&& value, More&&... more);
    Coroutine new_coroutine(const Function& body);

    /// Lets objects of type `T` pass to Lua as userdata. Messages call them `name`.
    template <typename T>
    Class<T> define_class(std::string_view name);

    template <typename E>
    struct Enumerator {
        std::string_view name;
        E value;
    };
    /// From then on, only these numbers and their names convert to `E`. Returns a table of the numbers by
    /// name.
    template <typename E>
    Table define_enum(std::string_view name, std::initializer_list<Enumerator<E>> enumerators);

    /// Makes the call that is under way, or else the next, throw `Interrupted`. Any thread may do this.
    void interrupt();

    /// The main thread, for code that uses the C API. It must not be given to `lua_close`.
    lua_State* c_state();
    // Between handles and the stack of one of this state's threads.
    void push(lua_State* thread, const Value& value);
    Value value_at(lua_State* thread, int index);

    /// Makes a full collection.
    void collect_garbage();
    /// Collects for about that long, in steps of some tens of microseconds. Returns whether a cycle has
    /// ended, which ends the call too.
    bool collect_for(std::chrono::nanoseconds duration);
    /// With this off, only the two above collect.
    void collect_automatically(bool does);
    /// Of the Lua heap, in bytes.
    std::size_t memory_in_use() const;

private:
    friend detail::Access;

    State(const rt::Bundle* bundle, const StateOptions& options, rt::Extension extension);
    void set_module(std::string_view name, const Value& module);

    detail::Host* host_;
};

/// Once that long has passed, and until this is destroyed, calls to Lua throw `Interrupted`. A limit within
/// another cannot extend it.
class TimeLimit {
public:
    TimeLimit(State& state, std::chrono::nanoseconds duration);
    TimeLimit(const TimeLimit&) = delete;
    TimeLimit& operator=(const TimeLimit&) = delete;
    ~TimeLimit();

private:
    /// Follows the state.
    Value anchor_;
    std::chrono::steady_clock::time_point enclosing_;
};

}  // namespace luapp
