// From source text to IR.
#pragma once

#include <string_view>

#include <luapp/dialect.hpp>

#include "ir/function.hpp"

namespace luapp::ir {

struct LoweringOptions {
    Dialect dialect;
    /// Put every captured variable in a cell, and know nothing of its value, as `debug.setupvalue`,
    /// `upvalueid`, `upvaluejoin` and `setfenv` need.
    bool all_upvalues_in_cells = false;
    /// Emit `hook` instructions and keep every local in its register. Implies the above.
    bool debug = false;
    /// Keep large constant constructors as data, which spares the C++ compiler.
    bool data_tables = true;

    bool hides_upvalues() const { return all_upvalues_in_cells || debug; }
};

/// Parses, resolves and lowers a chunk. Throws `syntax::Error`.
Chunk compile_chunk(std::string_view source, const LoweringOptions& options);

}  // namespace luapp::ir
