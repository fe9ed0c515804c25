// The instructions that have a short form in generic code: see <luapp/steps.hpp>.
#pragma once

#include <optional>
#include <string>

#include "emit/constants.hpp"

namespace luapp::emit {

struct Step {
    std::string name;
    std::string operands;
};

/// `cell` is null, or a `get_cell` that `feeds` the instruction.
std::optional<Step> step_for(const ir::Function& function, const ir::Instruction& instruction,
                             const ir::Instruction* cell, const Constants& constants, const Dialect& dialect);
/// Whether a step could do both at once.
bool feeds(const ir::Instruction& cell, const ir::Instruction& next);
bool reads_global(const ir::Instruction& instruction);

}  // namespace luapp::emit
