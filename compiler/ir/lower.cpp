// From source text to IR. The code of each function is made in lower_statements.cpp and what it calls.
#include "ir/lower.hpp"

#include "ir/lowering.hpp"
#include "syntax/parser.hpp"

namespace luapp::ir {
namespace {

Upvalue describe(const ChunkLowering& unit, const syntax::Variable& variable) {
    Upvalue upvalue;
    upvalue.name = variable.name;
    upvalue.in_cell = unit.in_cell(variable);
    upvalue.is_environment = variable.is_environment();
    if (variable.is_assigned) return upvalue;
    upvalue.known_constant = variable.initial_constant;
    if (variable.initial_function) upvalue.known_function = FunctionId{variable.initial_function->id};
    return upvalue;
}

Function outline(const ChunkLowering& unit, const syntax::Function& source) {
    Function function;
    function.name = source.name;
    function.first_line = source.first_line;
    function.last_line = source.last_line;
    function.parameter_count = static_cast<std::uint16_t>(source.parameters.size());
    function.is_vararg = source.is_vararg;
    for (const syntax::VariableUse& use : source.upvalues)
        function.upvalues.push_back(describe(unit, *use.variable));
    return function;
}

}  // namespace

ChunkLowering::ChunkLowering(const syntax::Tree& tree, const LoweringOptions& chosen)
    : options(chosen), registers(tree.variables.size()) {
    chunk.functions.reserve(tree.functions.size());
    for (const syntax::Function& function : tree.functions)
        chunk.functions.push_back(outline(*this, function));
}

Chunk compile_chunk(std::string_view source, const LoweringOptions& options) {
    const bool has_setfenv = options.dialect.has_function_environments() && options.hides_upvalues();
    const syntax::Tree tree =
        syntax::parse(source, options.dialect,
                      has_setfenv ? syntax::Environments::everywhere : syntax::Environments::where_used);
    ChunkLowering unit(tree, options);
    lower_function(unit, tree.functions.front());
    return std::move(unit.chunk);
}

}  // namespace luapp::ir
