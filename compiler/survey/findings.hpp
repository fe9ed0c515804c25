// What a chunk asks for beyond itself, and what it does to what it shares with other chunks.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <luapp/builtins.hpp>

#include "ir/function.hpp"
#include "survey/name_pattern.hpp"

namespace luapp::survey {

/// Stands for the old value in an assignment to a search path, as it stands for the default in `LUA_PATH`.
inline constexpr std::string_view inherited_path = ";;";

/// How surely something happens when a chunk runs.
enum class Need : std::uint8_t {
    /// A test that the build can decide keeps it from happening.
    ruled_out,
    /// The program only tries it.
    probe,
    possible,
    certain,
};

struct Reference {
    enum class Kind : std::uint8_t {
        /// `require` of the text.
        module,
        /// The program itself puts the text into `package.preload` or `package.loaded`.
        provided_module,
        /// An assignment of the text to `package.path`.
        lua_path,
        c_path,
        /// `load` of exactly this text.
        literal,
        /// `dofile` or `loadfile` of the text.
        lua_file,
        read_file,
        written_file,
        /// A use of `load` or its like that cannot be followed; the text is the function's name.
        evaluator,
        /// `package.loadlib`.
        c_api,
        /// A way to change upvalues, to compare them, or to copy a function without them.
        upvalue_access,
        /// What only a `--debug` build can do; the text is the function's name.
        debug_only,
        /// It asks `debug.getinfo` where its source is.
        own_source,
        /// It compares that with `arg[0]`.
        source_is_command,
        /// It compares `arg[0]` with the text, which looks like the name of a script.
        command_is_script,
    };

    Kind kind;
    NamePattern text;
    std::uint32_t line;
    Need need;
    /// One of the values that a computed text may have, among others that are unknown.
    bool is_guess = false;
};

/// The use of something that may not exist.
struct Doubt {
    /// The globals or a table of the library. If none, a function of `module` is called.
    rt::Builtin home = rt::Builtin::none;
    std::string module;
    std::string key;
    std::uint32_t line;
    /// Nil is an error there, and is not only passed on.
    bool is_fatal = true;
    /// A test that could not be decided may keep it from running.
    bool is_conditional = false;
};

/// What chunks do that may give a table a key.
struct Stores {
    std::set<std::string> globals;
    /// Under these keys, into tables that may be anyone's. A field of a module that is tested counts too.
    std::set<std::string> fields;
    // These get keys that are computed, or go where they are not followed.
    std::set<rt::Builtin> open_libraries;
    std::set<std::string> open_modules;
    /// These are the `self` of a call.
    std::set<std::string> receivers;
};

/// The table that a module makes and returns.
struct Exports {
    std::set<std::string> keys;
    /// The module's functions may give their `self` other keys.
    bool changes_receivers = false;
};

struct Findings {
    /// In the order of the source, after the modules that it certainly provides.
    std::vector<Reference> references;
    std::vector<Doubt> doubts;
    Stores stores;
    /// None unless all of its keys are known.
    std::optional<Exports> exports;
    /// For each function, for each of its tests in turn.
    std::vector<std::vector<ir::Outlook>> outlooks;
    /// It reads `_VERSION`, or tests a name of another Lua.
    bool minds_versions = false;
    /// Knowing the whole program might change these findings.
    bool depends_on_others = false;
};

}  // namespace luapp::survey
