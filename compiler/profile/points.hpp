// What is noted in a function, and how a profile knows the function again.
#pragma once

#include <vector>

#include "ir/program.hpp"
#include "ir/registers.hpp"
#include "profile/profile.hpp"

namespace luapp::profile {

/// For each function of the module.
std::vector<FunctionKey> keys_of(const ir::Module& module);

/// In the order in which they are passed.
std::vector<Point> points_of(const ir::Function& function);
/// The registers of its `result` points.
ir::RegisterRange observed_results(const ir::Instruction& instruction);

inline bool is_constructor(const ir::Instruction& instruction) {
    return instruction.op == ir::Opcode::new_table || instruction.op == ir::Opcode::data_table;
}

inline Point point_at(Point::Kind kind, ir::Pc pc, std::size_t index = 0) {
    return {kind, static_cast<std::uint16_t>(index), static_cast<std::uint32_t>(pc)};
}

}  // namespace luapp::profile
