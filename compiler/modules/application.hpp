// Everything that goes into one executable, object or library, and all that it needs from outside.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include <luapp/program.hpp>

#include "ir/program.hpp"
#include "platform/files.hpp"
#include "survey/findings.hpp"

namespace luapp::modules {

using survey::Need;

struct CompiledChunk {
    /// None if it has a syntax error.
    std::optional<ir::ModuleId> module;
    /// What follows the chunk's name in Lua's message.
    std::string syntax_error;
};

/// See `rt::BundledFile`.
struct TreeFile {
    using Kind = rt::BundledFile::Kind;

    Kind kind;
    Path path;
    bool is_of_project = true;
    /// Why it is there, as in "required at main.lua:3".
    std::string reason{};
    std::set<std::string> module_names{};
    CompiledChunk chunk{};
    std::string contents{};
    Path place{};
    /// It is compiled, and `contents` is its source: see `--reload`.
    bool is_reloaded = false;
};

/// See `rt::BundledName`.
struct ModuleName {
    std::string name;
    std::size_t file;
    bool is_on_first_path;
    bool is_last_resort;
};

struct Literal {
    std::string text;
    CompiledChunk chunk;
};

struct SharedModule {
    std::string name;
    Path file;
    std::string place;
};

struct CObject {
    Path source;
    std::string contents;
};

/// The C code that is linked in.
struct LinkedCode {
    std::vector<Path> files;
    std::vector<CObject> objects;
    std::set<std::string> open_functions;
    std::set<Path> headers;
};

/// A `require` that nothing in the product answers.
struct Gap {
    enum class Kind : std::uint8_t { missing, computed, excluded };

    Kind kind;
    /// With a `*` for each unknown part.
    std::string name;
    /// As in "main.lua:3".
    std::string place;
    Need need;
};

/// A file that is copied to its place beside the executable.
struct FileBeside {
    Path path;
    Path place;
};

struct Application {
    ir::Program program;
    /// The text of each module of the program.
    std::vector<std::string> sources;

    /// If so, it is the first file.
    bool has_script = false;
    rt::ScriptNaming naming = rt::ScriptNaming::apart;
    /// From the folder of the executable to the place of the script's folder.
    Path home;
    std::vector<TreeFile> files;
    std::vector<ModuleName> names;
    std::vector<Literal> literals;
    std::vector<FileBeside> files_beside;

    LinkedCode linked;
    /// The archives of C modules that a static program should link, and does not yet.
    std::vector<Path> wanted_archives;
    std::vector<SharedModule> shared_modules;
    bool loads_shared_objects = false;
    bool has_evaluator = false;
    std::string evaluator_reason;
    /// Every captured variable is a cell, as something may change or compare it.
    bool shares_upvalues = false;
    std::vector<Gap> gaps;

    /// What was read, and the folders in which a new file would matter.
    std::set<Path> input_files;
    std::set<Path> input_folders;

    bool has_c_api() const { return loads_shared_objects || !linked.open_functions.empty(); }
    /// Whether something besides its modules may get hold of a member of the library.
    bool has_other_code() const { return has_evaluator || has_c_api() || shares_upvalues; }
};

}  // namespace luapp::modules
