// The standard library, listed once. The runtime fills its tables from these rows, and the compiler takes all
// that it knows of the library from them.
//
// X(name, home, key, versions, results, effect, intrinsic)
//   name       the `Builtin`, and what defines it in the library's file: see `Definition`
//   home, key  the table that holds it, and its key there
//   versions   the rule of `Dialect` that says whether it exists
//   results, effect, intrinsic   see `compiler/library/members.hpp`
//
// The runtime watches the place of each member whose intrinsic is not `none`, and keeps a bit that says
// whether it is still there. That slows stores under its key, in any table.
#pragma once

// clang-format off
#define LUAPP_LIBRARY_TABLES(X)                                                                              \
    X(package,   globals, "package",   always, is(table), none, none)                                        \
    X(coroutine, globals, "coroutine", always, is(table), none, none)                                        \
    X(table,     globals, "table",     always, is(table), none, watched)                                     \
    X(io,        globals, "io",        always, is(table), none, none)                                        \
    X(os,        globals, "os",        always, is(table), none, none)                                        \
    X(string,    globals, "string",    always, is(table), none, watched)                                     \
    X(math,      globals, "math",      always, is(table), none, watched)                                     \
    X(utf8,      globals, "utf8",      has_lua53_functions, is(table), none, none)                           \
    X(debug,     globals, "debug",     always, is(table), none, none)                                        \
    X(bit32,     globals, "bit32",     has_bit32, is(table), none, watched)

#define LUAPP_BASE_LIBRARY(X)                                                                                \
    X(base_globals, globals, "_G", always, is(table), none, none)                                            \
    X(base_version, globals, "_VERSION", always, is(string), none, none)                                     \
    X(base_assert, globals, "assert", always, computed, assert_true, assert_true)                            \
    X(base_collectgarbage, globals, "collectgarbage", always, gives(number | boolean | string), none, none)  \
    X(base_dofile, globals, "dofile", always, computed, run_text, none)                                      \
    X(base_error, globals, "error", always, gives(), none, watched)                                          \
    X(base_getmetatable, globals, "getmetatable", always, computed, getmetatable, getmetatable)              \
    X(base_ipairs, globals, "ipairs", always, computed, ipairs, ipairs)                                      \
    X(base_load, globals, "load", always, computed, load, none)                                              \
    X(base_loadfile, globals, "loadfile", always, computed, run_text, none)                                  \
    X(base_next, globals, "next", always, computed, next, watched)                                           \
    X(base_pairs, globals, "pairs", always, computed, pairs, pairs)                                          \
    X(base_pcall, globals, "pcall", always, computed, pcall, watched)                                        \
    X(base_print, globals, "print", always, gives(), none, none)                                             \
    X(base_rawequal, globals, "rawequal", always, gives(boolean), none, rawequal)                            \
    X(base_rawget, globals, "rawget", always, computed, rawget, rawget)                                      \
    X(base_rawlen, globals, "rawlen", has_lua52_functions, gives(integer), none, rawlen)                     \
    X(base_rawset, globals, "rawset", always, computed, rawset, rawset)                                      \
    X(base_select, globals, "select", always, computed, select, select)                                      \
    X(base_setmetatable, globals, "setmetatable", always, computed, setmetatable, setmetatable)              \
    X(base_tonumber, globals, "tonumber", always, gives(number | nil), none, tonumber)                       \
    X(base_tostring, globals, "tostring", always, gives(string), none, tostring)                             \
    X(base_type, globals, "type", always, gives(string), none, type)                                         \
    X(base_warn, globals, "warn", has_warnings, gives(), none, none)                                         \
    X(base_xpcall, globals, "xpcall", always, computed, xpcall, none)

#define LUAPP_PACKAGE_LIBRARY(X)                                                                             \
    X(package_config,     package, "config",     always, is(string),                        none,    none)   \
    X(package_cpath,      package, "cpath",      always, is(string),                        none,    none)   \
    X(package_loaded,     package, "loaded",     always, is(table),                         none,    none)   \
    X(package_loadlib,    package, "loadlib",    always, computed,                          escape,  none)   \
    X(package_path,       package, "path",       always, is(string),                        none,    none)   \
    X(package_preload,    package, "preload",    always, is(table),                         none,    none)   \
    X(package_searchers,  package, "searchers",  has_lua52_functions, is(table),                         none,    none) \
    X(package_searchpath, package, "searchpath", has_some_lua52_functions, gives(string | nil, string | nil), none,    none) \
    X(package_require,    globals, "require",    always, computed,                          require, none)

#define LUAPP_COROUTINE_LIBRARY(X)                                                                           \
    X(coroutine_close, coroutine, "close", has_closing_values, gives(boolean), none, none)                   \
    X(coroutine_create, coroutine, "create", always, computed, start_coroutine, none)                        \
    X(coroutine_isyieldable, coroutine, "isyieldable", has_some_lua53_functions, gives(boolean), none, none) \
    X(coroutine_resume, coroutine, "resume", always, computed, resume, none)                                 \
    X(coroutine_running, coroutine, "running", always, gives(thread, boolean), none, none)                   \
    X(coroutine_status, coroutine, "status", always, gives(string), none, none)                              \
    X(coroutine_wrap, coroutine, "wrap", always, computed, wrap, none)                                       \
    X(coroutine_yield, coroutine, "yield", always, computed, yield, none)

#define LUAPP_TABLE_LIBRARY(X)                                                                               \
    X(table_concat, table, "concat", always, gives(string), none,   watched)                                 \
    X(table_create, table, "create", has_table_create, computed, pack, none)                                 \
    X(table_insert, table, "insert", always, computed,      insert, insert)                                  \
    X(table_move,   table, "move",   has_some_lua53_functions, computed,      move,   none)                  \
    X(table_pack,   table, "pack",   has_lua52_functions, computed,      pack,   none)                       \
    X(table_remove, table, "remove", always, computed,      remove, remove)                                  \
    X(table_sort,   table, "sort",   always, computed,      sort,   watched)                                 \
    X(table_unpack, table, "unpack", has_lua52_functions, computed,      unpack, unpack)

#define LUAPP_IO_LIBRARY(X)                                                                                  \
    X(io_close,   io, "close",   always, gives_status,                      none,         none)              \
    X(io_flush,   io, "flush",   always, gives_file,                        none,         none)              \
    X(io_input,   io, "input",   always, gives_file,                        none,         none)              \
    X(io_lines,   io, "lines",   always, computed,                          iterate_text, none)              \
    X(io_open,    io, "open",    always, gives_file,                        none,         none)              \
    X(io_output,  io, "output",  always, gives_file,                        none,         none)              \
    X(io_popen,   io, "popen",   always, gives_file,                        none,         none)              \
    X(io_read,    io, "read",    always, gives_many(string | number | nil), none,         none)              \
    X(io_stderr,  io, "stderr",  always, is(full_userdata),                 none,         none)              \
    X(io_stdin,   io, "stdin",   always, is(full_userdata),                 none,         none)              \
    X(io_stdout,  io, "stdout",  always, is(full_userdata),                 none,         none)              \
    X(io_tmpfile, io, "tmpfile", always, gives_file,                        none,         none)              \
    X(io_type,    io, "type",    always, gives(string | nil),               none,         none)              \
    X(io_write,   io, "write",   always, gives_file,                        none,         none)

#define LUAPP_FILE_METHODS(X)                                                                                \
    X(file_close,   file_methods, "close",   always, gives_status,                      none,         none)  \
    X(file_flush,   file_methods, "flush",   always, gives_file,                        none,         none)  \
    X(file_lines,   file_methods, "lines",   always, computed,                          iterate_text, none)  \
    X(file_read,    file_methods, "read",    always, gives_many(string | number | nil), none,         none)  \
    X(file_seek,    file_methods, "seek",    always, gives(integer | nil),              none,         none)  \
    X(file_setvbuf, file_methods, "setvbuf", always, gives_status,                      none,         none)  \
    X(file_write,   file_methods, "write",   always, gives_file,                        none,         none)

#define LUAPP_OS_LIBRARY(X)                                                                                  \
    X(os_clock,     os, "clock",     always, gives(real),         none,   none)                              \
    X(os_date,      os, "date",      always, computed,            escape, none)                              \
    X(os_difftime,  os, "difftime",  always, gives(real),         none,   none)                              \
    X(os_execute,   os, "execute",   always, gives_status,        none,   none)                              \
    X(os_exit,      os, "exit",      always, gives(),             none,   none)                              \
    X(os_getenv,    os, "getenv",    always, gives(string | nil), none,   none)                              \
    X(os_remove,    os, "remove",    always, gives_status,        none,   none)                              \
    X(os_rename,    os, "rename",    always, gives_status,        none,   none)                              \
    X(os_setlocale, os, "setlocale", always, gives(string | nil), none,   none)                              \
    X(os_time,      os, "time",      always, gives(integer),      none,   none)                              \
    X(os_tmpname,   os, "tmpname",   always, gives(string),       none,   none)

#define LUAPP_STRING_LIBRARY(X)                                                                              \
    X(string_byte,     string, "byte",     always, gives_many(integer | nil),   none,         byte)          \
    X(string_char,     string, "char",     always, gives(string),               none,         character)     \
    X(string_dump,     string, "dump",     always, gives(string),               none,         none)          \
    X(string_find,     string, "find",     always, gives_found,                 none,         watched)       \
    X(string_format,   string, "format",   always, gives(string),               none,         watched)       \
    X(string_gmatch,   string, "gmatch",   always, computed,                    iterate_text, watched)       \
    X(string_gsub,     string, "gsub",     always, computed,                    gsub,         watched)       \
    X(string_len,      string, "len",      always, gives(integer),              none,         len)           \
    X(string_lower,    string, "lower",    always, gives(string),               none,         watched)       \
    X(string_match,    string, "match",    always, gives_captures,              none,         watched)       \
    X(string_pack,     string, "pack",     has_lua53_functions, gives(string),               none,         none) \
    X(string_packsize, string, "packsize", has_lua53_functions, gives(integer),              none,         none) \
    X(string_rep,      string, "rep",      always, gives(string),               none,         watched)       \
    X(string_reverse,  string, "reverse",  always, gives(string),               none,         none)          \
    X(string_sub,      string, "sub",      always, gives(string),               none,         sub)           \
    X(string_unpack,   string, "unpack",   has_lua53_functions, gives_many(number | string), none,         none) \
    X(string_upper,    string, "upper",    always, gives(string),               none,         watched)

#define LUAPP_MATH_LIBRARY(X)                                                                                \
    X(math_abs,        math, "abs",        always, computed,                    like_arguments, abs)         \
    X(math_acos,       math, "acos",       always, gives(real),                 none,           none)        \
    X(math_asin,       math, "asin",       always, gives(real),                 none,           none)        \
    X(math_atan,       math, "atan",       always, gives(real),                 none,           none)        \
    X(math_atan2,      math, "atan2",      has_deprecated_math, gives(real),    none,           none)        \
    X(math_ceil,       math, "ceil",       always, gives(integer),              none,           ceil)        \
    X(math_cos,        math, "cos",        always, gives(real),                 none,           cos)         \
    X(math_cosh,       math, "cosh",       has_deprecated_math, gives(real),    none,           none)        \
    X(math_deg,        math, "deg",        always, gives(real),                 none,           none)        \
    X(math_exp,        math, "exp",        always, gives(real),                 none,           exp)         \
    X(math_floor,      math, "floor",      always, gives(integer),              none,           floor)       \
    X(math_fmod,       math, "fmod",       always, computed,                    like_arguments, watched)     \
    X(math_frexp,      math, "frexp",      always, gives(real, integer),        none,           none)        \
    X(math_huge,       math, "huge",       always, equals(rt::math_huge),       none,           watched)     \
    X(math_ldexp,      math, "ldexp",      always, gives(real),                 none,           none)        \
    X(math_log,        math, "log",        always, gives(real),                 none,           log)         \
    X(math_log10,      math, "log10",      has_deprecated_math, gives(real),    none,           none)        \
    X(math_max,        math, "max",        always, computed,                    like_arguments, max)         \
    X(math_maxinteger, math, "maxinteger", has_lua53_functions, equals(rt::math_maxinteger), none,           watched) \
    X(math_min,        math, "min",        always, computed,                    like_arguments, min)         \
    X(math_mininteger, math, "mininteger", has_lua53_functions, equals(rt::math_mininteger), none,           watched) \
    X(math_modf,       math, "modf",       always, gives(number, real),         none,           none)        \
    X(math_pi,         math, "pi",         always, equals(rt::math_pi),         none,           watched)     \
    X(math_pow,        math, "pow",        has_deprecated_math, gives(real),    none,           none)        \
    X(math_rad,        math, "rad",        always, gives(real),                 none,           none)        \
    X(math_random,     math, "random",     always, computed,                    random,         random)      \
    X(math_randomseed, math, "randomseed", always, gives(integer, integer),     none,           none)        \
    X(math_sin,        math, "sin",        always, gives(real),                 none,           sin)         \
    X(math_sinh,       math, "sinh",       has_deprecated_math, gives(real),    none,           none)        \
    X(math_sqrt,       math, "sqrt",       always, gives(real),                 none,           sqrt)        \
    X(math_tan,        math, "tan",        always, gives(real),                 none,           none)        \
    X(math_tanh,       math, "tanh",       has_deprecated_math, gives(real),    none,           none)        \
    X(math_tointeger,  math, "tointeger",  has_lua53_functions, gives(integer | nil),        none,           tointeger) \
    X(math_type,       math, "type",       has_lua53_functions, gives(string | nil),         none,           number_type) \
    X(math_ult,        math, "ult",        has_lua53_functions, gives(boolean),              none,           none)

#define LUAPP_UTF8_LIBRARY(X)                                                                                \
    X(utf8_char,        utf8, "char",        has_lua53_functions, gives(string),             none,   none)   \
    X(utf8_charpattern, utf8, "charpattern", has_lua53_functions, is(string),                none,   none)   \
    X(utf8_codepoint,   utf8, "codepoint",   has_lua53_functions, gives_many(integer | nil), none,   none)   \
    X(utf8_codes,       utf8, "codes",       has_lua53_functions, computed,                  escape, none)   \
    X(utf8_len,         utf8, "len",         has_lua53_functions, gives_many(integer | nil), none,   none)   \
    X(utf8_offset,      utf8, "offset",      has_lua53_functions, gives_many(integer | nil), none,   none)

#define LUAPP_DEBUG_LIBRARY(X)                                                                               \
    X(debug_debug,          debug, "debug",          always, computed,       run_text,       none)           \
    X(debug_gethook,        debug, "gethook",        always, computed,       escape,         none)           \
    X(debug_getinfo,        debug, "getinfo",        always, computed,       escape,         none)           \
    X(debug_getlocal,       debug, "getlocal",       always, computed,       escape,         none)           \
    X(debug_getmetatable,   debug, "getmetatable",   always, computed,       getmetatable,   none)           \
    X(debug_getregistry,    debug, "getregistry",    always, computed,       escape,         none)           \
    X(debug_getupvalue,     debug, "getupvalue",     always, computed,       escape,         none)           \
    X(debug_getuservalue,   debug, "getuservalue",   has_lua52_functions, computed,       escape,         none) \
    X(debug_setcstacklimit, debug, "setcstacklimit", has_stack_limit_setter, gives(integer), none, none)     \
    X(debug_sethook,        debug, "sethook",        always, computed,       escape,         none)           \
    X(debug_setlocal,       debug, "setlocal",       always, computed,       escape,         none)           \
    X(debug_setmetatable,   debug, "setmetatable",   always, computed,       setmetatable,   none)           \
    X(debug_setupvalue,     debug, "setupvalue",     always, computed,       share_upvalues, none)           \
    X(debug_setuservalue,   debug, "setuservalue",   has_lua52_functions, computed,       escape,         none) \
    X(debug_traceback,      debug, "traceback",      always, gives(string),  none,           none)           \
    X(debug_upvalueid,      debug, "upvalueid",      has_some_lua52_functions, computed,       share_upvalues, none) \
    X(debug_upvaluejoin,    debug, "upvaluejoin",    has_some_lua52_functions, computed,       share_upvalues, none)

#define LUAPP_BIT32_LIBRARY(X)                                                                               \
    X(bit32_arshift, bit32, "arshift", has_bit32, gives(integer), none, shift_right_signed)                  \
    X(bit32_band,    bit32, "band",    has_bit32, gives(integer), none, bit_and)                             \
    X(bit32_bnot,    bit32, "bnot",    has_bit32, gives(integer), none, bit_not)                             \
    X(bit32_bor,     bit32, "bor",     has_bit32, gives(integer), none, bit_or)                              \
    X(bit32_btest,   bit32, "btest",   has_bit32, gives(boolean), none, none)                                \
    X(bit32_bxor,    bit32, "bxor",    has_bit32, gives(integer), none, bit_xor)                             \
    X(bit32_extract, bit32, "extract", has_bit32, gives(integer), none, none)                                \
    X(bit32_lrotate, bit32, "lrotate", has_bit32, gives(integer), none, rotate_left)                         \
    X(bit32_lshift,  bit32, "lshift",  has_bit32, gives(integer), none, shift_left)                          \
    X(bit32_replace, bit32, "replace", has_bit32, gives(integer), none, none)                                \
    X(bit32_rrotate, bit32, "rrotate", has_bit32, gives(integer), none, rotate_right)                        \
    X(bit32_rshift,  bit32, "rshift",  has_bit32, gives(integer), none, shift_right)

// What only the classic versions have.
#define LUAPP_CLASSIC_TABLES(X)                                                                              \
    X(bit, globals, "bit", has_luajit_libraries, is(table), none, watched)                                   \
    X(jit, globals, "jit", has_luajit_libraries, is(table), none, none)

#define LUAPP_CLASSIC_BASE_LIBRARY(X)                                                                        \
    X(base_gcinfo,     globals, "gcinfo",     has_lua51_functions, gives(integer), none, none)               \
    X(base_getfenv,    globals, "getfenv",    has_function_environments, computed, getfenv, none)            \
    X(base_loadstring, globals, "loadstring", is_classic, computed, load, none)                              \
    X(base_newproxy,   globals, "newproxy",   has_lua51_functions, gives(full_userdata), none, none)         \
    X(base_setfenv,    globals, "setfenv",    has_function_environments, computed, setfenv, none)            \
    X(base_unpack,     globals, "unpack",     is_classic, computed, unpack, unpack)

#define LUAPP_CLASSIC_PACKAGE_LIBRARY(X)                                                                     \
    X(package_loaders, package, "loaders", is_classic, is(table), none,   none)                              \
    X(package_seeall,  package, "seeall",  is_classic, computed,  escape, none)                              \
    X(package_module,  globals, "module",  is_classic, computed,  module, none)

#define LUAPP_CLASSIC_TABLE_LIBRARY(X)                                                                       \
    X(table_foreach,  table, "foreach",  has_lua51_functions, computed,       foreach, none)                 \
    X(table_foreachi, table, "foreachi", has_lua51_functions, computed,       foreach, none)                 \
    X(table_getn,     table, "getn",     has_lua51_functions, gives(integer), none,    rawlen)               \
    X(table_maxn,     table, "maxn",     is_classic,          gives(integer), none,    none)                 \
    X(table_setn,     table, "setn",     has_lua50_aliases,   gives(),        none,    none)

#define LUAPP_CLASSIC_STRING_LIBRARY(X)                                                                      \
    X(string_gfind, string, "gfind", has_lua50_aliases, computed, iterate_text, none)

#define LUAPP_CLASSIC_MATH_LIBRARY(X)                                                                        \
    X(math_mod, math, "mod", has_lua50_aliases, computed, like_arguments, none)

#define LUAPP_CLASSIC_DEBUG_LIBRARY(X)                                                                       \
    X(debug_getfenv, debug, "getfenv", has_function_environments, computed, getfenv, none)                   \
    X(debug_setfenv, debug, "setfenv", has_function_environments, computed, setfenv, none)

#define LUAPP_BIT_LIBRARY(X)                                                                                 \
    X(bit_arshift, bit, "arshift", has_luajit_libraries, gives(integer), none, shift_right_signed)           \
    X(bit_band,    bit, "band",    has_luajit_libraries, gives(integer), none, bit_and)                      \
    X(bit_bnot,    bit, "bnot",    has_luajit_libraries, gives(integer), none, bit_not)                      \
    X(bit_bor,     bit, "bor",     has_luajit_libraries, gives(integer), none, bit_or)                       \
    X(bit_bswap,   bit, "bswap",   has_luajit_libraries, gives(integer), none, swap_bytes)                   \
    X(bit_bxor,    bit, "bxor",    has_luajit_libraries, gives(integer), none, bit_xor)                      \
    X(bit_lshift,  bit, "lshift",  has_luajit_libraries, gives(integer), none, shift_left)                   \
    X(bit_rol,     bit, "rol",     has_luajit_libraries, gives(integer), none, rotate_left)                  \
    X(bit_ror,     bit, "ror",     has_luajit_libraries, gives(integer), none, rotate_right)                 \
    X(bit_rshift,  bit, "rshift",  has_luajit_libraries, gives(integer), none, shift_right)                  \
    X(bit_tobit,   bit, "tobit",   has_luajit_libraries, gives(integer), none, tobit)                        \
    X(bit_tohex,   bit, "tohex",   has_luajit_libraries, gives(string),  none, none)

#define LUAPP_JIT_LIBRARY(X)                                                                                 \
    X(jit_arch,        jit, "arch",        has_luajit_libraries, is(string),             none, none)         \
    X(jit_attach,      jit, "attach",      has_luajit_libraries, gives(),                none, none)         \
    X(jit_flush,       jit, "flush",       has_luajit_libraries, gives(),                none, none)         \
    X(jit_off,         jit, "off",         has_luajit_libraries, gives(),                none, none)         \
    X(jit_on,          jit, "on",          has_luajit_libraries, gives(),                none, none)         \
    X(jit_opt,         jit, "opt",         has_luajit_libraries, is(table),              none, none)         \
    X(jit_os,          jit, "os",          has_luajit_libraries, is(string),             none, none)         \
    X(jit_security,    jit, "security",    has_luajit_libraries, gives(integer),         none, none)         \
    X(jit_status,      jit, "status",      has_luajit_libraries, gives(false_value),     none, none)         \
    X(jit_version,     jit, "version",     has_luajit_libraries, is(string),             none, none)         \
    X(jit_version_num, jit, "version_num", has_luajit_libraries, is(integer),            none, none)

// Of LuaJIT: the loaders that `package.preload` starts with.
#define LUAPP_PRELOADED_MODULES(X)                                                                           \
    X(preload_buffer, package_preload, "string.buffer", has_luajit_libraries, computed, escape, none)        \
    X(preload_clear,  package_preload, "table.clear",   has_luajit_libraries, computed, escape, none)        \
    X(preload_new,    package_preload, "table.new",     has_luajit_libraries, computed, escape, none)

#define LUAPP_CLASSIC_MEMBERS(X)                                                                             \
    LUAPP_CLASSIC_TABLES(X) LUAPP_CLASSIC_BASE_LIBRARY(X) LUAPP_CLASSIC_PACKAGE_LIBRARY(X)                   \
    LUAPP_CLASSIC_TABLE_LIBRARY(X) LUAPP_CLASSIC_STRING_LIBRARY(X) LUAPP_CLASSIC_MATH_LIBRARY(X)             \
    LUAPP_CLASSIC_DEBUG_LIBRARY(X) LUAPP_BIT_LIBRARY(X) LUAPP_JIT_LIBRARY(X) LUAPP_PRELOADED_MODULES(X)

// The members of all versions for which the classic ones have definitions of their own.
#define LUAPP_REDEFINED_MEMBERS(X)                                                                           \
    X(base_assert,) X(base_collectgarbage,) X(base_ipairs,) X(base_load,) X(base_loadfile,) X(base_pairs,)   \
    X(base_print,) X(base_tonumber,) X(base_tostring,) X(base_xpcall,) X(package_config,) X(package_cpath,)  \
    X(package_path,) X(coroutine_create,) X(coroutine_running,) X(coroutine_wrap,) X(coroutine_yield,)       \
    X(table_insert,) X(table_remove,) X(table_unpack,) X(string_format,) X(math_atan,) X(math_atan2,)        \
    X(math_ceil,) X(math_deg,) X(math_floor,) X(math_fmod,) X(math_log,) X(math_max,) X(math_min,)           \
    X(math_modf,) X(math_rad,) X(math_random,) X(math_randomseed,)

// What a program gets hold of in other ways.
#define LUAPP_UNLISTED_MEMBERS(X)                                                                            \
    X(globals,           none,             "",        always, is(table),      none,        none)             \
    X(file_methods,      none,             "",        always, is(table),      none,        none)             \
    X(string_metatable,  none,             "",        always, is(table),      none,        none)             \
    X(string_methods,    string_metatable, "__index", always, is(table),      none,        watched)          \
    X(string_arithmetic, none,             "",        always, gives(number),  none,        none)             \
    X(ipairs_iterator,   none,             "",        always, computed,       ipairs_step, ipairs_step)      \
    X(text_iterator,     none,             "",        always, gives_captures, none,        none)             \
    X(coroutine_wrapper, none,             "",        always, computed,       wrapped,     none)

#define LUAPP_STANDARD_LIBRARY(X)                                                                            \
    LUAPP_UNLISTED_MEMBERS(X) LUAPP_LIBRARY_TABLES(X) LUAPP_BASE_LIBRARY(X)                                  \
    LUAPP_PACKAGE_LIBRARY(X) LUAPP_COROUTINE_LIBRARY(X) LUAPP_TABLE_LIBRARY(X)                               \
    LUAPP_IO_LIBRARY(X) LUAPP_FILE_METHODS(X) LUAPP_OS_LIBRARY(X)                                            \
    LUAPP_STRING_LIBRARY(X) LUAPP_MATH_LIBRARY(X) LUAPP_UTF8_LIBRARY(X)                                      \
    LUAPP_DEBUG_LIBRARY(X) LUAPP_BIT32_LIBRARY(X) LUAPP_CLASSIC_MEMBERS(X)
// clang-format on
