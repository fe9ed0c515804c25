// What running code needs from its state, and the frames that it keeps on the machine stack.
//
// The collector runs only at safepoints: on entry to a function, in each round of a loop, and where generated
// code asks for it. Allocation never collects; it only makes a collection due.
#pragma once

#include <luapp/image.hpp>

namespace luapp::rt {

/// The part of a page that a size class is handing out.
struct FreeRun {
    char* next;
    char* end;
};

inline constexpr std::size_t granule = 16;
/// Up to this size, each number of granules is a size class.
inline constexpr std::size_t max_exact_size = 256;
inline constexpr std::size_t size_class_count = 29;

/// Where the `__index` chain of a metatable leads for some key. One that is all zero points at itself, which
/// reads as nil.
struct LookupCache {
    const Table* table;
    std::uintptr_t distance;

    LUAPP_INLINE const Value& place() const {
        return *__builtin_bit_cast(const Value*, reinterpret_cast<std::uintptr_t>(this) + distance);
    }
};

struct ShapeLearner;

/// Of a constructor whose shape the running program corrects. It takes the room of a `LookupCache`.
struct LearningSite {
    const Table* metatable;
    ShapeLearner* learner;
};

/// The place of a key that a chain does not have.
inline constexpr Value known_absent{1, Tag::nil};

struct SharedLookup {
    LookupCache cache;
    const String* key;
};

inline constexpr int shared_lookup_bits = 10;

inline constexpr std::uintptr_t wants_attention = ~std::uintptr_t{0};

struct Context {
    /// `stack_floor`, or `wants_attention`: so one test at a function's entry serves both. A signal handler
    /// or another thread may raise it.
    std::uintptr_t stack_limit;
    /// A function must not start below this address.
    std::uintptr_t stack_floor;
    /// While the limit is raised, this many more entries and rounds pass unattended. That counts them for a
    /// hook.
    std::int32_t fuel;
    /// How many more allocations may be left out before the collector hears of them: see `tick`.
    std::int32_t ticks_left;
    /// How many rounds a counted loop runs between two polls.
    Unsigned strip_length;
    bool collection_is_due;
    Dialect dialect;
    /// The watched builtins that are in their places.
    BuiltinSet in_place;
    /// Holds the results after the first. Not a root.
    Value* results;
    FreeRun runs[size_class_count];
    /// Nil for those that specialised code never names.
    Value builtins[builtin_count];
    /// What `type` returns, by tag.
    String* type_names[static_cast<std::size_t>(Tag::cell)];
    /// The strings of one character.
    String* characters[256];
    SharedLookup lookups[1 << shared_lookup_bits];

    LUAPP_INLINE SharedLookup& lookup_for(const Table* metatable, const String* key) {
        // Classes of different sizes often lie at the same place in their pages, so the high bits count too.
        const auto bits = static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(metatable) +
                                                     5 * reinterpret_cast<std::uintptr_t>(key));
        return lookups[bits * 0x9E3779B1U >> (32 - shared_lookup_bits)];
    }
};

/// `Context::results` always has room for this many.
inline constexpr std::size_t min_results_capacity = 256;

/// The registers follow. A frame without a function only holds roots, in `varargs`.
struct alignas(Value) Frame {
    Caller caller;
    Function* function;
    /// Set before anything is called. Null for a native.
    const Site* site;
    /// All arguments of a native; the extra ones of a vararg function; else unset.
    Value* varargs;
    std::size_t vararg_count;

    LUAPP_INLINE Value* registers() { return reinterpret_cast<Value*>(this + 1); }
    LUAPP_INLINE Context& context() const { return *function->pool->context; }
};

template <std::size_t register_count>
struct FrameOf : Frame {
    Value r[register_count];
    [[no_unique_address]] FramePadding padding;
};

LUAPP_INLINE bool must_enter_slowly(Context& context) {
    const std::uintptr_t here = stack_pointer();
    return LUAPP_UNLIKELY(here < context.stack_limit) && (here < context.stack_floor || --context.fuel < 0);
}

/// The same test for a round of a loop, which needs no more stack.
LUAPP_INLINE bool is_poll_due(Context& context) {
    return LUAPP_UNLIKELY(is_all_ones(context.stack_limit)) && --context.fuel < 0;
}

/// Does what is due, or moves to a new stack segment, and then makes the call again.
[[gnu::cold]] Results enter_slowly(Caller caller, Function* function, Value* arguments, std::size_t count);

[[gnu::cold]] void remember(Context& context, Object* old);
void remember_store(Context& context, Object* old, Object* stored);

/// Must go with every store of a reference into an object that has seen a safepoint.
LUAPP_INLINE void write_barrier(Context& context, Object* object) {
    if (LUAPP_UNLIKELY(object->needs_barrier)) remember(context, object);
}
LUAPP_INLINE void write_barrier(Context& context, Object* object, Value stored) {
    if (LUAPP_UNLIKELY(object->needs_barrier) && stored.is_object())
        remember_store(context, object, stored.object());
}

[[gnu::cold]] void* allocate_from_new_run(Context& context, std::size_t size_class);

/// Uninitialised memory of at most `max_exact_size` bytes.
LUAPP_INLINE void* allocate_exact(Context& context, std::size_t size) {
    const std::size_t size_class = (size + granule - 1) / granule;
    FreeRun& run = context.runs[size_class];
    char* cell = run.next;
    if (LUAPP_UNLIKELY(cell == run.end)) return allocate_from_new_run(context, size_class);
    run.next = cell + size_class * granule;
    return cell;
}

/// A table with nil in every slot, and the shape that those from this site with that metatable, which may be
/// null, have turned out to need. That begins as `first`, and always starts with `fixed` of its keys.
Table* make_learnt_table(Context& context, const Shape* first, Integer fixed, Table* metatable,
                         LearningSite& site);

LUAPP_INLINE LearningSite& learning_site_at(const PoolConstant* constant) {
    return *reinterpret_cast<LearningSite*>(const_cast<PoolConstant*>(constant));
}

/// Memory of any size, with its header filled in.
Object* allocate_big_object(Context& context, Kind kind, std::size_t size);

template <typename Type>
LUAPP_INLINE Type* allocate_object(Context& context, Kind kind, std::size_t size) {
    if (size > max_exact_size) return static_cast<Type*>(allocate_big_object(context, kind, size));
    auto* object = static_cast<Object*>(allocate_exact(context, size));
    *object = {kind, 0, false, 0};
    return static_cast<Type*>(object);
}

}  // namespace luapp::rt
