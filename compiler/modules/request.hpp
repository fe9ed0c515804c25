// What the user asks to have gathered.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <luapp/dialect.hpp>

#include "platform/files.hpp"

namespace luapp::modules {

enum class Product : std::uint8_t { executable, object, library };
enum class LoadMode : std::uint8_t { automatic, never, always };

struct Request {
    Product product = Product::executable;
    /// Modules, after the script if the product is an executable.
    std::vector<Path> inputs;

    std::vector<Path> include_folders;
    std::vector<std::string> module_patterns;
    std::vector<Path> linked_files;
    std::vector<Path> embedded_paths;

    Dialect dialect;
    LoadMode load = LoadMode::automatic;
    bool debug = false;
    bool link_statically = false;
};

}  // namespace luapp::modules
