// Reads a chunk for what it needs and does, following constants, the library and local functions as far as
// that is cheap. It decides the tests that it can, such as one of `_VERSION`.
#pragma once

#include "survey/findings.hpp"
#include "survey/scratch_lua.hpp"

#include <map>

namespace luapp::survey {

/// What is known once every chunk has been read.
struct WholeProgram {
    Stores stores;
    /// Code that the build has not seen may set any global.
    bool has_unseen_code = false;
    /// For the names of which that is clear, whether `require` succeeds.
    std::map<std::string, bool> modules_that_load;
};

struct Surroundings {
    /// What the chunk gets as `...`; empty if that is unknown.
    std::string module_name{};
    std::string path{};
    /// That of the main script, if there is one.
    std::string script_path{};
    /// It may be given other globals.
    bool has_own_environment = false;
    /// Null until it is known.
    const WholeProgram* program = nullptr;
};

/// The chunk was lowered without `all_upvalues_in_cells`, which hides aliases.
Findings survey_chunk(const ir::Chunk& chunk, const Surroundings& surroundings, ScratchLua& lua);

/// The findings may be of another lowering of the same source.
void apply_outlooks(const Findings& findings, ir::Chunk& chunk);

}  // namespace luapp::survey
