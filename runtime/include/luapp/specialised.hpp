// All that specialised code includes: a function for each operation of `ssa/op.hpp`, under the same name.
#pragma once

#include <luapp/generated.hpp>
#include <luapp/specialised/allocation.hpp>
#include <luapp/specialised/calls.hpp>
#include <luapp/specialised/hidden_integers.hpp>
#include <luapp/specialised/numbers.hpp>
#include <luapp/specialised/tables.hpp>
#include <luapp/specialised/values.hpp>

// Variables are declared at the top and assigned on the paths that need them.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Warray-bounds"
#endif
