// The instruction set, listed once. Fields are those of `Instruction`; `r[x]` is register x, and `a`, `b`,
// `c` are operands. "then tail" means that the values named by `Instruction::tail` follow the fixed ones.
#pragma once

#include <cstdint>
#include <string_view>

// clang-format off
#define LUAPP_IR_OPCODES(X)                                                                                  \
    X(move,            pure)              /* r[dst] = a                                                   */ \
    X(new_cell,        raises)            /* r[dst] = a new cell that holds a                             */ \
    X(get_cell,        pure)              /* r[dst] = what cell a holds                                   */ \
    X(set_cell,        pure)              /* cell a now holds b                                           */ \
    X(closure,         calls_lua)         /* r[dst] = closure of the chunk's function `index`             */ \
    X(new_table,       calls_lua)         /* r[dst] = empty table for the function's constructor `index`  */ \
    X(data_table,      calls_lua)         /* r[dst] = fresh deep copy of the chunk's data table `index`   */ \
    X(init_field,      raises)            /* raw a[b] = c, in a constructor                               */ \
    X(init_list,       raises)            /* raw a[index + i] = r[first + i], i < count, then tail        */ \
    X(get_index,       calls_lua)         /* r[dst] = a[b]                                                */ \
    X(set_index,       calls_lua)         /* a[b] = c                                                     */ \
    X(method,          calls_lua)         /* r[dst], r[dst + 1] = a[b], a; b is a string constant         */ \
    X(add,             calls_lua)         /* r[dst] = a + b, and so on                                    */ \
    X(subtract,        calls_lua)                                                                            \
    X(multiply,        calls_lua)                                                                            \
    X(modulo,          calls_lua)                                                                            \
    X(power,           calls_lua)                                                                            \
    X(divide,          calls_lua)                                                                            \
    X(floor_divide,    calls_lua)                                                                            \
    X(bit_and,         calls_lua)                                                                            \
    X(bit_or,          calls_lua)                                                                            \
    X(bit_xor,         calls_lua)                                                                            \
    X(shift_left,      calls_lua)                                                                            \
    X(shift_right,     calls_lua)                                                                            \
    X(negate,          calls_lua)         /* r[dst] = -a, and so on                                       */ \
    X(bit_not,         calls_lua)                                                                            \
    X(length,          calls_lua)                                                                            \
    X(logical_not,     pure)                                                                                 \
    X(concat,          calls_lua)         /* r[dst] = r[first] .. ... ; overwrites its `count` operands   */ \
    X(jump,            jumps | stops)     /* goto target                                                  */ \
    X(jump_if,         jumps)             /* if (a is truthy) == sense, goto target                       */ \
    X(jump_if_equal,   jumps | calls_lua) /* if (a == b) == sense, goto target, and so on                 */ \
    X(jump_if_less,    jumps | calls_lua)                                                                    \
    X(jump_if_at_most, jumps | calls_lua)                                                                    \
    X(call,            calls_lua)         /* r[first]... = r[first](`count` arguments, then tail)         */ \
    X(tail_call,       stops | calls_lua) /* return r[first](`count` arguments, then tail)                */ \
    X(return_values,   stops | raises)    /* return `count` values from r[first], then tail               */ \
    X(varargs,         pure)              /* `results` registers from r[dst] = ...; never open            */ \
    X(pack_varargs,    calls_lua)         /* r[dst] = table.pack(...), for named varargs                  */ \
    X(unpack_varargs,  raises)            /* `results` (may be open) from r[dst] = a[1] ... a[a.n], raw   */ \
    X(check_undefined, raises)            /* error unless a is nil: global b is already defined           */ \
    X(for_prepare,     jumps | raises)    /* see `numeric_for`; goto target if the body never runs        */ \
    X(for_next,        jumps)             /* step; goto target, the body, if it runs again                */ \
    X(each_prepare,    calls_lua)         /* see `generic_for`; marks the closing value                   */ \
    X(each_next,       jumps | calls_lua) /* `results` variables = next values; goto target when done     */ \
    X(mark_close,      raises)            /* register a is now to be closed, unless nil or false          */ \
    X(close,           calls_lua)         /* close register a; open results in r[first] survive, by tail  */ \
    X(hook,            calls_lua)         /* line and count hooks; only in `--debug` builds               */
// clang-format on

namespace luapp::ir {

enum class Opcode : std::uint8_t {
#define LUAPP_ENUMERATOR(name, effects) name,
    LUAPP_IR_OPCODES(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
};

namespace effect {

enum Bits : std::uint8_t {
    pure = 0,
    raises = 1,
    /// May collect, and so run finalisers, or call a function. Such an instruction is a safepoint.
    calls_lua = 2 | raises,
    jumps = 4,
    /// Never falls through.
    stops = 8,
};

struct OpcodeInfo {
    std::string_view name;
    int effects;
};

inline constexpr OpcodeInfo table[] = {
#define LUAPP_ROW(name, effects) {#name, effects},
    LUAPP_IR_OPCODES(LUAPP_ROW)
#undef LUAPP_ROW
};

}  // namespace effect

constexpr std::string_view name_of(Opcode op) { return effect::table[static_cast<int>(op)].name; }

constexpr bool has_effect(Opcode op, effect::Bits bits) {
    return (effect::table[static_cast<int>(op)].effects & bits) == bits;
}

constexpr bool is_binary_arithmetic(Opcode op) { return op >= Opcode::add && op <= Opcode::shift_right; }

}  // namespace luapp::ir
