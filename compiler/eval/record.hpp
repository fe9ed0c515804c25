// A loaded function as flat bytes that hold no pointers. The evaluator runs them in place, and a dump is a
// copy. The records of nested functions follow that of their parent.
#pragma once

#include <cstring>
#include <span>
#include <string_view>
#include <type_traits>

#include <luapp/debug_info.hpp>
#include <luapp/operations.hpp>

#include "ir/opcode.hpp"

namespace luapp::eval {

/// The IR's instructions, and special cases of them.
enum class Action : std::uint8_t {
#define LUAPP_ENUMERATOR(name, ...) name,
    LUAPP_IR_OPCODES(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
    /// `get_cell` and `set_cell` of upvalue `index`.
    get_upvalue,
    set_upvalue,
    /// With a short string as the key.
    get_field,
    set_field,
    field_method,
    /// `get_upvalue`, and then at once the `get_field` that follows.
    get_upvalue_field,
    set_used_index,
    add_as_floats,
    subtract_as_floats,
    multiply_as_floats,
    modulo_as_floats,
    negate_as_floats,
    for_prepare_as_floats,
    /// Of exactly one value.
    return_value,
};

/// The distance in bytes from the first register or, when odd, one more than that from the first constant.
enum class Slot : std::uint32_t {};

constexpr Slot register_slot(std::size_t index) { return static_cast<Slot>(index * sizeof(rt::Value)); }
constexpr Slot constant_slot(std::size_t index) { return static_cast<Slot>(index * sizeof(rt::Value) + 1); }

/// An `ir::Instruction`, ready to run.
struct Step {
    Action action;
    rt::Tail tail;
    bool sense;
    /// A `hook` comes before it. Those stand apart, after all other steps, so that they cost nothing unless a
    /// hook is set.
    bool has_hook;
    std::uint16_t count;
    std::uint16_t results;
    Slot dst, first, a, b, c;
    /// For a jump, the distance to its target in steps; for `closure`, to its function in records; for
    /// `new_table`, the size of the list, with that of the rest in `count`.
    std::int32_t index;
    rt::DebugSite site;
};
static_assert(sizeof(Step) == 48 && std::has_unique_object_representations_v<Step>);

/// The parts follow in the order of these counts.
struct alignas(rt::Value) Header {
    /// A string constant holds a `TextRange`.
    std::uint32_t constants, steps, captures, locals, active_lines;
    /// The text starts with a zero, and ends with the names, which only messages and the debug library need.
    std::uint32_t strings_size, names_size;
    /// At any depth.
    std::uint32_t nested_functions;
    std::uint32_t first_line, last_line;
    std::uint16_t parameter_count, register_count;
    std::uint32_t is_vararg;
};
static_assert(std::has_unique_object_representations_v<Header>);

/// The parts of a record, wherever they are.
struct Record {
    Header header;
    std::span<const rt::Value> constants;
    std::span<const Step> steps;
    std::span<const rt::Capture> captures;
    std::span<const rt::LocalInfo> locals;
    std::span<const std::uint32_t> active_lines;
    std::string_view text;
};

template <typename Item>
std::string_view bytes_of(std::span<const Item> items) {
    return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
}

template <typename Item>
std::string_view bytes_of(const Item& item) {
    return bytes_of(std::span{&item, 1});
}

/// What follows a record whose parts take `size` bytes, so that the next one is aligned.
inline std::string_view padding_after(std::size_t size) {
    static constexpr char zeros[alignof(Header)]{};
    return {zeros, -size % alignof(Header)};
}

/// Takes the first record off `bytes`, which are aligned as a `Header` is.
inline Record take_record(std::string_view& bytes) {
    const std::size_t size_before = bytes.size();
    const auto take = [&]<typename Item>(std::span<const Item>& part, std::size_t count) {
        part = {reinterpret_cast<const Item*>(bytes.data()), count};
        bytes.remove_prefix(part.size_bytes());
    };
    Record record{};
    std::memcpy(&record.header, bytes.data(), sizeof(Header));
    bytes.remove_prefix(sizeof(Header));
    take(record.constants, record.header.constants);
    take(record.steps, record.header.steps);
    take(record.captures, record.header.captures);
    take(record.locals, record.header.locals);
    take(record.active_lines, record.header.active_lines);
    record.text = bytes.substr(0, std::size_t{record.header.strings_size} + record.header.names_size);
    bytes.remove_prefix(record.text.size());
    bytes.remove_prefix(padding_after(size_before - bytes.size()).size());
    return record;
}

}  // namespace luapp::eval
