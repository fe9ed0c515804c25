// Lua values: sixteen bytes that travel in two registers.
#pragma once

#include <cstddef>
#include <cstdint>

#include <luapp/platform.hpp>

#define LUAPP_LIKELY(condition) __builtin_expect(static_cast<bool>(condition), 1)
#define LUAPP_UNLIKELY(condition) __builtin_expect(static_cast<bool>(condition), 0)

namespace luapp::rt {

using Integer = std::int64_t;
using Unsigned = std::uint64_t;

inline constexpr std::size_t max_object_size = PTRDIFF_MAX;
/// Of a hash part or a ring: a power of two whose size in bytes does not overflow.
inline constexpr std::size_t max_hashed_capacity = std::size_t{1} << (sizeof(std::size_t) > 4 ? 30 : 25);

struct Object;
struct String;
struct Table;
struct Function;
struct Userdata;
struct Thread;
struct Cell;

/// Ordered so that truth and collectability are one comparison each.
enum class Tag : std::uint64_t {
    nil,
    false_value,
    true_value,
    integer,
    real,
    light_userdata,
    string,
    table,
    function,
    userdata,
    thread,
    /// Holds a variable that closures share. Lua code never sees one.
    cell,
};

/// The bits of nil and of the booleans are zero. `Value{}` is nil; `Value v;` is uninitialised.
struct Value {
    std::uint64_t bits;
    Tag tag;

    LUAPP_INLINE bool is_nil() const { return tag == Tag::nil; }
    LUAPP_INLINE bool is_truthy() const { return tag > Tag::false_value; }
    LUAPP_INLINE bool is_boolean() const { return tag == Tag::false_value || tag == Tag::true_value; }
    LUAPP_INLINE bool is_integer() const { return tag == Tag::integer; }
    LUAPP_INLINE bool is_real() const { return tag == Tag::real; }
    LUAPP_INLINE bool is_number() const { return tag == Tag::integer || tag == Tag::real; }
    LUAPP_INLINE bool is_string() const { return tag == Tag::string; }
    LUAPP_INLINE bool is_table() const { return tag == Tag::table; }
    LUAPP_INLINE bool is_function() const { return tag == Tag::function; }
    LUAPP_INLINE bool is_userdata() const { return tag == Tag::userdata; }
    LUAPP_INLINE bool is_thread() const { return tag == Tag::thread; }
    LUAPP_INLINE bool is_object() const { return tag >= Tag::string; }

    LUAPP_INLINE Integer integer() const { return static_cast<Integer>(bits); }
    LUAPP_INLINE double real() const { return __builtin_bit_cast(double, bits); }
    /// Either kind of number, as a float.
    LUAPP_INLINE double number() const { return is_real() ? real() : static_cast<double>(integer()); }
    LUAPP_INLINE void* pointer() const {
        return __builtin_bit_cast(void*, static_cast<std::uintptr_t>(bits));
    }
    LUAPP_INLINE Object* object() const { return static_cast<Object*>(pointer()); }
    LUAPP_INLINE String* string() const { return static_cast<String*>(pointer()); }
    LUAPP_INLINE Table* table() const { return static_cast<Table*>(pointer()); }
    LUAPP_INLINE Function* function() const { return static_cast<Function*>(pointer()); }
    LUAPP_INLINE Userdata* userdata() const { return static_cast<Userdata*>(pointer()); }
    LUAPP_INLINE Thread* thread() const { return static_cast<Thread*>(pointer()); }
    LUAPP_INLINE Cell* cell() const { return static_cast<Cell*>(pointer()); }

    /// The same type and bits: stricter than Lua's equality for numbers and long strings.
    LUAPP_INLINE bool is_identical_to(Value other) const { return bits == other.bits && tag == other.tag; }
};
static_assert(sizeof(Value) == 16);

inline constexpr Value nil{0, Tag::nil};

LUAPP_INLINE constexpr Value boolean(bool truth) { return {0, static_cast<Tag>(std::uint64_t{1} + truth)}; }
LUAPP_INLINE constexpr Value integer(Integer number) { return {static_cast<Unsigned>(number), Tag::integer}; }
LUAPP_INLINE constexpr Value real(double number) { return {__builtin_bit_cast(Unsigned, number), Tag::real}; }
LUAPP_INLINE Value tagged(const void* pointer, Tag tag) {
    return {__builtin_bit_cast(std::uintptr_t, pointer), tag};
}
LUAPP_INLINE Value light_userdata(const void* pointer) { return tagged(pointer, Tag::light_userdata); }
LUAPP_INLINE Value value_of(const String* string) { return tagged(string, Tag::string); }
LUAPP_INLINE Value value_of(const Table* table) { return tagged(table, Tag::table); }
LUAPP_INLINE Value value_of(const Function* function) { return tagged(function, Tag::function); }
LUAPP_INLINE Value value_of(const Userdata* userdata) { return tagged(userdata, Tag::userdata); }
LUAPP_INLINE Value value_of(const Thread* thread) { return tagged(thread, Tag::thread); }
LUAPP_INLINE Value value_of(const Cell* cell) { return tagged(cell, Tag::cell); }

/// Copies by halves. One wide load of a value that was just stored in halves stalls the processor.
LUAPP_INLINE Value load(const Value& place) { return {place.bits, place.tag}; }
LUAPP_INLINE void store(Value& place, Value value) {
    place.bits = value.bits;
    place.tag = value.tag;
}

/// What a function returns: the first result, and the count above its tag, so that a single result needs no
/// conversion. Result `i`, from 1 on, is `Context::results[i]` until the next call or collection.
struct Results {
    std::uint64_t bits;
    std::uint64_t word;

    Results() = default;
    // NOLINTNEXTLINE(google-explicit-constructor): returning one value is the common case.
    LUAPP_INLINE constexpr Results(Value only)
        : bits(only.bits), word(static_cast<std::uint64_t>(only.tag)) {}
    LUAPP_INLINE constexpr Results(Value first, std::uint64_t count)
        : bits(first.bits), word(static_cast<std::uint64_t>(first.tag) | (count - 1) << tag_bits) {}

    /// The function made a tail call that its caller has to carry out: see `settle`.
    LUAPP_INLINE static constexpr Results bounce(std::size_t argument_count) {
        return {Value{argument_count, Tag::nil}, bounce_count};
    }
    /// Open results wait in one register for the instruction that takes them.
    LUAPP_INLINE static Results unparked(Value parked) { return {parked}; }
    LUAPP_INLINE Value parked() const { return {bits, static_cast<Tag>(word)}; }

    LUAPP_INLINE bool is_single() const { return word >> tag_bits == 0; }
    LUAPP_INLINE bool is_bounce() const { return word == (bounce_count - 1) << tag_bits; }
    LUAPP_INLINE std::size_t count() const {
        return static_cast<std::size_t>((static_cast<std::int64_t>(word) >> tag_bits) + 1);
    }
    /// Nil when there are none.
    LUAPP_INLINE Value first() const { return {bits, static_cast<Tag>(static_cast<std::uint8_t>(word))}; }

private:
    static constexpr int tag_bits = 8;
    static constexpr std::uint64_t bounce_count = ~std::uint64_t{0};
};

inline constexpr Results no_results{nil, 0};

}  // namespace luapp::rt
