// The parts of the standard library that specialised code may assume, as long as the program has not replaced
// them. The runtime watches the places where they live and keeps a bit for each.
#pragma once

#include <cstdint>

// X(enumerator, the builtin table that holds it, its key there)
// clang-format off
#define LUAPP_BUILTINS(X)                                                                                    \
    X(math, globals, "math") X(string, globals, "string") X(table, globals, "table")                         \
    X(string_methods, string_metatable, "__index")                                                           \
    X(assert_true, globals, "assert") X(error, globals, "error") X(getmetatable, globals, "getmetatable")    \
    X(ipairs, globals, "ipairs") X(next, globals, "next") X(pairs, globals, "pairs")                         \
    X(pcall, globals, "pcall") X(rawequal, globals, "rawequal") X(rawget, globals, "rawget")                 \
    X(rawlen, globals, "rawlen") X(rawset, globals, "rawset") X(select, globals, "select")                   \
    X(setmetatable, globals, "setmetatable") X(tonumber, globals, "tonumber")                                \
    X(tostring, globals, "tostring") X(type, globals, "type")                                                \
    X(abs, math, "abs") X(ceil, math, "ceil") X(cos, math, "cos") X(exp, math, "exp")                        \
    X(floor, math, "floor") X(fmod, math, "fmod") X(huge, math, "huge") X(log, math, "log")                  \
    X(max, math, "max") X(maxinteger, math, "maxinteger") X(min, math, "min")                                \
    X(mininteger, math, "mininteger") X(pi, math, "pi") X(sin, math, "sin") X(sqrt, math, "sqrt")            \
    X(tointeger, math, "tointeger") X(number_type, math, "type")                                             \
    X(byte, string, "byte") X(character, string, "char") X(find, string, "find")                             \
    X(format, string, "format") X(gmatch, string, "gmatch") X(gsub, string, "gsub") X(len, string, "len")    \
    X(lower, string, "lower") X(match, string, "match") X(rep, string, "rep") X(sub, string, "sub")          \
    X(upper, string, "upper")                                                                                \
    X(concat, table, "concat") X(insert, table, "insert") X(remove, table, "remove")                         \
    X(sort, table, "sort") X(unpack, table, "unpack")
// clang-format on

namespace luapp::rt {

enum class Builtin : std::uint8_t {
    none,
    // These three have no key of their own, and cannot be replaced.
    globals,
    string_metatable,
    ipairs_iterator,
#define LUAPP_ENUMERATOR(name, home, key) name,
    LUAPP_BUILTINS(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
        end,
};

inline constexpr unsigned builtin_count = static_cast<unsigned>(Builtin::end);

using BuiltinSet = std::uint64_t;
static_assert(builtin_count <= 64);

constexpr BuiltinSet set_of(Builtin builtin) { return BuiltinSet{1} << static_cast<unsigned>(builtin); }

struct BuiltinPlace {
    Builtin builtin;
    Builtin home;
    const char* key;
};

inline constexpr BuiltinPlace builtin_places[] = {
#define LUAPP_PLACE(name, home, key) {Builtin::name, Builtin::home, key},
    LUAPP_BUILTINS(LUAPP_PLACE)
#undef LUAPP_PLACE
};

}  // namespace luapp::rt
