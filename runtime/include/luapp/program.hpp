// What the compiler's output tells the runtime about a whole program or library.
#pragma once

#include <cstddef>
#include <cstdint>

#include <luapp/dialect.hpp>
#include <luapp/platform.hpp>
#include <luapp/version.hpp>

struct lua_State;

namespace luapp::rt {

class Definition;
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

struct BundledChunk {
    /// Null if the source has a syntax error.
    const ModuleImage* image = nullptr;
    /// Without an image, what loading it reports after the chunk's name, as in ":3: unexpected symbol".
    Text syntax_error = {};
};

struct BundledLiteral {
    /// What `load` is given.
    Text text;
    BundledChunk chunk;
};

/// A file of the program's read-only tree.
struct BundledFile {
    enum class Kind : std::uint8_t {
        /// Compiled, and meant for `require`.
        module,
        /// Compiled, and named by its path, as for `dofile`.
        script,
        embedded,
    };

    Kind kind;
    /// As the build spelt it.
    Text path;
    /// From the folder of the executable. Empty for a file of the system.
    Text place;
    BundledChunk chunk;
    /// Of an embedded file; with `--reload`, also what a compiled one was compiled from.
    Text contents;
    /// With `--reload`, where that source lay.
    const char* source_path;
};

/// Lets `require` find a file that the templates of `package.path` may not lead to.
struct BundledName {
    Text name;
    std::uint32_t file;
    /// It is found where the path that the program started with stands in the current one.
    bool is_on_first_path;
    /// It is found when nothing else is.
    bool is_last_resort;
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
/// The messages of the classic versions; and those together with all their libraries.
void install_classic_messages(State& state);
void install_classic_libraries(State& state);
/// Only in WebAssembly.
void install_javascript(State& state);
/// Part of `install_c_api`.
void install_dynamic_linker(State& state);

/// Runs `body`, and drops a C++ exception that leaves it. A program without the C++ library has its own.
bool ends_in_exception(void (*body)(void*), void* data);

/// What one run of the compiler produced.
struct Bundle {
    Dialect dialect;
    /// Built with `--debug`.
    bool debug = false;
    /// Real files lie beside the executable, so chunks are named by their places there.
    bool has_real_places = false;
    /// From the folder of the executable to the place of the script's folder.
    Text home = {};
    List<BundledFile> files;
    List<BundledName> names;
    List<BundledLiteral> literals;
    List<LinkedModule> linked_modules;
    List<SharedModule> shared_modules;
    List<Extension> extensions;
    const char* runtime_version = &LUAPP_RUNTIME_VERSION_SYMBOL;
};

/// Lets `luaL_newstate` find a bundle, for a host that knows only the C API.
struct LinkedBundle {
    const Bundle* bundle;
    LinkedBundle* next = nullptr;

    static inline LinkedBundle* first = nullptr;

    void join_list() {
        LinkedBundle** end = &first;
        while (*end != nullptr) end = &(*end)->next;
        *end = this;
    }
};

#define LUAPP_REGISTER_BUNDLE(bundle)            \
    static LinkedBundle registration{&(bundle)}; \
    LUAPP_AT_START static void register_bundle() { registration.join_list(); }

/// Opens and publishes all that the state's dialect has.
void open_libraries(State& state);
/// The same for some. Each list has the row of a library's table, and then those of its members.
void open_chosen_libraries(State& state, List<List<const Definition*>> libraries);

/// How a script that asks whether it is the main one gets the answer that `lua` gives.
enum class ScriptNaming : std::uint8_t {
    /// It does not ask: `arg[0]` names the executable, and `debug.getinfo` the source.
    apart,
    as_executable,
    as_script,
};

/// The `main` of an executable: runs the bundle's first file as `lua script.lua` would, and returns the exit
/// status.
int run_script(const Bundle& bundle, Extension open, ScriptNaming naming, int argc, char** argv);

}  // namespace luapp::rt
