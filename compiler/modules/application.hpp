// Everything that goes into one executable, object or library.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ir/program.hpp"
#include "platform/files.hpp"

namespace luapp::modules {

/// A chunk under a name that `require` is given, or under its text if `load` is given that.
struct NamedChunk {
    std::string name;
    std::string path;
    /// None if it has a syntax error.
    std::optional<ir::ModuleId> module;
    /// What follows the chunk's name in Lua's message.
    std::string syntax_error;
};

struct DataFile {
    std::string path;
    std::string contents;
};

struct SharedModule {
    std::string name;
    Path file;
};

struct Application {
    ir::Program program;
    /// The text of each module of the program.
    std::vector<std::string> sources;

    std::optional<NamedChunk> script;
    std::vector<NamedChunk> modules;
    std::vector<NamedChunk> literals;
    std::vector<DataFile> data_files;

    /// The `luaopen_*` functions of the linked files.
    std::set<std::string> open_functions;
    std::vector<SharedModule> shared_modules;
    bool loads_shared_objects = false;
    bool has_evaluator = false;

    /// What was read, and the folders in which a new file would matter.
    std::set<Path> input_files;
    std::set<Path> input_folders;

    bool has_c_api() const { return loads_shared_objects || !open_functions.empty(); }
};

}  // namespace luapp::modules
