// Lua's operations in full: one function for each instruction of the IR. Generic code is a sequence of calls
// to these; specialised code and the evaluator call them for whatever they do not handle themselves.
#pragma once

#include <luapp/context.hpp>
#include <luapp/numbers.hpp>

namespace luapp::rt {

// Entering and leaving.

/// What generic code is given, in place of arguments, to take over from specialised code.
struct Resumption {
    const Value* registers;
    Value* varargs;
    std::size_t vararg_count;
};

/// Set in the count of arguments when they are a `Resumption`; the rest of the count is where to resume.
inline constexpr std::size_t resuming = std::size_t{1} << (8 * sizeof(std::size_t) - 2);
inline constexpr std::uint32_t at_start = 0xFFFFFFFE;
inline constexpr std::uint32_t not_entered = 0xFFFFFFFF;

/// Fills in a frame. Returns `at_start`, the instruction to resume at, or `not_entered` when the function
/// must return `enter_again` instead.
std::uint32_t enter(Caller caller, Function* self, Value* arguments, std::size_t count, Frame& frame);
/// `enter_slowly`, with the arguments that `enter` has left in the frame.
[[gnu::cold]] Results enter_again(const Frame& refused);

/// Values that follow the fixed ones of a list: open results parked in the next register, or the varargs.
enum class Tail : std::uint8_t { none, results, varargs };

/// As a count of wanted results: all of them, parked in one register.
inline constexpr std::uint32_t open_results = 0xFFFF;

/// Tail calls are real calls until they have piled up this much stack.
inline constexpr std::uintptr_t max_tail_call_distance = 2048;

/// Whether a native that is called last runs with its caller in place, so that its errors can name the line.
LUAPP_INLINE bool natives_see_tail_callers(const Frame& frame) {
    return !frame.context().dialect.tail_calls_leave_no_trace();
}

/// Calls `base[0]` with the `count` values after it, and leaves the wanted results from `base[0]` on.
void call(Frame& frame, const Site& site, Value* base, std::uint32_t count, std::uint32_t wanted);
void call(Frame& frame, const Site& site, Value* base, std::uint32_t count, Tail tail, std::uint32_t wanted);
/// The caller returns what this returns.
Results tail_call(Frame& frame, const Site& site, Value* base, std::uint32_t count, Tail tail);
Results return_values(Frame& frame, const Value* first, std::uint32_t count, Tail tail);

/// Carries out tail calls for `caller` until one returns values.
[[gnu::cold]] Results settle(Context& context, Frame* caller, Results bounce);

void copy_varargs(const Frame& frame, Value* first, std::uint32_t wanted);
Value pack_varargs(Frame& frame, const Site& site);
void unpack_varargs(Frame& frame, const Site& site, Value table, Value* first, std::uint32_t wanted);

// Variables.

Value new_cell(Frame& frame, Value initial);
void set_cell(Frame& frame, Value cell, Value value);
Value new_closure(Frame& frame, const Site& site, const Prototype& prototype);
void check_undefined(Frame& frame, const Site& site, Value current, Value name);
void mark_close(Frame& frame, const Site& site, Value value);
/// `kept` is null, or open results that must outlast the handler.
void close(Frame& frame, const Site& site, Value value, Value* kept);

// Tables.

/// A null shape is the empty one.
Value new_table(Frame& frame, const Site& site, const Shape* shape, std::uint32_t list_size,
                std::uint32_t other_keys);
/// The same for `make_learnt_table`.
Value new_table(Frame& frame, const Site& site, const Shape* first, std::uint32_t list_size,
                std::uint32_t other_keys, std::uint32_t fixed, LearningSite& learning);
/// `data` is an offset into the module's text: see `DataTag`.
Value data_table(Frame& frame, const Site& site, std::uint32_t data);
void init_field(Frame& frame, const Site& site, Table* table, Value key, Value value);
void init_list(Frame& frame, Table* table, Integer start, const Value* first, std::uint32_t count, Tail tail);

Value get_index(Frame& frame, const Site& site, Value object, Value key);
void set_index(Frame& frame, const Site& site, Value object, Value key, Value value);
/// Stands for `set_index` and `set_field` under `--enable usedindex`.
void set_used_index(Frame& frame, const Site& site, Value object, Value key, Value value);
// These take a short string.
Value get_field(Frame& frame, const Site& site, Value object, String* key);
Value get_global(Frame& frame, const Site& site, Value environment, String* key);
void set_field(Frame& frame, const Site& site, Value object, String* key, Value value);

// Operators.

Value add(Frame& frame, const Site& site, Value a, Value b);
Value subtract(Frame& frame, const Site& site, Value a, Value b);
Value multiply(Frame& frame, const Site& site, Value a, Value b);
Value modulo(Frame& frame, const Site& site, Value a, Value b);
Value power(Frame& frame, const Site& site, Value a, Value b);
Value divide(Frame& frame, const Site& site, Value a, Value b);
Value floor_divide(Frame& frame, const Site& site, Value a, Value b);
Value bit_and(Frame& frame, const Site& site, Value a, Value b);
Value bit_or(Frame& frame, const Site& site, Value a, Value b);
Value bit_xor(Frame& frame, const Site& site, Value a, Value b);
Value shift_left(Frame& frame, const Site& site, Value a, Value b);
Value shift_right(Frame& frame, const Site& site, Value a, Value b);
Value negate(Frame& frame, const Site& site, Value a);
Value bit_not(Frame& frame, const Site& site, Value a);
Value length(Frame& frame, const Site& site, Value a);
// Where every number is a float, these stand for the five of those names.
Value add_as_floats(Frame& frame, const Site& site, Value a, Value b);
Value subtract_as_floats(Frame& frame, const Site& site, Value a, Value b);
Value multiply_as_floats(Frame& frame, const Site& site, Value a, Value b);
Value modulo_as_floats(Frame& frame, const Site& site, Value a, Value b);
Value negate_as_floats(Frame& frame, const Site& site, Value a);

/// The pieces are live registers, and are overwritten.
Value concat(Frame& frame, const Site& site, Value* pieces, std::uint32_t count);
bool equal(Frame& frame, const Site& site, Value a, Value b);
bool less(Frame& frame, const Site& site, Value a, Value b);
bool at_most(Frame& frame, const Site& site, Value a, Value b);

// Loops. `loop` points to the loop's registers, laid out as the IR says. Each returns whether the body runs.

/// At the top of each round: collects, runs a hook or raises, if `is_poll_due`.
void begin_round(Frame& frame, const Site& site);
/// The same, once it is known to be due.
[[gnu::cold]] void poll(Frame& frame, const Site& site);

/// Afterwards an integer loop holds its counter, its last value and its step; a float loop three floats.
bool for_prepare(Frame& frame, const Site& site, Value* loop);
bool for_prepare_as_floats(Frame& frame, const Site& site, Value* loop);
bool for_next(Value* loop);
/// Afterwards the cursor is an integer if the loop traverses a table with `next`, and nil otherwise.
void each_prepare(Frame& frame, const Site& site, Value* loop);
bool each_next(Frame& frame, const Site& site, Value* loop, std::uint32_t variables);

// `--debug` builds.

void run_hooks(Frame& frame, const Site& site);

}  // namespace luapp::rt
