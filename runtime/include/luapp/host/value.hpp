// Handles to Lua values. The templates that are only declared here are defined in operations.hpp.
#pragma once

#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

namespace luapp {

class Field;
class State;
class Value;

enum class Type : std::uint8_t { nil, boolean, number, string, table, function, userdata, thread };

namespace detail {

struct Access;
class Host;

/// Without `char`, which would make assigning to a string ambiguous.
template <typename T>
concept ImplicitTarget = (std::is_arithmetic_v<T> && !std::same_as<T, char>) ||
                         std::same_as<T, std::string> || T::converts_implicitly;

/// Where a handle stands in its state's ring of handles.
struct Link {
    mutable Link* previous = nullptr;
    mutable Link* next = nullptr;
};

/// What both a `Value` and a `Field` can do. Metamethods apply as they do in Lua.
template <typename Self>
class Operations {
public:
    Type type() const;
    /// Lua's truth: anything but nil and false.
    explicit operator bool() const;

    /// Throws `TypeError` if the value does not convert.
    template <typename T>
    T as() const;
    /// Whether `as<T>` would succeed; for `bool`, whether this is a boolean.
    template <typename T>
    bool is() const;
    /// `otherwise` if this is nil.
    template <typename T>
    T value_or(T otherwise) const;
    std::string value_or(const char* otherwise) const { return value_or<std::string>(otherwise); }
    template <ImplicitTarget T>
    operator T() const {  // NOLINT(google-explicit-constructor): allows `int width = config["width"]`.
        return as<T>();
    }

    template <typename Key>
    Field operator[](Key&& key) const;

    /// `Result` is a type for the first result, a tuple or pair for several, `Values` for all, or `void`.
    template <typename Result = Value, typename... Arguments>
    Result call(Arguments&&... arguments) const;
    /// `value:method(arguments...)`.
    template <typename Result = Value, typename... Arguments>
    Result call_method(std::string_view method, Arguments&&... arguments) const;
    template <typename... Arguments>
    Value operator()(Arguments&&... arguments) const;

    /// `#value`.
    std::int64_t length() const;
    /// `tostring(value)`.
    std::string to_string() const;
    template <typename Traits>
    friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& stream,
                                                        const Operations& value) {
        return stream << value.to_string();
    }

private:
    const Self& self() const { return static_cast<const Self&>(*this); }
};

}  // namespace detail

/// Keeps a Lua value alive. Copying or destroying a handle is a use of its state. When the state closes, the
/// handle becomes nil.
class Value : public detail::Operations<Value>, private detail::Link {
public:
    /// Nil, and of no state.
    Value() noexcept = default;
    // NOLINTNEXTLINE(bugprone-copy-constructor-init): a copy takes its own place in the ring.
    Value(const Value& other) noexcept
        : Operations(other), Link(), host_(other.host_), bits_(other.bits_), tag_(other.tag_) {
        if (host_ != nullptr) stand_after(other);
    }
    Value& operator=(const Value& other) noexcept;
    ~Value() {
        if (host_ != nullptr) leave_ring();
    }

    /// Throws `Error` if there is none.
    State& state() const;

private:
    friend detail::Access;

    void stand_after(const Link& other) noexcept;
    void leave_ring() noexcept {
        previous->next = next;
        next->previous = previous;
    }

    detail::Host* host_ = nullptr;
    std::uint64_t bits_ = 0;
    std::uint64_t tag_ = 0;
};

/// `object[key]`, which is read whenever it is used and written when it is assigned to.
class Field : public detail::Operations<Field> {
public:
    Field(const Field&) = default;

    Value get() const;
    operator Value() const { return get(); }  // NOLINT(google-explicit-constructor): stands for its value.

    template <typename T>
    const Field& operator=(T&& value) const;
    const Field& operator=(const Field& other) const { return *this = other.get(); }

private:
    template <typename>
    friend class detail::Operations;
    friend detail::Access;

    template <typename Key>
    Field(const Value& object, Key&& key);
    void set(const Value& value) const;

    Value object_;
    Value key_;
};

namespace detail {

template <typename T>
concept Operand = std::derived_from<T, Value> || std::same_as<T, Field>;

}  // namespace detail

/// Lua's `==`, with anything that can be passed to Lua.
template <detail::Operand A, typename B>
bool operator==(const A& a, const B& b);

/// Any number of arguments or results.
struct Values : std::vector<Value> {
    using std::vector<Value>::vector;
};

// The handles below are checked when a value converts to one. They are nil when constructed by default.

class Function : public Value {
public:
    static constexpr bool converts_implicitly = true;
};

class Table : public Value {
public:
    static constexpr bool converts_implicitly = true;

    struct Entry {
        Value key;
        Value value;
    };
    struct End {};
    class Iterator;

    /// The entries, in the order and under the rules of `next`.
    Iterator begin() const;
    static End end() { return {}; }

    template <typename Key>
    Value raw_get(Key&& key) const;
    template <typename Key, typename T>
    void raw_set(Key&& key, T&& value) const;

    /// Nil if there is none. Both ignore `__metatable`.
    Table metatable() const;
    void set_metatable(const Table& metatable) const;
};

class Table::Iterator {
public:
    using value_type = Entry;
    using difference_type = std::ptrdiff_t;

    const Entry& operator*() const { return entry_; }
    const Entry* operator->() const { return &entry_; }
    Iterator& operator++();
    void operator++(int) { ++*this; }
    bool operator==(End /*end*/) const { return entry_.key.type() == Type::nil; }

private:
    friend Table;

    Value table_;
    std::int64_t cursor_ = 0;
    Entry entry_;
};

class Coroutine : public Value {
public:
    static constexpr bool converts_implicitly = true;

    enum class Status : std::uint8_t { suspended, running, normal, dead };

    Status status() const;
    bool is_done() const { return status() == Status::dead; }

    /// Gives what the coroutine yields or returns. If it fails, it is closed and its error is thrown.
    template <typename Result = Value, typename... Arguments>
    Result resume(Arguments&&... arguments) const;
    /// Closes its pending variables and leaves it dead, as `coroutine.close` does.
    void close() const;
};

}  // namespace luapp
