// From source text to records. This side of the evaluator knows nothing of a state, and may throw.
#pragma once

#include <string>
#include <string_view>

#include <luapp/dialect.hpp>

namespace luapp::eval {

/// The records of all functions of a chunk. Throws `syntax::Error`.
std::string encode(std::string_view source, const Dialect& dialect);

}  // namespace luapp::eval
