// The API for C++ programs that host compiled Lua. It is described in docs/embedding.md; nothing in
// `luapp::detail` belongs to it.
#pragma once

#include <luapp/host/callable.hpp>
#include <luapp/host/class.hpp>
#include <luapp/host/containers.hpp>
#include <luapp/host/convert.hpp>
#include <luapp/host/error.hpp>
#include <luapp/host/operations.hpp>
#include <luapp/host/pointers.hpp>
#include <luapp/host/state.hpp>
#include <luapp/host/value.hpp>
