// Ties generated code to the runtime that it was generated for.
#pragma once

/// Every bundle refers to this symbol and only this version of the runtime defines it, so that the linker
/// refuses an object built for another one, and says why.
#define LUAPP_RUNTIME_VERSION_SYMBOL this_object_needs_the_runtime_of_luapp_0_1_0

extern "C" const char LUAPP_RUNTIME_VERSION_SYMBOL;
