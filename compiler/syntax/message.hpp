// A string literal as a template argument, so that a grammar rule can carry its error message.
#pragma once

#include <algorithm>
#include <cstddef>

namespace luapp::syntax {

template <std::size_t size>
struct Message {
    constexpr Message(const char (&literal)[size]) { std::copy_n(literal, size, text); }

    char text[size];
};

}  // namespace luapp::syntax
