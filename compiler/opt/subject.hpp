// What the optimiser works from.
#pragma once

#include "infer/guesses.hpp"

namespace luapp::opt {

using infer::Flow;
using infer::Guess;
using infer::GuessList;
using infer::GuessPool;
using infer::Loop;
using infer::ObjectId;
using infer::Registers;
using ir::TypeSet;
namespace types = ir::types;

/// A program, what is certain about each of its functions, and what is guessed.
struct Subject {
    const ir::Program& program;
    const infer::Flows& flows;
    const infer::Guesses& guesses;
};

}  // namespace luapp::opt
