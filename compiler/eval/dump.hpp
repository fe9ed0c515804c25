// `string.dump` of a loaded function, and the way back.
#pragma once

#include <string_view>

#include "core/state.hpp"
#include "lib/buffer.hpp"

namespace luapp::eval {

void dump(rt::State& state, rt::Function* function, bool strip, rt::Buffer& output);
rt::Function* undump(rt::State& state, std::string_view bytes);

}  // namespace luapp::eval
