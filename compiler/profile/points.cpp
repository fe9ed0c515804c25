#include "profile/points.hpp"

#include "platform/path.hpp"
#include "support/digest.hpp"

namespace luapp::profile {

namespace {

using ir::index_of;
using ir::Opcode;

/// A script is the same wherever it is built from.
std::string identity_of(const ir::Module& module) {
    const bool has_name =
        module.role == ir::Module::Role::required || module.role == ir::Module::Role::literal;
    return has_name ? module.name : Path{module.path}.filename().string();
}

/// Constants count by their types alone, and the numbers of other functions and of data tables not at all.
Digest digest_of(const ir::Function& function) {
    Digest digest;
    digest.add(function.name).add(function.parameter_count).add(function.is_vararg);
    for (const ir::Instruction& i : function.code) {
        digest.add(index_of(i.op))
            .add(index_of(i.tail))
            .add(i.sense)
            .add(index_of(i.dst))
            .add(index_of(i.first));
        digest.add(i.count).add(i.results).add(index_of(i.target));
        for (const ir::Operand operand : {i.a, i.b, i.c}) {
            const bool is_constant = operand.kind == ir::Operand::Kind::constant;
            digest.add(index_of(operand.kind))
                .add(is_constant ? ir::type_of(function.constants[operand.index]).bits() : operand.index);
        }
        for (const ir::ValueName& name : i.names) {
            if (name.kind != ir::ValueName::Kind::local && name.kind != ir::ValueName::Kind::constant)
                digest.add(name.text);
        }
    }
    return digest;
}

}  // namespace

std::vector<FunctionKey> keys_of(const ir::Module& module) {
    constexpr std::size_t key_size = 12;
    std::vector<FunctionKey> keys;
    std::map<std::string, std::size_t> twins;
    for (const ir::Function& function : module.chunk.functions) {
        Digest digest = digest_of(function).add(identity_of(module));
        digest.add(twins[digest.hex()]++);
        keys.push_back(fmt::format("{:016x}", digest.folded()).substr(0, key_size));
    }
    return keys;
}

ir::RegisterRange observed_results(const ir::Instruction& i) {
    if (i.op == Opcode::each_next) return {i.first + ir::generic_for::variables, i.results};
    if (i.op == Opcode::call || i.op == Opcode::varargs) return written_by(i, ir::Edge::next);
    const bool is_open = i.op == Opcode::get_index || i.op == Opcode::method || i.op == Opcode::get_cell ||
                         ir::is_binary_arithmetic(i.op);
    return {i.dst, is_open || is_constructor(i) ? 1U : 0U};
}

std::vector<Point> points_of(const ir::Function& function) {
    using enum Point::Kind;
    std::vector<Point> points{point_at(entry, ir::Pc{0})};
    for (std::size_t index = 0; index < function.parameter_count; ++index)
        points.push_back(point_at(parameter, ir::Pc{0}, index));
    for (ir::Pc pc{0}; index_of(pc) < function.code.size(); pc = pc + 1) {
        const ir::Instruction& instruction = function.at(pc);
        const bool is_tested = ir::is_test(instruction.op) || instruction.op == Opcode::for_next;
        // A call that wants no result, or all, still has a count.
        const bool is_only_counted =
            has_effect(instruction.op, ir::effect::invokes) && observed_results(instruction).count == 0;
        if (is_tested || is_only_counted) points.push_back(point_at(test, pc));
        if (is_tested) points.push_back(point_at(pass, pc));
        for (std::size_t index = 0; index < observed_results(instruction).count; ++index)
            points.push_back(point_at(result, pc, index));
    }
    return points;
}

}  // namespace luapp::profile
