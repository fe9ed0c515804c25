#include "emit/specialised.hpp"

#include <fmt/format.h>

#include "emit/graph_writer.hpp"
#include "emit/representations.hpp"

namespace luapp::emit {
namespace {

using fmt::format;
using ir::TypeSet;
using ssa::Rep;

/// A function that neither calls, allocates nor loops needs little stack and little time.
bool needs_entry_check(const ssa::Graph& graph) {
    bool is_needed = graph.has_loops;
    for_each_node(graph, [&](const ssa::Node& node) {
        is_needed |= effects_of(node.op).allocates || effects_of(node.op).writes == ssa::memory::everything;
    });
    return is_needed;
}

std::string boxed_parameters(const std::vector<TypeSet>& parameters) {
    std::string text;
    for (std::size_t i = 0; i < parameters.size(); ++i)
        text += ", " + convert({format("a{}", i), ssa::rep_for(parameters[i]), parameters[i]}, Rep::value);
    return text;
}

std::string argument_definition(std::size_t index) {
    return format("const Value a{0} = argument(arguments, count, {0});", index);
}

class FunctionWriter {
public:
    FunctionWriter(Emission& emission, ssa::FunctionRef ref)
        : emission_(emission), symbols_(emission.symbols), ref_(ref), plan_(emission.plan.at(ref)) {}

    Code write() && {
        for (const auto& [header, graph] : plan_.loops) {
            code_.declarations.insert(declare_loop(symbols_.loop(ref_, header)));
            define(format("std::uint32_t {}(Frame& f)", symbols_.loop(ref_, header)),
                   "    Function* const self = f.function;\n", write_graph(emission_, graph, {}));
        }
        if (plan_.whole) {
            code_.declarations.insert(declare_entry(symbols_.entry(ref_)));
            function_at(emission_.program, ref_).is_vararg ? write_vararg(*plan_.whole)
                                                           : write_fixed(*plan_.whole);
        } else if (plan_.direct_parameters) {
            write_stand_in(*plan_.direct_parameters);
        }
        return std::move(code_);
    }

private:
    void define(const std::string& head, const std::string& start, const Code& body) {
        code_.text += head + " {\n" + start;
        code_.append(body);
        // A loop may never end, and compilers warn of a function without a `return`.
        if (body.text.find("return ") == std::string::npos) code_.text += "    return {};\n";
        code_.text += "}\n";
    }

    std::string entry_head() const { return "Results " + symbols_.entry(ref_) + entry_parameters; }

    std::string generic() {
        code_.declarations.insert(declare_entry(symbols_.generic(ref_)));
        return symbols_.generic(ref_);
    }

    std::string declared_direct_head(const std::vector<TypeSet>& parameters) {
        const std::string head = direct_head(symbols_.direct(ref_), parameters);
        if (!plan_.direct_parameters) return "LUAPP_INLINE static " + head;
        code_.declarations.insert(head + ';');
        return head;
    }

    void write_vararg(const ssa::Graph& graph) {
        std::vector<std::string> entering{
            "if (must_enter_slowly(c)) return enter_slowly(caller, self, arguments, count);",
            format("link(f, caller, self); set_varargs(f, arguments, count, {});",
                   graph.parameter_types.size())};
        for (std::size_t i = 0; i < graph.parameter_types.size(); ++i)
            entering.push_back(argument_definition(i));
        define(entry_head(), "", write_graph(emission_, graph, entering));
    }

    void write_fixed(const ssa::Graph& graph) {
        const std::vector<TypeSet>& parameters = graph.parameter_types;
        std::vector<std::string> entering;
        if (needs_entry_check(graph))
            entering.push_back(
                format("if (must_enter_slowly(c)) return enter_with(enter_slowly, caller, self{});",
                       boxed_parameters(parameters)));
        define(declared_direct_head(parameters), "", write_graph(emission_, graph, entering));

        Code entry;
        std::string unboxed;
        for (std::size_t i = 0; i < parameters.size(); ++i) {
            const Typed given{format("a{}", i), Rep::value, ir::types::any};
            entry.text += "    " + argument_definition(i) + '\n';
            unboxed += ", " + convert({given.text, given.rep, parameters[i]}, ssa::rep_for(parameters[i]));
            if (parameters[i] == ir::types::any) continue;
            entry.text += format("    if (!LUAPP_LIKELY({})) return {}(caller, self, arguments, count);\n",
                                 type_test(given, parameters[i]), generic());
        }
        entry.text += format("    return {}(caller, self{});\n", symbols_.direct(ref_), unboxed);
        define(entry_head(), "", entry);
    }

    /// For callers that took the function to be specialised.
    void write_stand_in(const std::vector<TypeSet>& parameters) {
        define(
            declared_direct_head(parameters),
            format("    return enter_with({}, caller, self{});\n", generic(), boxed_parameters(parameters)),
            {});
    }

    Emission& emission_;
    const Symbols& symbols_;
    ssa::FunctionRef ref_;
    const opt::FunctionPlan& plan_;
    Code code_;
};

}  // namespace

Code emit_specialised(Emission& emission, ssa::FunctionRef function) {
    return FunctionWriter{emission, function}.write();
}

}  // namespace luapp::emit
