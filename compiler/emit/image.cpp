#include "emit/image.hpp"

#include <fmt/format.h>

#include "ir/registers.hpp"

namespace luapp::emit {
namespace {

using fmt::format;
using ir::index_of;

/// For each function, the register that its new closure goes to.
std::vector<ir::Operand> closure_destinations(const ir::Chunk& chunk) {
    std::vector<ir::Operand> destinations(chunk.functions.size());
    for (const ir::Function& function : chunk.functions) {
        for (const ir::Instruction& instruction : function.code) {
            if (instruction.op == ir::Opcode::closure)
                destinations[instruction.index] = ir::operand_of(instruction.dst);
        }
    }
    return destinations;
}

std::string_view source_of(const ir::Upvalue& upvalue, ir::Operand destination, const Dialect& dialect) {
    if (upvalue.is_environment && dialect.has_function_environments()) return "environment";
    if (upvalue.source.kind != ir::Operand::Kind::reg) return "upvalue";
    return upvalue.source == destination ? "itself" : "reg";
}

std::string_view holding_of(const ir::Upvalue& upvalue) {
    if (upvalue.in_cell) return "in_cell";
    return upvalue.known_constant || upvalue.known_function ? "known" : "copied";
}

/// Returns the array's name.
std::string define_captures(Constants& constants, const ir::Function& function, ir::Operand destination,
                            const Dialect& dialect, const std::string& prototype, std::string& out) {
    if (function.upvalues.empty()) return "nullptr";
    out += format("static constexpr Capture {}_captures[] = {{\n", prototype);
    for (const ir::Upvalue& upvalue : function.upvalues) {
        out += format("    {{Capture::Source::{}, Capture::Holding::{}, {}, {}}},\n",
                      source_of(upvalue, destination, dialect), holding_of(upvalue), upvalue.source.index,
                      constants.add_name(upvalue.name));
    }
    out += "};\n";
    return prototype + "_captures";
}

/// Returns the description's address.
std::string define_debug_info(Constants& constants, const ir::Function& function,
                              const std::string& prototype, std::string& out) {
    // Each array ends in a spare item, as C++ has no empty ones.
    out += format("static constexpr LocalInfo {}_locals[] = {{\n", prototype);
    for (const ir::Local& local : function.locals) {
        out += format("    {{{}, {}, {}, {}, {}}},\n", constants.add_name(local.name), index_of(local.from),
                      index_of(local.to), index_of(local.reg), local.in_cell);
    }
    std::set<std::uint32_t> lines;
    for (const ir::Instruction& instruction : function.code) {
        if (instruction.op == ir::Opcode::hook) lines.insert(instruction.line);
    }
    out += format("    {{}},\n}};\nstatic constexpr std::uint32_t {}_lines[] = {{", prototype);
    for (const std::uint32_t line : lines) out += format("{}, ", line);
    out += format("0}};\nstatic constexpr DebugInfo {0}_debug{{{{{0}_locals, {1}}}, {{{0}_lines, {2}}}}};\n",
                  prototype, function.locals.size(), lines.size());
    return '&' + prototype + "_debug";
}

void define_prototype(Emission& emission, ssa::FunctionRef ref, ir::Operand destination, Code& code) {
    const ir::Function& function = function_at(emission.program, ref);
    Constants& constants = emission.constants_of(ref.module);
    const std::string prototype = emission.symbols.prototype(ref);
    const std::string generic = emission.symbols.generic(ref);
    const std::string entry = emission.plan.at(ref).whole ? emission.symbols.entry(ref) : generic;
    code.declarations.insert({declare_prototype(prototype), declare_entry(generic), declare_entry(entry)});

    const std::string captures =
        define_captures(constants, function, destination, emission.program.dialect, prototype, code.text);
    const std::string debug =
        emission.options.debug ? define_debug_info(constants, function, prototype, code.text) : "nullptr";
    code.text +=
        format("const Prototype {}{{\n    {}, {}, {},\n    {}, {}, {}, {}, {}, {}, {}}};\n", prototype, entry,
               generic, captures, function.first_line, function.last_line, function.parameter_count,
               function.register_count, function.upvalues.size(), function.is_vararg, debug);
}

}  // namespace

Code emit_image(Emission& emission, ir::ModuleId module) {
    const std::vector<ir::Operand> destinations = closure_destinations(emission.program.at(module).chunk);
    Code code;
    std::vector<std::string> prototypes;
    for (std::size_t i = 0; i < destinations.size(); ++i) {
        const ssa::FunctionRef function{module, static_cast<ir::FunctionId>(i)};
        define_prototype(emission, function, destinations[i], code);
        prototypes.push_back('&' + emission.symbols.prototype(function));
    }
    code.text += emission.constants_of(module).image(emission.symbols.image(module), prototypes);
    return code;
}

}  // namespace luapp::emit
