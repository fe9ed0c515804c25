// The IR as text: `r` marks a register, `^` an upvalue and `@` a position in the code.
#include "ir/printer.hpp"

#include "ir/registers.hpp"
#include "syntax/printer.hpp"

namespace luapp::ir {
namespace {

std::string numbered(const char* prefix, std::size_t number) { return prefix + std::to_string(number); }

std::string text_of(const Function& function, Operand operand) {
    switch (operand.kind) {
        case Operand::Kind::reg: return numbered("r", operand.index);
        case Operand::Kind::constant: return syntax::print(function.constants[operand.index]);
        case Operand::Kind::upvalue: return '^' + function.upvalues[operand.index].name;
        case Operand::Kind::none: break;
    }
    return {};
}

std::string text_of(RegisterRange range) {
    if (range.count == 0) return {};
    const std::string first = numbered("r", index_of(range.first));
    return range.count == 1 ? first : first + numbered("..r", range.end() - 1);
}

std::string index_text(const Instruction& instruction) {
    if (instruction.op == Opcode::closure) return numbered("function ", instruction.index);
    if (instruction.op == Opcode::new_table) return numbered("constructor ", instruction.index);
    if (instruction.op == Opcode::data_table) return numbered("data ", instruction.index);
    return instruction.op == Opcode::init_list ? numbered("at ", instruction.index) : "";
}

std::string tail_text(Tail tail) {
    if (tail == Tail::none) return {};
    return tail == Tail::results ? "results" : "...";
}

std::string results_text(const Instruction& instruction) {
    if (instruction.results == open_results) return "results";
    return text_of(written_by(instruction, instruction.op == Opcode::for_next ? Edge::target : Edge::next));
}

std::string heading(const Chunk& chunk, std::size_t id) {
    const Function& function = chunk.functions[id];
    std::string text = numbered("function ", id) + (function.name.empty() ? "" : ' ' + function.name);
    text += numbered(": parameters ", function.parameter_count) + (function.is_vararg ? "+" : "");
    text += numbered(", registers ", function.register_count) + '\n';
    for (const Upvalue& upvalue : function.upvalues) {
        text += (upvalue.in_cell ? "  cell ^" : "  upvalue ^") + upvalue.name;
        if (upvalue.source.kind != Operand::Kind::none) {
            text += numbered(upvalue.source.kind == Operand::Kind::reg ? " from r" : " from ^",
                             upvalue.source.index);
        }
        text += '\n';
    }
    return text;
}

std::string padded(std::string text, std::size_t width) {
    text.resize(std::max(text.size() + 1, width), ' ');
    return text;
}

std::string listing(const Function& function) {
    constexpr std::size_t position_width = 8, instruction_width = 44;
    std::string text;
    for (std::size_t pc = 0; pc < function.code.size(); ++pc) {
        const Instruction& instruction = function.code[pc];
        text += padded(numbered("  @", pc), position_width) +
                padded(print(function, instruction), instruction_width);
        text += numbered("; line ", instruction.line) + numbered(", live ", instruction.live) + '\n';
    }
    return text;
}

}  // namespace

std::string print(const Function& function, const Instruction& instruction) {
    std::string text = results_text(instruction);
    if (!text.empty()) text += " = ";
    text += name_of(instruction.op);
    if (!instruction.sense) text += " not";
    const bool jumps = has_effect(instruction.op, effect::jumps);
    const char* separator = " ";
    for (const std::string& part :
         {text_of(function, instruction.a), text_of(function, instruction.b),
          text_of(function, instruction.c), index_text(instruction), text_of(list_read_by(instruction)),
          tail_text(instruction.tail), jumps ? numbered("@", index_of(instruction.target)) : ""}) {
        if (part.empty()) continue;
        text += separator + part;
        separator = ", ";
    }
    return text;
}

std::string print(const Chunk& chunk) {
    std::string text;
    for (std::size_t id = 0; id < chunk.functions.size(); ++id) {
        text += (id == 0 ? "" : "\n") + heading(chunk, id) + listing(chunk.functions[id]);
    }
    return text;
}

}  // namespace luapp::ir
