// The commonest operations again, with their operands packed into one word. That halves their generic code.
#pragma once

#include <luapp/operations.hpp>

namespace luapp::rt {

/// Two registers, and a third register or a constant: see each step. The first two are doubled, which is as
/// far as an address falls short of scaling them.
enum class Operands : std::uint32_t {};
inline constexpr std::size_t operand_limit = 1 << 7;
inline constexpr std::size_t last_operand_limit = 1 << 16;
#define LUAPP_OPERANDS(x, y, z) Operands((x) << 1 | (y) << 9 | (z##U) << 16)

/// `enter`, for a function with this many parameters and no varargs. The frame comes last, so that the other
/// arguments stay in their registers.
template <std::size_t parameter_count>
std::uint32_t enter_fixed(Caller caller, Function* self, Value* arguments, std::size_t count, Frame& frame);
inline constexpr std::size_t most_fixed_parameters = 5;

/// What the number of an object stands for. A `cell` is an upvalue's, and its value goes through `r[x]`.
enum class From : std::uint8_t { reg, upvalue, cell };

// r[x] = y[the string z]. A method also sets r[x + 1] to the object.
template <From from>
void read_field(Frame& frame, const Site& site, Operands operands);
template <From from>
void read_global(Frame& frame, const Site& site, Operands operands);
template <From from>
void read_method(Frame& frame, const Site& site, Operands operands);

/// r[x] = r[y][r[z]]
void read_index(Frame& frame, const Site& site, Operands operands);
/// r[x] = r[y][z]
void read_element(Frame& frame, const Site& site, Operands operands);

// r[x][the string z] = r[y]
void write_field(Frame& frame, const Site& site, Operands operands);
void fill_field(Frame& frame, const Site& site, Operands operands);
/// r[x][r[z]] = r[y]
void write_index(Frame& frame, const Site& site, Operands operands);

// `call` from r[x], with y arguments, for z results.
void call(Frame& frame, const Site& site, Operands operands);
/// For a z of zero or one.
template <std::uint32_t wanted>
void call_for(Frame& frame, const Site& site, Operands operands);
/// For a callee that is probably `type`, `pairs` or `ipairs`, and a y of one.
void call_builtin(Frame& frame, const Site& site, Operands operands);

/// `begin_round`, and `each_next` from r[x] with y variables.
bool each_round(Frame& frame, const Site& site, Operands operands);

}  // namespace luapp::rt
