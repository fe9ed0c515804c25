// The C++ types of specialised code's values, and the conversions between them.
#pragma once

#include <string>

#include "ssa/graph.hpp"

namespace luapp::emit {

/// A C++ expression, and what is known about its Lua value.
struct Typed {
    std::string text;
    ssa::Rep rep;
    ir::TypeSet types;
};

std::string_view type_name(ssa::Rep rep);
std::string convert(const Typed& value, ssa::Rep wanted);
/// The simplest test that tells `among` from the value's other types.
std::string type_test(const Typed& value, ir::TypeSet among);

}  // namespace luapp::emit
