// How specialised code refers to the rest of the program.
#pragma once

#include <compare>
#include <string>
#include <vector>

#include "ir/program.hpp"

namespace luapp::ssa {

struct FunctionRef {
    ir::ModuleId module{};
    ir::FunctionId function{};

    auto operator<=>(const FunctionRef&) const = default;
};

inline const ir::Function& function_at(const ir::Program& program, FunctionRef ref) {
    return program.at(ref.module).chunk.at(ref.function);
}

/// For messages.
inline std::string name_of(const ir::Program& program, FunctionRef ref) {
    const ir::Function& function = function_at(program, ref);
    return !function.name.empty() ? function.name
                                  : "the function of line " + std::to_string(function.first_line);
}

/// The short string keys that have slots in a table, in order.
using Shape = std::vector<std::string>;

/// Where generic code takes over.
struct ResumePoint {
    ir::Pc pc{};
    /// Within the `each_next` there, once its iterator has returned.
    bool is_after_iterator = false;

    auto operator<=>(const ResumePoint&) const = default;

    /// As `Resumption` and `SpecialisedSite::resume` carry it.
    std::size_t code() const { return 2 * ir::index_of(pc) + (is_after_iterator ? 1 : 0); }
};

}  // namespace luapp::ssa
