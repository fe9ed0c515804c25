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
/// Nil for null.
Value make_address(State& state, const void* address);
void* to_address(const Value& value);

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

struct TypeKey;
/// Of a C++ object.
enum class Use : std::uint8_t { reading, changing };

/// While one exists, strings and numbers do not convert to each other.
class ExactConversions {
public:
    explicit ExactConversions(State& state);
    ExactConversions(const ExactConversions&) = delete;
    ExactConversions& operator=(const ExactConversions&) = delete;
    ~ExactConversions();

private:
    Host& host_;
    bool was_exact_;
};

/// False only if converting the value to a number or a string is sure to fail. That spares an exception.
bool may_convert(const Value& value, Type type);

// Calls.

/// Arguments and results on their way between C++ and Lua. A state's lists form a stack.
class List {
public:
    explicit List(State& state);
    List(const List&) = delete;
    List& operator=(const List&) = delete;
    ~List() {
        if (owns_values_) drop();
    }

    State& state() const { return state_; }

    void push(const Value& value);
    /// Nil when there are no more.
    Value take();
    Values take_rest();
    // The same without a handle in between.
    void push_integer(std::int64_t number);
    void push_real(double number);
    std::int64_t take_integer(std::int64_t least, std::uint64_t most);
    double take_real();
    void* take_object(const TypeKey& type, Use use);
    /// Counts those that were missing too.
    std::size_t taken() const { return next_ - base_; }

    // Each passes what has been pushed, and leaves the results to be taken.
    void call(const Value& callee);
    /// The object has been pushed first.
    void call_method(std::string_view name);
    void resume(const Value& coroutine);

protected:
    /// Leaves `count` values from `base` on to be taken.
    List(State& state, Host& host, std::size_t base, std::size_t count)
        : state_(state), host_(host), base_(base), next_(base), end_(base + count) {}
    void drop();

    bool owns_values_ = true;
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

    /// The results stay in place afterwards.
    Invocation(State& state, Host& host, std::size_t base, std::size_t count)
        : List(state, host, base, count) {
        owns_values_ = false;
    }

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
    /// For `Holding::unique`: something else owns the object from now on.
    virtual void let_go() {}

    Box* next_to_destroy = nullptr;
};

template <typename T>
struct BoxOf : Box {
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

enum class Holding : std::uint8_t {
    by_value,
    borrowed,
    unique,
    /// By a unique pointer with a deleter of its own.
    custom,
    shared,
    /// It is part of something that may move or go, and is looked for at each use.
    placed,
};

/// A C++ object as a userdata refers to it.
struct Object {
    const TypeKey* type = nullptr;
    void* address = nullptr;
    Holding holding = Holding::by_value;
    /// Null if the object is borrowed.
    Box* box = nullptr;
    bool is_const = false;
};

/// Owns the box, even if it throws.
Value make_userdata(State& state, const Object& object);
/// The object of a userdata of that class, or of one derived from it.
void* to_object(const Value& value, const TypeKey& type, Use use = Use::reading);
/// Null where `to_object` would throw.
void* find_object(const Value& value, const TypeKey& type, Use use = Use::reading);

/// What a `std::unique_ptr` can do with an object of Lua's.
struct Taker {
    const TypeKey& type;
    bool can_delete_derived;
    /// Null if the type cannot be moved.
    void* (*move_to_heap)(void* object);
};

/// Throws `TypeError` unless `take_over` would succeed.
void check_taking(const Value& value, const Taker& taker);
/// The userdata has no object afterwards.
void* take_over(const Value& value, const Taker& taker);
/// The box of a userdata of that class that came as a shared pointer.
Box& to_shared_box(const Value& value, const TypeKey& type);

using Upcast = void* (*)(void* derived);

/// Returns the table of methods.
Value define_class(State& state, const TypeKey& type, std::string_view name);
void add_base(State& state, const TypeKey& type, const TypeKey& base, Upcast upcast);
void add_constructor(State& state, const TypeKey& type, std::string_view name, const Value& function);
void add_method(State& state, const TypeKey& type, std::string_view name, const Value& function);
/// `measure(function, object)` gives what an object holds outside itself.
using Measure = std::size_t (*)(void (*function)(), const void* object);
void set_outside_size(State& state, const TypeKey& type, Measure measure, void (*function)());
/// Both come from `make_function`, but the setter may be nil.
void add_property(State& state, const TypeKey& type, std::string_view name, const Value& getter,
                  const Value& setter);

// Enumerations.

/// `names` has the number of each. Returns it.
Value define_enum(State& state, const TypeKey& type, std::string_view name, const Table& names);
/// The number that the value is or names, if the enumeration has been defined; otherwise the value.
Value checked_enumerator(const Value& value, const TypeKey& type);

// Containers that scripts see in place.

struct ContainerKind {
    /// At most one of these two is set. Elements of neither sort are copied.
    const TypeKey* element_class;
    const ContainerKind* element_kind;

    std::size_t (*size)(const void* container);
    /// Null if the key has no element. Only for elements that are not copied.
    void* (*find)(void* container, const Value& key);
    /// Only for those that are.
    Value (*copy)(void* container, const Value& key);
    void (*assign)(void* container, const Value& key, const Value& value);
    /// Null for a sequence.
    Value (*keys)(State& state, const void* container);
};

/// For a callback whose first argument has `container` as a member.
Value make_view(State& state, void* container, const ContainerKind& kind);

}  // namespace luapp::detail
