// Writing UTF-8.
#pragma once

#include "lib/buffer.hpp"

namespace luapp::rt {

/// `code` has at most 31 bits.
void append_utf8(Buffer& output, std::uint32_t code);

}  // namespace luapp::rt
