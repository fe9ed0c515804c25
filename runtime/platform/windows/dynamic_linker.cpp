// A module's DLL asks for Lua's functions from a DLL of a fixed name, so it could not use those of this
// program.
#include "platform/dynamic_linker.hpp"

namespace luapp::rt {

void* open_shared_object(const char* /*path*/, SymbolScope /*scope*/) { return nullptr; }

void* find_shared_symbol(void* /*shared_object*/, const char* /*name*/) { return nullptr; }

const char* dynamic_linker_error() { return "on Windows a C module must be linked into the program"; }

void close_shared_object(void* /*shared_object*/) {}

}  // namespace luapp::rt
