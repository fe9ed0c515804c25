// The IR: each Lua function as a list of instructions over numbered registers.
//
// Registers are allocated as a stack: locals in order of declaration, then temporaries. That makes the roots
// at a safepoint a prefix of the frame (`Instruction::live`), and gives generic code, specialised code and
// the evaluator one picture of a running function.
//
// Loops are contiguous and tested at the top, numeric `for` aside: only a loop or a `goto` jumps backwards.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include <luapp/dialect.hpp>

#include "ir/opcode.hpp"

namespace luapp::ir {

enum class Register : std::uint16_t {};
/// Position in `Function::code`.
enum class Pc : std::uint32_t {};
/// Position in `Chunk::functions`.
enum class FunctionId : std::uint32_t {};
/// Position in `Chunk::data_tables`.
enum class DataTableId : std::uint32_t {};

template <typename Id>
requires std::is_enum_v<Id>
constexpr std::size_t index_of(Id id) { return static_cast<std::size_t>(id); }

constexpr Register operator+(Register base, std::size_t offset) {
    return static_cast<Register>(index_of(base) + offset);
}
constexpr Pc operator+(Pc base, std::size_t offset) { return static_cast<Pc>(index_of(base) + offset); }

using Nil = std::monostate;
using Constant = std::variant<Nil, bool, std::int64_t, double, std::string>;

/// An upvalue can be an operand because what a closure holds never changes: a variable that is assigned
/// lives in a cell, and the closure holds the cell.
struct Operand {
    enum class Kind : std::uint8_t { none, reg, constant, upvalue };

    Kind kind = Kind::none;
    std::uint32_t index = 0;

    bool operator==(const Operand&) const = default;
};

/// Values that follow the fixed ones of a list.
enum class Tail : std::uint8_t {
    none,
    /// The open results of the preceding instruction, whose first register is the one after the fixed
    /// values. Only `close` may stand between the two.
    results,
    varargs,
};

/// As `Instruction::results`: keep every result, for the `Tail::results` that follows.
inline constexpr std::uint16_t open_results = 0xFFFF;

/// How an error message or a traceback describes a value, as in "local 'x'".
struct ValueName {
    enum class Kind : std::uint8_t { none, local, upvalue, global, field, method, constant, for_iterator };

    Kind kind = Kind::none;
    std::string text;
};

/// Whether it seems to be where the globals are. A program may have an `_ENV` of its own, in any version.
inline bool names_environment(const ValueName& name) {
    return name.text == Dialect{}.environment_name() ||
           name.text == Dialect{Version::lua51, {}}.environment_name();
}

/// A guess about a conditional jump, as for a test of the version of Lua.
enum class Outlook : std::uint8_t { open, always_jumps, never_jumps };

struct Instruction {
    Opcode op{};
    Tail tail = Tail::none;
    bool sense = true;
    Outlook outlook = Outlook::open;
    Register dst{};
    Register first{};
    std::uint16_t count = 0;
    std::uint16_t results = 0;
    /// Registers below this hold valid values while the instruction runs: the locals in scope and the
    /// pending temporaries. For a call it is `first`, as the callee keeps its own arguments alive; for
    /// `concat` and `closure` it covers the operands. Set on every instruction.
    std::uint16_t live = 0;
    Operand a{}, b{}, c{};
    std::uint32_t index = 0;
    Pc target{};
    std::uint32_t line = 0;
    /// For the operands in order (the callee of a call, each piece of a `concat`); may be shorter.
    std::vector<ValueName> names{};
};

/// Offsets from `Instruction::first` in a numeric `for`: `for_prepare`, the body, `for_next`. The first three
/// hold the start, the limit and the step on entry and are the loop's own afterwards; both instructions set
/// the variable.
namespace numeric_for {
inline constexpr std::size_t counter = 0, limit = 1, step = 2, variable = 3;
}

/// Offsets from `Instruction::first` in a generic `for`: `each_prepare`, `each_next`, the body, a jump back
/// to `each_next`, and `close` of the closing value on every way out. `each_prepare` sets the cursor, which
/// lets a traversal by `next` go on without looking its key up.
namespace generic_for {
inline constexpr std::size_t iterator = 0, state = 1, control = 2, closing = 3, cursor = 4, variables = 5;
}

/// What a table constructor will put into its table.
struct Constructor {
    /// Keys that are string constants, in source order, without repeats; `x = nil` counts.
    std::vector<std::string> field_names;
    /// Positional items, without a final call or `...`.
    std::uint32_t list_size = 0;
    std::uint32_t other_keys = 0;
};

/// A large constructor made of constants, kept as data so that build time stays linear.
struct DataTable {
    using Item = std::variant<Constant, DataTableId>;
    struct Field {
        Constant key;
        Item value;
    };

    std::vector<Item> list;
    /// Stored in order, before the list. No key is nil, NaN or an integer that the list covers.
    std::vector<Field> fields;
};

struct Upvalue {
    std::string name;
    /// The register or upvalue of the enclosing function that `closure` copies. For a `local function` that
    /// names itself and needs no cell it is the instruction's own `dst`, which stands for the new closure.
    /// None for the `_ENV` of a main function.
    Operand source;
    bool in_cell = false;
    /// It is the variable that the main function is given.
    bool is_environment = false;
    // Set when the variable is never assigned, and starts as a `function` expression or as a constant. In a
    // cell, it can still be changed by the debug library.
    std::optional<FunctionId> known_function;
    std::optional<Constant> known_constant;
};

/// A named register, for `debug.getlocal` and for comments in the output.
struct Local {
    std::string name;
    Register reg{};
    Pc from{}, to{};
    bool in_cell = false;
};

struct Function {
    /// As written, such as `Account:deposit`; empty when the source gives none.
    std::string name;
    std::uint32_t first_line = 0, last_line = 0;
    /// Parameters arrive in the first registers.
    std::uint16_t parameter_count = 0;
    std::uint16_t register_count = 0;
    bool is_vararg = false;
    /// Ends in an instruction that stops.
    std::vector<Instruction> code;
    std::vector<Constant> constants;
    std::vector<Constructor> constructors;
    /// In the order in which Lua numbers them.
    std::vector<Upvalue> upvalues;
    std::vector<Local> locals;

    const Instruction& at(Pc pc) const { return code[index_of(pc)]; }
};

/// One source file or loaded string.
struct Chunk {
    /// The main function comes first, and every function before those nested in it.
    std::vector<Function> functions;
    std::vector<DataTable> data_tables;

    const Function& at(FunctionId id) const { return functions[index_of(id)]; }
};

inline constexpr FunctionId main_function{0};

}  // namespace luapp::ir
