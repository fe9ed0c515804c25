// What a chunk asks for beyond itself: modules, text to load, and parts of the runtime that cost something.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "ir/function.hpp"
#include "modules/name_pattern.hpp"

namespace luapp::modules {

/// Stands for the old value in an assignment to a search path, as it stands for the default in `LUA_PATH`.
inline constexpr std::string_view inherited_path = ";;";

struct Reference {
    enum class Kind : std::uint8_t {
        /// `require` of the text.
        module,
        /// The program itself puts the text into `package.preload` or `package.loaded`.
        provided_module,
        /// An assignment of the text to `package.path`.
        lua_path,
        c_path,
        /// `load` of exactly this text.
        literal,
        /// A use of `load` or its like that cannot be followed; the text is the function's name.
        evaluator,
        /// `package.loadlib`.
        c_api,
        /// A `debug` function that shows which closures share a variable.
        upvalue_identity,
    };

    enum class Likelihood : std::uint8_t {
        /// One of the values that a computed text may have.
        guessed,
        possible,
        /// It happens, and unprotected, whenever the chunk runs.
        certain,
    };

    Kind kind;
    NamePattern text;
    std::uint32_t line;
    Likelihood likelihood;

    bool operator==(const Reference&) const = default;
};

/// In the order of the source, after the modules that it certainly provides. The chunk was lowered without
/// `all_upvalues_in_cells`, which hides aliases.
std::vector<Reference> find_references(const ir::Chunk& chunk);

}  // namespace luapp::modules
