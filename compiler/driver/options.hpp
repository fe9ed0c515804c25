// What the command line asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "modules/request.hpp"
#include "platform/files.hpp"

namespace luapp::driver {

using modules::LoadMode;
using modules::Product;

enum class Command : std::uint8_t { build, run, emit, check, list, profile };
enum class Stage : std::uint8_t { ast, ir, ssa };

struct Options : modules::Request {
    Command command = Command::build;
    std::vector<std::string> script_arguments;

    Path output;
    Path depfile;
    /// Where `emit` puts the files that go beside the executable.
    Path beside_folder;
    /// What an object's symbols are named after.
    std::string bundle_name;

    bool unoptimised = false;
    bool keep_symbols = false;
    bool instruments = false;
    /// To optimise from.
    Path profile;
    /// `profile` only reads the one that is its input.
    bool reports = false;
    std::optional<Stage> dump;
    bool explain = false;
    bool as_json = false;
    /// Files of each tier that `emit` writes, for build systems that must know their names beforehand.
    std::optional<unsigned> unit_count;

    /// `--target` was given, so `CXX` is not meant.
    bool names_target = false;
    std::string cxx;
    Path runtime_prefix;
    unsigned jobs = 1;
    bool verbose = false;

    bool specialises() const { return !debug && !unoptimised; }
};

}  // namespace luapp::driver
