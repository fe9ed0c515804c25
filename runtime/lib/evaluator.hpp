// How `load` and `string.dump` reach the evaluator, which most programs do not link. `install_evaluator`
// points `State::evaluator` at one of these.
//
// The library keeps what needs no evaluator: modes, files, readers, literals that were compiled ahead of
// time, the header of a dump, and dumps of compiled functions.
#pragma once

#include <string_view>

#include "core/state.hpp"

namespace luapp::rt {

class Buffer;

/// None of these runs Lua code or collects; each may raise for want of memory. A function that they return is
/// a fresh closure whose upvalues are nil, as from `new_blank_closure`: the library sets the first.
struct Evaluator {
    /// The main function of `source`, or the whole message of its syntax error as a string. A zero follows
    /// the source, and a file's byte order mark and `#` line are gone from it.
    Value (*compile)(State& state, std::string_view source, String* chunk_name);
    /// Appends all that `undump` needs, the chunk's name included, for a Lua function whose pool has no
    /// image. The same function gives the same bytes. `strip` leaves out names and lines, and makes the chunk
    /// "=?".
    void (*dump)(State& state, Function* function, bool strip, Buffer& output);
    /// The function again. The library has checked that `bytes` are what `dump` wrote in this same build.
    Function* (*undump)(State& state, std::string_view bytes);
};

}  // namespace luapp::rt
