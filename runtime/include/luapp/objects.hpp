// The layout of the objects that generated code reads and writes.
#pragma once

#include <luapp/array_part.hpp>
#include <luapp/builtins.hpp>
#include <luapp/events.hpp>
#include <luapp/value.hpp>

namespace luapp::rt {

struct Frame;
struct Pool;
struct Prototype;

enum class Kind : std::uint8_t { string, table, function, userdata, thread, cell };

struct Object {
    enum Flag : std::uint8_t {
        /// Has an allocation of its own, not a cell of a page.
        large = 1,
        has_finaliser = 2,
        /// A table that holds builtins, or that a cached lookup went through: stores into it are reported.
        watched = 4,
        /// A metatable that stands in for many equal ones, and is copied before a program sees it.
        shared = 8,
        /// A table whose array part has had room for more than it holds on purpose.
        sized = 16,
        /// A function whose pool has an owner to keep alive.
        evaluated = 32,
        /// A weak table that the collector comes back to when it has marked all old objects.
        listed = 64,
        /// An unmarked key of a table with weak keys, during a collection.
        awaited = 128,
    };

    Kind kind;
    /// Zero until the object survives a collection; then a bit for the last cycle that has reached it.
    std::uint8_t mark;
    /// Old and not yet remembered: see `write_barrier`.
    bool needs_barrier;
    std::uint8_t flags;
};

/// Strings up to this length are interned, so equal ones are identical.
inline constexpr std::size_t max_short_string = 40;

/// The characters follow, and then a zero.
struct String : Object {
    /// Where shapes look for this key first; zero while no shape has it.
    std::uint8_t field_code;
    Event event;
    bool names_builtin;
    bool is_hashed;
    std::uint32_t hash;
    /// The entry of a hash part where this key was last found as a global.
    std::uint32_t cached_entry;
    std::size_t length;

    LUAPP_INLINE bool is_short() const { return length <= max_short_string; }
    LUAPP_INLINE const char* data() const { return reinterpret_cast<const char*>(this + 1); }
    LUAPP_INLINE char* data() { return reinterpret_cast<char*>(this + 1); }
};
static_assert(sizeof(String) <= 24);

/// The string keys that have slots inside a table. The compiler picks a shape for each constructor, from all
/// that the program seems to store in its tables. A table keeps its shape for life; a nil slot is an absent
/// key.
struct Shape {
    static constexpr std::size_t max_keys = 160;
    /// This many keys can be read in any shape; those beyond its size are null.
    static constexpr std::size_t min_readable_keys = 16;

    /// Open addressing by `String::field_code`: a slot's number plus one, or zero.
    std::uint8_t positions[256];
    std::uint32_t size;
    EventSet events;
    /// Null, or in an `--instrument` build the probe of the one constructor that uses it.
    const void* maker;
    /// The key at each position; position zero holds null. Allocated only as far as `size` needs.
    String* keys[max_keys + 1];
};

/// The keys that are neither in the shape nor in the array part, in order of insertion. The entries follow,
/// and then as many buckets. An entry whose value is nil stays until the next resize, so traversals go on.
struct HashPart {
    struct Entry {
        Value value;
        std::uint64_t key_bits;
        std::uint32_t key_tag;
        /// As a bucket: the number of the next entry of the chain plus one, or zero.
        std::uint32_t next;

        LUAPP_INLINE Value key() const { return {key_bits, static_cast<Tag>(key_tag)}; }
        LUAPP_INLINE bool has_key(Value key) const {
            return key_bits == key.bits && key_tag == static_cast<std::uint32_t>(key.tag);
        }
    };

    std::uint32_t mask;
    std::uint32_t used;
    /// Secret, so that keys cannot be chosen to collide.
    std::uint64_t seed;
    /// No entry before this one has a value.
    std::uint32_t first_live;
    /// Until this many entries are used, too few integer keys are here to make a list.
    std::uint32_t next_census : 31;
    /// Whether any entry may have a positive integer key.
    bool has_list_keys : 1;

    LUAPP_INLINE std::size_t capacity() const { return std::size_t{mask} + 1; }
    LUAPP_INLINE Entry* entries() { return reinterpret_cast<Entry*>(this + 1); }
    LUAPP_INLINE std::uint32_t* buckets() { return reinterpret_cast<std::uint32_t*>(entries() + capacity()); }
};

/// The slots of the shape follow.
struct alignas(Value) Table : Object {
    /// The events that may have a value here. Never shrinks.
    EventSet events;
    ArrayPart array;
    const Shape* shape;
    Table* metatable;
    HashPart* hash;

    /// Sets all but the slots.
    LUAPP_INLINE void initialise(const Shape* own_shape, Table* own_metatable) {
        events = own_shape->events;
        array.assign(nullptr, 0);
        shape = own_shape;
        metatable = own_metatable;
        hash = nullptr;
    }

    LUAPP_INLINE Value* slots() { return reinterpret_cast<Value*>(this + 1); }
    LUAPP_INLINE bool may_have(Event event) const { return (events & set_of(event)) != 0; }
    LUAPP_INLINE bool may_handle(Event event) const {
        return metatable != nullptr && metatable->may_have(event);
    }
    LUAPP_INLINE bool has_hashed_list_keys() const { return hash != nullptr && hash->has_list_keys; }
};
static_assert(sizeof(Table) <= 48);

struct Cell : Object {
    Value value;
};

/// The frame that a function returns to, and whether tail calls lie between.
struct Caller {
    std::uintptr_t bits;

    Caller() = default;
    // NOLINTNEXTLINE(google-explicit-constructor): an ordinary call passes its frame.
    LUAPP_INLINE Caller(const Frame* frame) : bits(reinterpret_cast<std::uintptr_t>(frame)) {}

    LUAPP_INLINE Frame* frame() const { return __builtin_bit_cast(Frame*, bits & ~std::uintptr_t{1}); }
    LUAPP_INLINE bool is_tail_call() const { return (bits & 1) != 0; }
    LUAPP_INLINE Caller through_tail_call() const {
        Caller marked = *this;
        marked.bits |= 1;
        return marked;
    }
};

/// The callee keeps its arguments alive and may overwrite them. They stay where they are until it returns.
using Entry = Results (*)(Caller caller, Function* self, Value* arguments, std::size_t count);

struct Call;
using Native = Results (*)(Call& call);

/// The upvalues follow.
struct alignas(Value) Function : Object {
    bool is_native;
    std::uint8_t upvalue_count;
    Builtin builtin;
    Entry entry;
    union {
        const Prototype* prototype;
        Native native;
    };
    Pool* pool;

    LUAPP_INLINE Value* upvalues() { return reinterpret_cast<Value*>(this + 1); }
};
static_assert(sizeof(Function) <= 32);

}  // namespace luapp::rt
