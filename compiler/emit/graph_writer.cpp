#include "emit/graph_writer.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "emit/representations.hpp"
#include "emit/spelling.hpp"
#include "library/members.hpp"

namespace luapp::emit {
namespace {

using fmt::format;
using ir::index_of;
using ssa::BlockId;
using ssa::Node;
using ssa::NodeId;
using ssa::Op;
using ssa::Rep;

std::string_view implicit_argument(char letter) {
    return letter == 'C' ? "c" : letter == 'F' ? "f" : letter == 'K' ? "caller" : "self";
}
std::string label(BlockId block) { return format("b{}", index_of(block)); }
std::string variable(NodeId node) { return format("v{}", index_of(node)); }

class GraphWriter {
public:
    GraphWriter(Emission& emission, const ssa::Graph& graph)
        : emission_(emission),
          graph_(graph),
          constants_(emission.constants_of(graph.function.module)),
          use_counts_(graph.nodes.size()) {
        for_each_node(graph, [&](const Node& node) {
            for (const ssa::Use& input : node.inputs) ++use_counts_[index_of(input.node)];
        });
    }

    Code write(const std::vector<std::string>& entering) && {
        std::vector<BlockId> blocks = reachable_blocks(graph_);
        std::stable_partition(blocks.begin(), blocks.end(),
                              [&](BlockId block) { return !graph_.at(block).is_cold; });
        for (const BlockId block : blocks) write_block(block);
        code_.text = site_table() + prologue(entering) + statements_.text();
        return std::move(code_);
    }

private:
    std::string prologue(const std::vector<std::string>& entering) {
        const ir::Function& function = function_at(emission_.program, graph_.function);
        Statements lines;
        lines.move_to(emission_.program.at(graph_.function.module), std::max(function.first_line, 1U));
        lines.add("Context& c = *self->pool->context; PoolConstant* const k = self->pool->constants();");
        if (!graph_.loop) lines.add(format("FrameOf<{}> f;", std::max<std::size_t>(graph_.frame_size, 1)));
        for (const auto& [rep, names] : variables_) {
            const std::string_view type = type_name(rep);
            const bool is_pointer = type.ends_with('*');
            lines.add(format("{} {}{};", type.substr(0, type.size() - (is_pointer ? 1 : 0)),
                             is_pointer ? "*" : "", fmt::join(names, is_pointer ? ", *" : ", ")));
        }
        for (const std::string& statement : entering) lines.add(statement);
        const std::vector<NodeId>& parameters = graph_.at(ssa::entry_block).parameters;
        for (std::size_t i = 0; i < parameters.size(); ++i)
            lines.add(format("{} = a{};", variable(parameters[i]), i));
        return lines.text();
    }

    // Sites.

    /// `passed` is for an exit: see `rt::Passed`.
    std::size_t site_number(ssa::SiteId id, const std::string& passed = "") {
        if (const auto known = site_numbers_.find(id); known != site_numbers_.end()) return known->second;
        const ssa::Site& site = graph_.at(id);
        const std::optional<std::size_t> call =
            site.inlined_at ? std::optional{site_number(*site.inlined_at)} : std::nullopt;
        const ir::Instruction& instruction = function_at(emission_.program, site.function).at(site.pc);
        std::string text =
            format("{{{{{}}}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}}}",
                   site_fields(emission_.constants_of(site.function.module), instruction, site.live, true),
                   constants_.add_bytes(std::string{site.stored.begin(), site.stored.end()} + passed),
                   site.stored.size(), site.base, site.vararg_count, site.is_tail_call, site.owes_tick,
                   site.resume ? site.resume->code() : 0, index_of(site.destination), site.wanted,
                   call ? sites_.size() - *call : 0);
        sites_.push_back(std::move(text));
        return site_numbers_[id] = sites_.size() - 1;
    }

    std::string site_table() const {
        if (sites_.empty()) return "";
        return format("    static constexpr SpecialisedSite at[{}] = {{\n        {},\n    }};\n",
                      sites_.size(), fmt::join(sites_, ",\n        "));
    }

    // Literals.

    std::string spell(const ir::Constant& constant) const {
        if (const auto* integer = std::get_if<std::int64_t>(&constant))
            return format("Integer{{{}}}", integer_literal(*integer));
        if (const auto* real = std::get_if<double>(&constant)) return real_literal(*real);
        const auto* string = std::get_if<std::string>(&constant);
        // The types of the others say all.
        return string != nullptr ? string_expression(constants_, *string) : "";
    }
    std::string spell(const ssa::Shape& shape) const { return shape_expression(constants_, shape); }
    std::string spell(ssa::FunctionRef function) {
        code_.declarations.insert(declare_prototype(emission_.symbols.prototype(function)));
        return emission_.symbols.prototype(function);
    }
    std::string spell(const ssa::DirectCallee& callee) {
        code_.declarations.insert(direct_head(emission_.symbols.direct(callee.function), callee.parameters) +
                                  ';');
        return emission_.symbols.direct(callee.function);
    }
    std::string spell(const ssa::Cache& cache) {
        return cache.purpose.empty() ? "SharedCaches{}"
                                     : format("cache_at(k + {})", constants_.cache_for(cache.purpose));
    }
    std::string spell(ssa::LearningSite site) { return learning_site_expression(constants_, site); }
    std::string spell(ssa::SiteId site) { return format("at[{}]", site_number(site)); }
    static std::string spell(ir::TypeSet types) { return std::to_string(types.bits()); }
    static std::string spell(rt::Event event) { return event_enumerator(event); }
    static std::string spell(rt::Builtin builtin) {
        return format("Builtin::{}", library::member(builtin).name);
    }
    static std::string spell(ir::Tail tail) { return std::string{tail_enumerator(tail)}; }
    std::string spell(ir::DataTableId data) {
        return std::to_string(constants_.add_data(emission_.program.at(graph_.function.module).chunk, data));
    }

    // Expressions.

    Typed typed(const ssa::Use& use) {
        const Node& node = graph_.at(use.node);
        if (node.op != Op::literal) return {variable(use.node), node.rep, use.types};
        return {std::visit([this](const auto& literal) { return this->spell(literal); }, node.literal),
                node.rep, use.types};
    }

    std::vector<std::string> arguments(const Node& node) {
        std::vector<std::string> texts;
        for (std::size_t i = 0; i < node.inputs.size(); ++i)
            texts.push_back(convert(typed(node.inputs[i]), input_rep(graph_, node, i)));
        return texts;
    }

    std::string expression(const Node& node) {
        if (node.op == Op::self) return "self";
        if (node.op == Op::has_type)
            return type_test(typed(node.inputs[0]), *graph_.literal_if<ir::TypeSet>(node.inputs[1].node));
        std::vector<std::string> given = arguments(node);
        if (node.op == Op::call_direct)
            return format("{}({})", given.front(), fmt::join(given.begin() + 1, given.end(), ", "));
        const std::string_view letters = parameters_of(node.op);
        for (std::size_t i = 0; i < letters.size(); ++i) {
            if (ssa::is_implicit(letters[i]))
                given.emplace(given.begin() + static_cast<std::ptrdiff_t>(i), implicit_argument(letters[i]));
        }
        return format("{}({})", info(node.op).name, fmt::join(given, ", "));
    }

    // Statements.

    std::string jump(const Node& node) {
        const std::vector<NodeId>& parameters = graph_.at(node.targets[0]).parameters;
        const std::vector<std::string> values = arguments(node);
        std::string saved;
        std::string assigned;
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (values[i] == variable(parameters[i])) continue;
            // The parameters are assigned all at once, so one that is read after its own turn is saved first.
            const auto source = std::find(parameters.begin(), parameters.end(), node.inputs[i].node);
            const bool is_overwritten = source < parameters.begin() + static_cast<std::ptrdiff_t>(i);
            if (is_overwritten) saved += format("const auto t{} = {}; ", i, values[i]);
            assigned +=
                format("{} = {}; ", variable(parameters[i]), is_overwritten ? format("t{}", i) : values[i]);
        }
        return format("{}goto {};", saved.empty() ? assigned : format("{{ {}{}}} ", saved, assigned),
                      label(node.targets[0]));
    }

    std::string branch(const Node& node, const std::string& condition) const {
        const bool is_first_cold = graph_.at(node.targets[0]).is_cold;
        const bool is_even = is_first_cold == graph_.at(node.targets[1]).is_cold;
        const std::string test =
            is_even ? condition : format("LUAPP_{}LIKELY({})", is_first_cold ? "UN" : "", condition);
        return format("if ({}) goto {}; else goto {};", test, label(node.targets[0]), label(node.targets[1]));
    }

    std::string leave(const Node& node) {
        const ssa::SiteId id = *graph_.literal_if<ssa::SiteId>(node.inputs[0].node);
        const ssa::Site& site = graph_.at(id);
        std::string passed;
        std::string values;
        auto use = node.inputs.begin();
        for (std::size_t position = 0; position < site.stored.size(); ++position) {
            if (const auto borrowed = site.borrowed.find(position); borrowed != site.borrowed.end()) {
                passed +=
                    {static_cast<char>(borrowed->second.from), static_cast<char>(borrowed->second.index)};
                continue;
            }
            const Typed value = typed(*++use);
            const Rep compact = ssa::rep_for(value.types);
            const Rep rep = compact == Rep::number || value.types == ir::types::nil ? Rep::value : compact;
            passed += static_cast<char>(rep);
            values += ", " + convert(value, rep);
        }
        return format("return {}(f, at + {}{});", info(node.op).name, site_number(id, passed), values);
    }

    /// A test that only the following guard or branch uses is written there.
    bool is_written_in_place(NodeId test, NodeId next) const {
        const Node& user = graph_.at(next);
        return (user.op == Op::guard || user.op == Op::branch) && user.inputs[0].node == test &&
               use_counts_[index_of(test)] == 1 && graph_.at(test).rep == Rep::boolean;
    }

    std::string statement(NodeId id, NodeId previous) {
        const Node& node = graph_.at(id);
        const auto condition = [&] {
            return is_written_in_place(previous, id) ? expression(graph_.at(previous))
                                                     : arguments(node).front();
        };
        if (node.op == Op::guard)
            return format("if (!LUAPP_LIKELY({})) goto {};", condition(), label(node.targets[0]));
        if (node.op == Op::branch) return branch(node, condition());
        if (node.op == Op::jump) return jump(node);
        if (node.op == Op::give) return format("return {};", arguments(node).front());
        if (effects_of(node.op).ends_block) return leave(node);
        if (node.rep == Rep::none) return expression(node) + ';';
        declare(id);
        return format("{} = {};", variable(id), expression(node));
    }

    void declare(NodeId node) { variables_[graph_.at(node).rep].push_back(variable(node)); }

    void write_block(BlockId id) {
        const ssa::Block& block = graph_.at(id);
        statements_.label(label(id));
        for (const NodeId parameter : block.parameters) declare(parameter);
        for (std::size_t i = 0; i < block.nodes.size(); ++i) {
            if (i + 1 < block.nodes.size() && is_written_in_place(block.nodes[i], block.nodes[i + 1]))
                continue;
            const ssa::Position& position = graph_.at(block.nodes[i]).position;
            statements_.move_to(emission_.program.at(position.module), position.line);
            statements_.add(statement(block.nodes[i], i > 0 ? block.nodes[i - 1] : ssa::no_node));
        }
    }

    Emission& emission_;
    const ssa::Graph& graph_;
    Constants& constants_;
    std::vector<std::size_t> use_counts_;
    std::map<Rep, std::vector<std::string>> variables_;
    std::map<ssa::SiteId, std::size_t> site_numbers_;
    std::vector<std::string> sites_;
    Statements statements_;
    Code code_;
};

}  // namespace

void declare_constants(const ssa::Graph& graph, Constants& constants) {
    ssa::for_each_literal<ir::Constant>(graph, [&](const ir::Constant& constant) {
        if (const auto* string = std::get_if<std::string>(&constant)) constants.declare(*string);
    });
    ssa::for_each_literal<ssa::Shape>(graph, [&](const ssa::Shape& shape) { constants.declare(shape); });
}

Code write_graph(Emission& emission, const ssa::Graph& graph, const std::vector<std::string>& entering) {
    return GraphWriter{emission, graph}.write(entering);
}

std::string direct_head(const std::string& symbol, const std::vector<ir::TypeSet>& parameters) {
    std::string head = format("Results {}(Caller caller, Function* self", symbol);
    for (std::size_t i = 0; i < parameters.size(); ++i)
        head += format(", {} a{}", type_name(ssa::rep_for(parameters[i])), i);
    return head + ')';
}

}  // namespace luapp::emit
