#include "ssa/printer.hpp"

#include <bit>
#include <cmath>

#include <fmt/format.h>
#include "library/members.hpp"

namespace luapp::ssa {
namespace {

using fmt::format;
using ir::index_of;

std::string quoted(const std::string& text) {
    std::string out = "\"";
    for (const unsigned char c : text) {
        const bool is_plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
        out += is_plain ? std::string(1, static_cast<char>(c)) : format("\\{:03}", c);
    }
    return out + '"';
}

struct Describer {
    std::string operator()(const ir::Constant& constant) const { return std::visit(*this, constant); }
    std::string operator()(ir::Nil) const { return "nil"; }
    std::string operator()(bool truth) const { return truth ? "true" : "false"; }
    std::string operator()(std::int64_t integer) const { return std::to_string(integer); }
    std::string operator()(double real) const {
        return std::isnan(real) ? format("nan({:x})", std::bit_cast<std::uint64_t>(real))
                                : format("{:#}", real);
    }
    std::string operator()(const std::string& text) const { return quoted(text); }
    std::string operator()(const Shape& shape) const {
        std::string keys;
        for (const std::string& key : shape) keys += (keys.empty() ? "" : " ") + quoted(key);
        return '{' + keys + '}';
    }
    std::string operator()(FunctionRef ref) const {
        return format("function({}.{})", index_of(ref.module), index_of(ref.function));
    }
    std::string operator()(const DirectCallee& callee) const { return "direct " + (*this)(callee.function); }
    std::string operator()(LearningSite site) const { return format("learning({})", site.constructor); }
    std::string operator()(const Cache& cache) const { return format("cache({})", quoted(cache.purpose)); }
    std::string operator()(SiteId site) const { return format("site{}", index_of(site)); }
    std::string operator()(TypeSet types) const { return '<' + describe(types) + '>'; }
    std::string operator()(rt::Event event) const { return key_of(event); }
    std::string operator()(rt::Builtin builtin) const { return std::string{library::member(builtin).name}; }
    std::string operator()(ir::Tail tail) const { return format("tail({})", index_of(tail)); }
    std::string operator()(ir::DataTableId data) const { return format("data({})", index_of(data)); }
};

std::string name_of(const Graph& graph, NodeId id) {
    return graph.at(id).op == Op::literal ? describe(graph.at(id).literal) : format("v{}", index_of(id));
}

std::string definition(const Graph& graph, NodeId id) {
    return format("{}:{}", name_of(graph, id), static_cast<char>(graph.at(id).rep));
}

std::string line_of(const Graph& graph, NodeId id) {
    const Node& node = graph.at(id);
    std::string line = "    " + (node.rep != Rep::none ? definition(graph, id) + " = " : "") +
                       std::string{info(node.op).name};
    for (const Use& input : node.inputs) line += ' ' + name_of(graph, input.node);
    for (const BlockId target : targets_of(node)) line += format(" -> b{}", index_of(target));
    return format("{:<70} ; line {}\n", line, node.position.line);
}

}  // namespace

std::string describe(TypeSet types) {
    constexpr std::string_view names[] = {"nil",    "false", "true",     "integer",  "real",   "pointer",
                                          "string", "table", "function", "userdata", "thread", "cell"};
    const bool is_most = std::popcount(types.bits()) > std::ssize(names) / 2;
    const TypeSet listed = is_most ? types::any - types : types;
    std::string text = is_most ? "any" : "";
    for (std::size_t tag = 0; tag < std::size(names); ++tag) {
        if (!listed.meets(TypeSet{static_cast<rt::Tag>(tag)})) continue;
        text += format("{}{}", is_most ? "-" : text.empty() ? "" : "|", names[tag]);
    }
    return text;
}

std::string describe(const Literal& literal) { return std::visit(Describer{}, literal); }

std::string print(const ir::Program& program, const Graph& graph) {
    const ir::Function& function = function_at(program, graph.function);
    std::string text =
        format("{} {} at {}:{}\n", graph.loop ? "loop of" : "function",
               function.name.empty() ? "?" : function.name, program.at(graph.function.module).path,
               graph.loop ? function.at(*graph.loop).line : function.first_line);
    for (const BlockId id : reachable_blocks(graph)) {
        const Block& block = graph.at(id);
        text += format("b{}", index_of(id));
        for (const NodeId parameter : block.parameters) text += ' ' + definition(graph, parameter);
        text += block.is_cold ? " (cold)\n" : "\n";
        for (const NodeId node : block.nodes) text += line_of(graph, node);
    }
    return text;
}

}  // namespace luapp::ssa
