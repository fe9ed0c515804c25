// What the compiler knows of the standard library: the rows of <luapp/standard_library.hpp>, as data.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <luapp/builtins.hpp>
#include <luapp/dialect.hpp>

#include "ir/types.hpp"

namespace luapp::library {

/// What a member is, or what it likely returns.
struct Results {
    enum class Form : std::uint8_t {
        /// It is no function, and has the first type.
        value,
        fixed,
        /// The last type repeats.
        open,
        /// Its `Effect` says.
        computed,
    };

    Form form;
    std::array<ir::TypeSet, 3> types{};
    /// The number that it is.
    std::optional<rt::Value> constant{};
};

/// What a function does with its arguments. Most are named after a function that does it.
enum class Effect : std::uint8_t {
    /// It neither keeps nor calls them.
    none,
    /// Anything may happen to them, and anything come back.
    escape,
    /// The same, and it loads text that the build may not have seen.
    run_text,
    /// The same, and it needs closures to share the variables that they capture.
    share_upvalues,
    assert_true,
    foreach,
    getfenv,
    getmetatable,
    gsub,
    insert,
    ipairs,
    ipairs_step,
    iterate_text,
    like_arguments,
    load,
    module,
    move,
    next,
    pack,
    pairs,
    pcall,
    random,
    rawget,
    rawset,
    remove,
    require,
    resume,
    select,
    setfenv,
    setmetatable,
    sort,
    start_coroutine,
    unpack,
    wrap,
    wrapped,
    xpcall,
    yield,
};

/// How specialised code treats a member.
enum class Intrinsic : std::uint8_t {
    /// As any other field.
    none,
    /// It is found by one bit, and called as usual. The rest are found so too, and then expanded in place.
    watched,
    abs,
    assert_true,
    byte,
    ceil,
    character,
    cos,
    exp,
    floor,
    getmetatable,
    insert,
    ipairs,
    ipairs_step,
    len,
    log,
    max,
    min,
    number_type,
    pairs,
    random,
    rawequal,
    rawget,
    rawlen,
    rawset,
    remove,
    select,
    setmetatable,
    sin,
    sqrt,
    sub,
    tointeger,
    tonumber,
    tostring,
    type,
    unpack,
    // Of `bit` and `bit32`.
    tobit,
    bit_and,
    bit_not,
    bit_or,
    bit_xor,
    rotate_left,
    rotate_right,
    shift_left,
    shift_right,
    shift_right_signed,
    swap_bytes,
};

struct Member {
    rt::Builtin builtin;
    /// As C++ spells the enumerator.
    std::string_view name;
    rt::Builtin home;
    std::string_view key;
    bool (Dialect::*rule)() const;
    Results results;
    Effect effect;
    Intrinsic intrinsic;

    bool exists_in(const Dialect& dialect) const { return (dialect.*rule)(); }
    bool is_function() const { return results.form != Results::Form::value; }
    bool is_watched() const { return intrinsic != Intrinsic::none; }
    bool is_expanded() const { return intrinsic > Intrinsic::watched; }
    bool touches_environments() const {
        return effect == Effect::getfenv || effect == Effect::setfenv || effect == Effect::module;
    }
    /// Whether closures must share the variables that they capture, for its sake.
    bool shares_upvalues() const { return effect == Effect::share_upvalues || touches_environments(); }
    bool loads_text() const { return effect == Effect::load || effect == Effect::run_text; }
};

/// Of every version. Each comes after the table that holds it.
std::span<const Member> members();

/// Not for `Builtin::none`.
const Member& member(rt::Builtin builtin);

/// Null if that version lacks it.
const Member* find_member(rt::Builtin home, std::string_view key, const Dialect& dialect);
/// As in "string.rep".
std::string full_name(const Member& member);
/// Whether `require` has it from the start.
bool is_library(std::string_view name, const Dialect& dialect);
/// Whether `require` needs no file for it, though it is no global.
bool is_preloaded(std::string_view name, const Dialect& dialect);
/// Whether its definition in that dialect is one of `runtime/lib/classic`.
bool has_classic_definition(rt::Builtin builtin, const Dialect& dialect);
/// Whether some version of Lua has it, so that a program would not make it up.
bool belongs_to_other_lua(rt::Builtin home, std::string_view key);
/// The version that is most likely meant, of those that have it.
std::optional<Version> version_with(rt::Builtin home, std::string_view key);
/// What later versions use in place of an old name. Empty if nothing.
std::string_view successor_of(rt::Builtin home, std::string_view key);

}  // namespace luapp::library
