#include "platform/fiber.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "platform/stack_sizes.hpp"

namespace luapp::rt {

/// Unwinding fills it upwards, and rewinding empties it downwards.
struct Spool {
    char* next;
    char* end;
};

// The pass replaces these. It leaves alone the functions that call them.
#define LUAPP_ASYNCIFY(name) [[clang::import_module("asyncify"), clang::import_name(#name)]] void name
LUAPP_ASYNCIFY(start_unwind)(Spool* spool);
LUAPP_ASYNCIFY(stop_unwind)();
LUAPP_ASYNCIFY(start_rewind)(Spool* spool);
LUAPP_ASYNCIFY(stop_rewind)();

namespace {

/// For each byte that calls take in memory: what they usually stay under on the engine's stack, and far more.
constexpr std::size_t usual_engine_bytes = 6;
constexpr std::size_t most_engine_bytes = 32;
constexpr std::size_t room_of_segment = entry_segment_size - stack_reserve;

// A module has one thread.
Spool spool;
bool is_rewinding = false;
char* scratch = nullptr;
std::size_t scratch_size = 0;
/// Asking the engine takes microseconds, so it is asked only beyond this depth.
std::size_t granted_depth = 0;
std::size_t greatest_depth = entry_segment_size;

/// A switch cannot fail.
char* reallocate(char* old, std::size_t size) {
    std::free(old);
    if (auto* memory = static_cast<char*>(std::malloc(size))) return memory;
    std::fputs("not enough memory to switch coroutines\n", stderr);
    std::abort();
}

[[gnu::noinline]] void enter(Fiber& from, Fiber& to) {
    void* const own = read_stack_pointer();
    from.is_below = true;
    set_stack_pointer(to.stack_pointer);
    if (to.unwound_size != 0) {
        spool.next = spool.end = to.unwound + to.unwound_size;
        is_rewinding = true;
        start_rewind(&spool);
    }
    to.body(to.data);
    stop_unwind();
    set_stack_pointer(own);
    from.is_below = false;
    to.unwound_size = static_cast<std::size_t>(spool.next - scratch);
    if (to.unwound_size > to.unwound_room)
        to.unwound = reallocate(to.unwound, to.unwound_room = to.unwound_size);
    std::memcpy(to.unwound, scratch, to.unwound_size);
}

[[gnu::noinline]] void leave(Fiber& from) {
    if (std::exchange(is_rewinding, false)) return stop_rewind();
    from.stack_pointer = read_stack_pointer();
    constexpr std::size_t most_scratch = std::size_t{128} << 20;
    const std::size_t needed = std::min(greatest_depth, most_scratch / most_engine_bytes) * most_engine_bytes;
    if (needed > scratch_size) scratch = reallocate(scratch, scratch_size = needed);
    spool = {scratch, scratch + scratch_size};
    start_unwind(&spool);
}

}  // namespace

void prepare_fiber(Fiber& fiber, MachineStack& stack, FiberBody body, void* data) {
    fiber.stack_pointer = &stack;
    fiber.body = body;
    fiber.data = data;
    fiber.unwound_size = 0;
}

void switch_fiber(Fiber& from, Fiber& to) {
    // Binaryen would otherwise inline them before the pass.
    LUAPP_KEEP(enter);
    LUAPP_KEEP(leave);
    to.is_below ? leave(from) : enter(from, to);
}

[[gnu::noinline]] void run_on_stack(Fiber& caller, MachineStack& stack, FunctionRef<void()> body) {
    caller.stack_pointer = read_stack_pointer();
    set_stack_pointer(&stack);
    body();
    set_stack_pointer(caller.stack_pointer);
}

void release_fiber(Fiber& fiber) {
    std::free(fiber.unwound);
    fiber = {};
}

/// Room for a second segment is kept for a message handler.
bool can_calls_deepen(FunctionRef<std::size_t()> in_use, std::size_t more) {
    const std::size_t depth = in_use() + entry_segment_size;
    if (more != 0 && depth <= granted_depth) return true;
    const bool has_room = luapp_engine_has_room((more != 0 ? 2 : 1) * room_of_segment * usual_engine_bytes);
    granted_depth = has_room && more != 0 ? depth : 0;
    greatest_depth = std::max(greatest_depth, depth);
    return has_room;
}

}  // namespace luapp::rt
