// What the command line asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <luapp/dialect.hpp>

#include "platform/files.hpp"

namespace luapp::driver {

enum class Command : std::uint8_t { build, run, emit, check };
enum class Product : std::uint8_t { executable, object, library };
enum class LoadMode : std::uint8_t { automatic, never, always };
enum class Stage : std::uint8_t { ast, ir, ssa };

struct Options {
    Command command = Command::build;
    Product product = Product::executable;
    /// Modules, after the script if the product is an executable; or the files to check.
    std::vector<Path> inputs;
    std::vector<std::string> script_arguments;

    Path output;
    Path depfile;
    /// What an object's symbols are named after.
    std::string bundle_name;

    std::vector<Path> include_folders;
    std::vector<std::string> module_patterns;
    std::vector<Path> linked_files;
    std::vector<Path> embedded_paths;

    Dialect dialect;
    LoadMode load = LoadMode::automatic;
    bool debug = false;
    bool unoptimised = false;
    bool link_statically = false;

    std::optional<Stage> dump;
    bool explain = false;
    /// Files of each tier that `emit` writes, for build systems that must know their names beforehand.
    std::optional<unsigned> unit_count;

    std::string cxx;
    Path runtime_prefix;
    unsigned jobs = 1;
    bool verbose = false;

    bool is_quiet() const { return command == Command::run && !verbose; }
    bool specialises() const { return !debug && !unoptimised; }
};

}  // namespace luapp::driver
