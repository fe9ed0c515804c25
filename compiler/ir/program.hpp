// Everything that is compiled together.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <luapp/dialect.hpp>

#include "ir/function.hpp"

namespace luapp::ir {

enum class ModuleId : std::uint32_t {};

struct Module {
    enum class Role : std::uint8_t {
        /// The script that an executable runs.
        script,
        required,
        /// Named by its path, as for `dofile`.
        file,
        /// A string literal given to `load`.
        literal,
    };

    Role role = Role::script;
    /// What `require` is given; for a literal, its text.
    std::string name;
    /// As error messages show it; empty for a literal.
    std::string path;
    /// What `#line` directives name, so that a debugger finds the file; empty for a literal.
    std::string source_file;
    Chunk chunk;
};

struct Program {
    Dialect dialect;
    /// Without a script, the program is a library: a host may call anything in it with any arguments.
    std::vector<Module> modules;
    /// Required by name, but found neither as Lua nor as C.
    std::vector<std::string> missing_modules{};
    /// Likely to come from `package.preload`, so that a file of the same name never runs.
    std::vector<std::string> preloaded_modules{};

    bool seems_preloaded(const std::string& name) const {
        return std::ranges::find(preloaded_modules, name) != preloaded_modules.end();
    }
    const Module& at(ModuleId id) const { return modules[index_of(id)]; }
};

}  // namespace luapp::ir
