// The static description of a compiled module, and its instance in a state. Descriptions refer to text by
// offsets into `ModuleImage::text`, as pointers would each cost a relocation at start-up.
#pragma once

#include <luapp/objects.hpp>
#include <luapp/program.hpp>

namespace luapp::rt {

struct Context;

/// How a site names a value: this letter, the name, and a zero.
enum class NameKind : char {
    none = '-',
    local = 'l',
    upvalue = 'u',
    global = 'g',
    field = 'f',
    method = 'm',
    constant = 'c',
    for_iterator = 'i',
};

/// A place where code enters the runtime.
struct Site {
    std::uint32_t line;
    /// The names of the operands in a row, ended by an empty one. Offset zero holds no names.
    std::uint32_t names;
    /// Registers below this are roots.
    std::uint16_t live;
    /// What the instruction calls when it calls anything; `Event::call` for a call.
    Event event;
    bool is_specialised;
};

/// A site of specialised code, whose frame may hold the registers of inlined functions as well, and holds
/// only the registers that it must.
struct SpecialisedSite : Site {
    /// The numbers of the registers that are stored beside those below `live`, a byte each.
    std::uint32_t stored;
    std::uint8_t stored_count;
    /// The first register of an inlined function, else zero. Its closure comes before, and before that its
    /// varargs.
    std::uint8_t base;
    std::uint8_t vararg_count;
    /// The function here is making a tail call, and so does not show once its callee runs.
    bool is_tail_call : 1;
    /// Of an exit: see `tick`.
    bool owes_tick : 1;
    /// Where generic code goes on: at this instruction or, for an inlined call, after it.
    std::uint32_t resume;
    /// For an inlined call, where its results go and how many, as in `call`.
    std::uint16_t destination;
    std::uint16_t wanted;
    /// How many sites before this one that of the inlined call stands, or zero.
    std::uint16_t distance_to_call;

    const SpecialisedSite* inlined_at() const {
        return distance_to_call != 0 ? this - distance_to_call : nullptr;
    }
};

/// How an exit of specialised code passes a register: as a `Value`, or as what a value of one type holds. A
/// table may be null.
enum class Passed : char {
    value = 'v',
    integer = 'i',
    real = 'd',
    boolean = 'b',
    string = 's',
    table = 't',
    function = 'f',
    cell = 'c',
    // These take no argument. A byte follows: the register of the frame that holds the value, or which of the
    // exit's earlier values it is.
    in_frame = '@',
    repeated = '=',
};

/// Where a new closure gets an upvalue from.
struct Capture {
    /// An `environment` is an upvalue that holds the environment of Lua 5.1, and that no program can see.
    enum class Source : std::uint8_t { reg, upvalue, environment, itself };
    /// Specialised code relies on the value of one that is `known`.
    enum class Holding : std::uint8_t { copied, known, in_cell };

    Source source;
    Holding holding;
    std::uint16_t index;
    std::uint32_t name;
};

/// Locals and active lines; only `--debug` builds have them.
struct DebugInfo;

struct Prototype {
    Entry entry;
    /// Differs from `entry` when there is specialised code, and can take over from it: see `enter`.
    Entry generic;
    const Capture* captures;
    std::uint32_t first_line;
    std::uint32_t last_line;
    std::uint16_t parameter_count;
    std::uint16_t register_count;
    std::uint8_t upvalue_count;
    bool is_vararg;
    const DebugInfo* debug;
};

struct TextRange {
    std::uint32_t offset;
    std::uint32_t size;
};

struct ModuleImage {
    const char* text;
    /// The strings fill the first constants of the pool.
    List<TextRange> strings;
    /// For each shape in turn, its size and then the numbers of its keys. Shapes follow the strings.
    List<std::uint32_t> shapes;
    /// The last constants, which start as null and hold `LookupCache`s.
    std::uint32_t cache_count;
    /// The main function comes first.
    List<const Prototype*> prototypes;
};

union PoolConstant {
    String* string;
    const Shape* shape;
};

/// A module's constants in one state. They follow.
struct Pool {
    Context* context;
    const char* text;
    /// As given to `load`: `@` and a path, `=` and a name, or source text.
    String* chunk_name;
    /// Null for code that is loaded at run time.
    const ModuleImage* image;
    /// For code that is loaded at run time, the object whose release frees it.
    Object* owner;
    /// Of compiled code that came from a stripped dump, and so hides its lines and names.
    bool is_stripped = false;

    LUAPP_INLINE PoolConstant* constants() { return reinterpret_cast<PoolConstant*>(this + 1); }
    LUAPP_INLINE String* string(std::size_t index) { return constants()[index].string; }
    LUAPP_INLINE const Shape* shape(std::size_t index) { return constants()[index].shape; }
};

/// A data table is written as `table`, its shape's constant, the sizes of its list and of its other fields,
/// each field's key and value, and the list. Sizes and numbers of constants take four bytes and numbers
/// eight, least significant first; a string is its size and its bytes.
enum class DataTag : std::uint8_t { nil_value, false_value, true_value, integer, real, string, table };

}  // namespace luapp::rt
