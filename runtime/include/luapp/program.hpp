// What the compiler's output tells the runtime about a whole program or library.
#pragma once

#include <cstddef>

#include <luapp/dialect.hpp>
#include <luapp/version.hpp>

struct lua_State;

namespace luapp::rt {

struct ModuleImage;
struct State;

/// Bytes in static storage. Generated code avoids the standard library's views, which are slow to compile.
struct Text {
    const char* data;
    std::size_t size;
};

template <typename Item>
struct List {
    const Item* items = nullptr;
    std::size_t size = 0;

    const Item* begin() const { return items; }
    const Item* end() const { return items + size; }
};

struct BundledModule {
    /// What `require` is given; for a literal, the text that `load` is given.
    Text name;
    /// The file that it was compiled from, as messages show it; empty for a literal.
    Text path;
    /// Null if the source has a syntax error. Several names may share an image.
    const ModuleImage* image;
    /// Without an image, what loading it reports after the chunk's name, as in ":3: unexpected symbol".
    Text syntax_error = {};
};

struct EmbeddedFile {
    /// Without a leading "./".
    Text path;
    Text contents;
};

/// A `luaopen_*` function that is linked in.
struct LinkedModule {
    const char* symbol;
    int (*open)(lua_State*);
};

/// A C module that the build found as a shared object. `require` tries it when `package.cpath` has none.
struct SharedModule {
    const char* name;
    const char* path;
};

/// Gives a state an optional part of the runtime. Naming one is what links its archive.
using Extension = void (*)(State&);
void install_evaluator(State& state);
void install_c_api(State& state);
/// Part of `install_c_api`.
void install_dynamic_linker(State& state);

/// What one run of the compiler produced.
struct Bundle {
    Dialect dialect;
    /// Built with `--debug`.
    bool debug = false;
    List<BundledModule> modules;
    List<BundledModule> literals;
    List<EmbeddedFile> files;
    List<LinkedModule> linked_modules;
    List<SharedModule> shared_modules;
    List<Extension> extensions;
    const char* runtime_version = &LUAPP_RUNTIME_VERSION_SYMBOL;
};

/// The `main` of an executable: runs `script` as `lua script.lua` would, and returns the exit status.
int run_script(const Bundle& bundle, const BundledModule& script, int argc, char** argv);

}  // namespace luapp::rt
