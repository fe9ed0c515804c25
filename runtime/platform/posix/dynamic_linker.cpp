#include "platform/dynamic_linker.hpp"

#include <dlfcn.h>

namespace luapp::rt {

void* open_shared_object(const char* path, SymbolScope scope) {
    return dlopen(path, RTLD_NOW | (scope == SymbolScope::global ? RTLD_GLOBAL : RTLD_LOCAL));
}

void* find_shared_symbol(void* shared_object, const char* name) { return dlsym(shared_object, name); }

const char* dynamic_linker_error() {
    const char* message = dlerror();
    return message != nullptr ? message : "symbol has no address";
}

void close_shared_object(void* shared_object) { dlclose(shared_object); }

}  // namespace luapp::rt
