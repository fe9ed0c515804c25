// One chunk of the program, while the program is being gathered.
#pragma once

#include <string>
#include <vector>

#include <fmt/format.h>

#include "modules/application.hpp"
#include "survey/survey.hpp"

namespace luapp::modules {

using survey::Reference;

struct SourceUnit {
    /// One of its references, and what answers that.
    struct Link {
        const Reference* reference;
        std::vector<std::size_t> units{};
        /// By a unit, the library, a C module or the program itself.
        bool is_answered = false;
        bool is_excluded = false;
    };

    survey::Surroundings surroundings;
    CompiledChunk chunk{};
    /// As a build reports it.
    std::string syntax_error{};
    /// Of the `load` that a literal is given to.
    std::string literal_place{};
    bool is_of_project = true;
    survey::Findings findings{};
    std::vector<Link> links{};
    /// That it is loaded.
    Need need = Need::ruled_out;

    /// As in "main.lua:3".
    std::string place(std::uint32_t line) const {
        return surroundings.path.empty() ? literal_place : fmt::format("{}:{}", surroundings.path, line);
    }
};

}  // namespace luapp::modules
