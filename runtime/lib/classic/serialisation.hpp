// Values as bytes, in the format of LuaJIT's `string.buffer`. Nothing here runs Lua code or collects.
#pragma once

#include "lib/buffer.hpp"

namespace luapp::rt::classic {

/// Keys and metatables that are written as their numbers. Each table is null, or maps them to those and back.
struct Dictionaries {
    Table* strings = nullptr;
    Table* metatables = nullptr;
};

void encode(State& state, Value value, const Dictionaries& dictionaries, Buffer& output);
/// Takes one value off `bytes`.
Value decode(State& state, std::string_view& bytes, const Dictionaries& dictionaries);

}  // namespace luapp::rt::classic
