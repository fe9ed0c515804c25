// What the user asks to have gathered.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include <luapp/dialect.hpp>

#include "platform/files.hpp"
#include "platform/target.hpp"
#include "support/text.hpp"

namespace luapp::modules {

enum class Product : std::uint8_t { executable, object, library };
enum class LoadMode : std::uint8_t { automatic, never, always };

struct CSource {
    Path file;
    Words flags{};
};

struct Request {
    Product product = Product::executable;
    const Target* target = &own_target();
    /// Modules, after the script if the product is an executable.
    std::vector<Path> inputs;
    std::vector<Path> include_folders;
    /// Each may end in `@` and the place of the `require` that it is for.
    std::vector<std::string> module_patterns;
    std::vector<std::string> excluded_patterns;
    std::vector<Path> linked_files;
    std::vector<CSource> c_sources;
    Words linker_flags;
    std::vector<Path> embedded_paths;
    std::vector<Path> paths_beside;
    /// The inputs come from a rockspec, which lists all of the rock's modules by name.
    bool is_rock = false;
    std::map<std::string, Path> rock_modules;
    Dialect dialect;
    LoadMode load = LoadMode::automatic;
    bool debug = false;
    bool reloads = false;
    bool link_statically = false;
    bool is_strict = false;
    /// `arg[0]` names the script, and not the executable.
    bool names_script = false;

    bool can_load_shared_objects() const { return !link_statically && !target->is_always_static(); }
};

}  // namespace luapp::modules
