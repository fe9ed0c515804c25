// The instruction set, listed once. Fields are those of `Instruction`; `r[x]` is register x, and `a`, `b`,
// `c` are operands. "then tail" means that the values named by `Instruction::tail` follow the fixed ones.
#pragma once

#include <cstdint>
#include <string_view>

#include <luapp/events.hpp>

// X(name, what it `Reads`, what it `Writes`, what it `Needs`, the event that it may call, its effects)
// clang-format off
#define LUAPP_IR_OPCODES(X)                                                                                  \
    /* r[dst] = a */                                                                                         \
    X(move,            none,     dst,        none,    none,     is_free)                                     \
    /* r[dst] = a new cell that holds a */                                                                   \
    X(new_cell,        none,     dst,        none,    none,     raises)                                      \
    /* r[dst] = what cell a holds */                                                                         \
    X(get_cell,        none,     dst,        none,    none,     pure)                                        \
    /* cell a now holds b */                                                                                 \
    X(set_cell,        none,     none,       none,    none,     stores)                                      \
    /* r[dst] = closure of the chunk's function `index` */                                                   \
    X(closure,         none,     dst,        none,    none,     calls_lua)                                   \
    /* r[dst] = empty table for the function's constructor `index` */                                        \
    X(new_table,       none,     dst,        none,    none,     calls_lua)                                   \
    /* r[dst] = fresh deep copy of the chunk's data table `index` */                                         \
    X(data_table,      none,     dst,        none,    none,     calls_lua | uses_pool)                       \
    /* raw a[b] = c, in a constructor */                                                                     \
    X(init_field,      none,     none,       none,    none,     raises | stores)                             \
    /* raw a[index + i] = r[first + i], i < count, then tail */                                              \
    X(init_list,       values,   none,       none,    none,     raises | stores)                             \
    /* r[dst] = a[b] */                                                                                      \
    X(get_index,       none,     dst,        a,       index,    calls_lua)                                   \
    /* a[b] = c */                                                                                           \
    X(set_index,       none,     none,       a_and_b, newindex, calls_lua | stores)                          \
    /* r[dst], r[dst + 1] = a[b], a; b is a string constant */                                               \
    X(method,          none,     dst_pair,   a,       index,    calls_lua)                                   \
    /* r[dst] = a + b, and so on */                                                                          \
    X(add,             none,     dst,        a_and_b, add,      calls_lua)                                   \
    X(subtract,        none,     dst,        a_and_b, sub,      calls_lua)                                   \
    X(multiply,        none,     dst,        a_and_b, mul,      calls_lua)                                   \
    X(modulo,          none,     dst,        a_and_b, mod,      calls_lua)                                   \
    X(power,           none,     dst,        a_and_b, pow,      calls_lua)                                   \
    X(divide,          none,     dst,        a_and_b, div,      calls_lua)                                   \
    X(floor_divide,    none,     dst,        a_and_b, idiv,     calls_lua)                                   \
    X(bit_and,         none,     dst,        a_and_b, band,     calls_lua)                                   \
    X(bit_or,          none,     dst,        a_and_b, bor,      calls_lua)                                   \
    X(bit_xor,         none,     dst,        a_and_b, bxor,     calls_lua)                                   \
    X(shift_left,      none,     dst,        a_and_b, shl,      calls_lua)                                   \
    X(shift_right,     none,     dst,        a_and_b, shr,      calls_lua)                                   \
    /* r[dst] = -a, and so on */                                                                             \
    X(negate,          none,     dst,        a,       unm,      calls_lua)                                   \
    X(bit_not,         none,     dst,        a,       bnot,     calls_lua)                                   \
    X(length,          none,     dst,        a,       len,      calls_lua)                                   \
    X(logical_not,     none,     dst,        none,    none,     pure)                                        \
    /* r[dst] = r[first] .. ... ; overwrites its `count` operands */                                         \
    X(concat,          values,   dst,        list,    concat,   calls_lua)                                   \
    /* goto target */                                                                                        \
    X(jump,            none,     none,       none,    none,     jumps | stops | is_free)                     \
    /* if (a is truthy) == sense, goto target */                                                             \
    X(jump_if,         none,     none,       none,    none,     jumps)                                       \
    /* if (a == b) == sense, goto target, and so on */                                                       \
    X(jump_if_equal,   none,     none,       none,    eq,       jumps | calls_lua)                           \
    X(jump_if_less,    none,     none,       a_and_b, lt,       jumps | calls_lua)                           \
    X(jump_if_at_most, none,     none,       a_and_b, le,       jumps | calls_lua)                           \
    /* r[first]... = r[first](`count` arguments, then tail) */                                               \
    X(call,            call,     results,    first,   call,     invokes)                                     \
    /* return r[first](`count` arguments, then tail) */                                                      \
    X(tail_call,       call,     none,       first,   call,     stops | invokes)                             \
    /* return `count` values from r[first], then tail */                                                     \
    X(return_values,   values,   none,       none,    none,     stops | raises)                              \
    /* `results` registers from r[dst] = ...; never open */                                                  \
    X(varargs,         none,     dst_list,   none,    none,     pure)                                        \
    /* r[dst] = table.pack(...), for named varargs */                                                        \
    X(pack_varargs,    none,     dst,        none,    none,     calls_lua | needs_frame)                     \
    /* `results` (may be open) from r[dst] = a[1] ... a[a.n], raw */                                         \
    X(unpack_varargs,  none,     dst_list,   none,    none,     raises)                                      \
    /* error unless a is nil: global b is already defined */                                                 \
    X(check_undefined, none,     none,       none,    none,     raises | needs_frame)                        \
    /* see `numeric_for`; goto target if the body never runs */                                              \
    X(for_prepare,     counter,  counter,    list,    none,     jumps | raises)                              \
    /* step; goto target, the body, if it runs again */                                                      \
    X(for_next,        counter,  next_count, none,    none,     jumps)                                       \
    /* see `generic_for`; marks the closing value */                                                         \
    X(each_prepare,    iterator, cursor,     none,    iterator, calls_lua)                                   \
    /* `results` variables = next values; goto target when done */                                           \
    X(each_next,       cursor,   next_item,  none,    call,     jumps | calls_lua)                           \
    /* register a is now to be closed, unless nil or false */                                                \
    X(mark_close,      none,     none,       none,    none,     raises)                                      \
    /* close register a; open results in r[first] survive, by tail */                                        \
    X(close,           none,     none,       none,    close,    calls_lua)                                   \
    /* line and count hooks; only in `--debug` builds */                                                     \
    X(hook,            none,     none,       none,    none,     calls_lua)
// clang-format on

namespace luapp::ir {

enum class Opcode : std::uint8_t {
#define LUAPP_ENUMERATOR(name, ...) name,
    LUAPP_IR_OPCODES(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
};

/// The registers from `Instruction::first` on that an instruction reads, beside its operands.
enum class Reads : std::uint8_t {
    none,
    /// `count` of them.
    values,
    /// A callee, and `count` more.
    call,
    /// The state of a numeric `for`.
    counter,
    /// The state of a generic `for`, without and with its cursor.
    iterator,
    cursor,
};

enum class Writes : std::uint8_t {
    none,
    dst,
    dst_pair,
    /// `results` registers from `dst`, or from `first`.
    dst_list,
    results,
    /// The state of a numeric `for` and its variable: on the way in, or on the way round.
    counter,
    next_count,
    /// The state of a generic `for`; what changes of it in each round, and its variables.
    cursor,
    next_item,
};

/// What must not be nil, unless nil has a metatable.
enum class Needs : std::uint8_t { none, a, a_and_b, first, list };

namespace effect {

enum Bits : std::uint16_t {
    pure = 0,
    raises = 1,
    /// May collect, and so run finalisers, or call a function. Such an instruction is a safepoint.
    calls_lua = 2 | raises,
    /// Calls a function whatever its operands are.
    invokes = 4 | calls_lua,
    jumps = 8,
    /// Never falls through.
    stops = 16,
    /// Changes a table or a cell.
    stores = 32,
    /// Only generic code does it, and only in a frame that is the function's own.
    needs_frame = 64,
    /// Reads the text of its own module.
    uses_pool = 128,
    /// Specialised code has nothing to do for it.
    is_free = 256,
};

struct OpcodeInfo {
    std::string_view name;
    Reads reads;
    Writes writes;
    Needs needs;
    rt::Event event;
    int effects;
};

inline constexpr OpcodeInfo table[] = {
#define LUAPP_ROW(name, reads, writes, needs, event, effects) \
    {#name, Reads::reads, Writes::writes, Needs::needs, rt::Event::event, effects},
    LUAPP_IR_OPCODES(LUAPP_ROW)
#undef LUAPP_ROW
};

}  // namespace effect

constexpr const effect::OpcodeInfo& info(Opcode op) { return effect::table[static_cast<int>(op)]; }
constexpr std::string_view name_of(Opcode op) { return info(op).name; }
constexpr rt::Event event_of(Opcode op) { return info(op).event; }
constexpr bool has_effect(Opcode op, effect::Bits bits) { return (info(op).effects & bits) == bits; }

constexpr bool is_test(Opcode op) { return op >= Opcode::jump_if && op <= Opcode::jump_if_at_most; }
/// Whether the runtime has another function for it, with `_as_floats` after its name, where every number is a
/// float.
constexpr bool differs_without_integers(Opcode op) {
    return (op >= Opcode::add && op <= Opcode::modulo) || op == Opcode::negate || op == Opcode::for_prepare;
}
constexpr bool is_binary_arithmetic(Opcode op) { return op >= Opcode::add && op <= Opcode::shift_right; }

}  // namespace luapp::ir
