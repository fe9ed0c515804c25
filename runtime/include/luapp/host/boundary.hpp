// What the templates of the host API call in its archive. None of this is for hosts to use.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include <luapp/platform.hpp>

#include <luapp/host/error.hpp>
#include <luapp/host/value.hpp>

namespace luapp::detail {

// Plain values.

Value make_boolean(State& state, bool truth);
Value make_integer(State& state, std::int64_t number);
Value make_unsigned(State& state, std::uint64_t number);
Value make_real(State& state, double number);
Value make_string(State& state, std::string_view text);
Value make_nil(State& state);

Type type_of(const Value& value);
bool is_truthy(const Value& value);
void check_type(const Value& value, Type type);
std::int64_t to_integer(const Value& value, std::int64_t least, std::uint64_t most);
double to_real(const Value& value);

/// The characters of a string, or of a number as a string, which it keeps alive. A zero follows them.
class Characters {
public:
    explicit Characters(const Value& value);

    // NOLINTBEGIN(google-explicit-constructor): becomes a callback's parameter.
    operator std::string_view() const { return text_; }
    operator const char*() const { return text_.data(); }
    // NOLINTEND(google-explicit-constructor)

private:
    Value string_;
    std::string_view text_;
};

bool are_equal(const Value& a, const Value& b);
bool has_state(const Value& value);
std::int64_t length_of(const Value& value);
std::string display(const Value& value);
Value raw_get(const Value& table, const Value& key);
void raw_set(const Value& table, const Value& key, const Value& value);

/// The value that is to be indexed or called: `action` is one of those words.
inline const Value& operand(const Value& value, const char* /*action*/) { return value; }
/// Names the field if it is nil.
Value operand(const Field& field, const char* action);

// Each throws `error` again, saying where the value was.
[[noreturn]] void throw_in_field(const TypeError& error, const Value& key);
[[noreturn]] void throw_in_field(const TypeError& error, const Field& field);
[[noreturn]] void throw_in_result(const TypeError& error, std::size_t position);

// Calls.

/// Arguments and results on their way between C++ and Lua. A state's lists form a stack.
class List {
public:
    explicit List(State& state);
    List(const List&) = delete;
    List& operator=(const List&) = delete;
    ~List();

    State& state() const { return state_; }

    void push(const Value& value);
    /// Nil when there are no more.
    Value take();
    Values take_rest();
    /// Counts those that were missing too.
    std::size_t taken() const { return next_ - base_; }

    // Each passes what has been pushed, and leaves the results to be taken.
    void call(const Value& callee);
    /// The object has been pushed first.
    void call_method(std::string_view name);
    void resume(const Value& coroutine);

protected:
    /// Leaves `count` values from `base` on to be taken.
    List(State& state, std::size_t base, std::size_t count);

    State& state_;
    Host& host_;
    std::size_t base_;
    std::size_t next_;
    std::size_t end_;
};

/// The arguments that Lua passes to a callback, which then pushes its results.
class Invocation : public List {
public:
    enum class Stage : std::uint8_t { taking_arguments, running, yielding };

    Invocation(State& state, std::size_t base, std::size_t count) : List(state, base, count) {}
    /// Leaves the results in place.
    ~Invocation();

    std::size_t argument_count() const { return end_ - base_; }
    /// Lets another function take the arguments.
    void rewind() { next_ = base_; }

    Stage stage = Stage::taking_arguments;
};

[[noreturn]] void throw_no_overload(Invocation& invocation);

// C++ objects in Lua.

/// Something that Lua owns.
class Box {
public:
    Box() = default;
    Box(const Box&) = delete;
    Box& operator=(const Box&) = delete;
    virtual ~Box() = default;

    Box* next_to_destroy = nullptr;
};

template <typename T>
struct BoxOf final : Box {
    template <typename... Arguments>
    explicit BoxOf(Arguments&&... arguments) : content(static_cast<Arguments&&>(arguments)...) {}

    T content;
};

class Callback : public Box {
public:
    virtual void run(Invocation& invocation) = 0;
};

/// Owns `callback`, even if it throws.
Value make_function(State& state, Callback* callback);

/// Its address stands for a type. Hosts need not enable run-time type information.
struct TypeKey {
    /// Has the type's name in it.
    const char* signature;
    std::size_t size;
};

template <typename T>
constexpr const char* signature_with() {
    return __PRETTY_FUNCTION__;
}

template <typename T>
LUAPP_EXPORT inline constexpr TypeKey key_of{signature_with<T>(), sizeof(T)};

enum class Holding : std::uint8_t { by_value, borrowed, unique, shared };

/// A C++ object as a userdata refers to it.
struct Object {
    const TypeKey* type = nullptr;
    void* address = nullptr;
    Holding holding = Holding::by_value;
    /// Null if the object is borrowed.
    Box* box = nullptr;
};

/// Owns the box, even if it throws.
Value make_userdata(State& state, const Object& object);
/// The object of a userdata of that class, or of one derived from it.
void* to_object(const Value& value, const TypeKey& type);
/// Null where `to_object` would throw.
void* find_object(const Value& value, const TypeKey& type);
/// The box of a userdata of that class that came as a shared pointer.
Box& to_shared_box(const Value& value, const TypeKey& type);

using Upcast = void* (*)(void* derived);

/// Returns the table of methods.
Value define_class(State& state, const TypeKey& type, std::string_view name);
void add_base(State& state, const TypeKey& type, const TypeKey& base, Upcast upcast);
void add_constructor(State& state, const TypeKey& type, std::string_view name, const Value& function);
void add_method(State& state, const TypeKey& type, std::string_view name, const Value& function);
/// Both come from `make_function`, but the setter may be nil.
void add_property(State& state, const TypeKey& type, std::string_view name, const Value& getter,
                  const Value& setter);

}  // namespace luapp::detail
