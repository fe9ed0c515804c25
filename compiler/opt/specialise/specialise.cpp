#include "opt/specialise/specialise.hpp"

#include "opt/dead_code.hpp"
#include "opt/specialise/translator.hpp"
#include "ssa/verifier.hpp"

namespace luapp::opt {
namespace {

/// Each pass but the last learns something, so this is only a bound on time.
constexpr int most_passes = 24;
/// The C++ compiler's time grows faster than a function's length.
constexpr std::size_t most_instructions = 1500;

void check_suitable(const Flow& flow, std::optional<ir::Pc> loop) {
    if (!flow.is_regular() || flow.function().register_count >= max_slots)
        throw Unsuitable("it has too many variables, or jumps into a loop");
    if ((loop ? flow.loop_at(*loop)->size() : flow.function().code.size()) > most_instructions)
        throw Unsuitable("it is too long");
    if (!loop && flow.is_doomed(ir::Pc{0})) throw Unsuitable("it only raises an error");
}

Specialised build(Guesses& guesses, ssa::FunctionRef function, std::optional<ir::Pc> loop, Effort effort) {
    check_suitable(guesses.of(function).flow, loop);
    Hints hints;
    for (int pass = 0; pass < most_passes; ++pass) {
        ssa::Graph graph{.function = function, .loop = loop};
        if (!loop) graph.parameter_types = parameter_types(guesses, function);
        Pass current{guesses, effort, hints, graph};
        const Scope scope{function, guesses.of(function)};
        Translator translator{current, scope, {}};
        loop ? translator.run_loop(*scope.guesses.flow.loop_at(*loop)) : translator.run_function();
        if (current.has_learned) continue;
        remove_dead_code(graph);
        verify(graph);
        return {std::move(graph), std::move(current.remarks)};
    }
    throw Unsuitable("its loops do not settle");
}

}  // namespace

std::vector<TypeSet> parameter_types(Guesses& guesses, ssa::FunctionRef function) {
    const Flow& flow = guesses.of(function).flow;
    std::vector<TypeSet> all(flow.function().parameter_count, types::any);
    for (std::size_t i = 0; i < all.size() && !flow.function().is_vararg; ++i) {
        const Guess guess = parameter_guess(guesses, guesses.of(function).object, i);
        const bool rejects_nil = flow.rejects_nil(static_cast<ir::Register>(i), ir::Pc{0});
        const TypeSet expected = guess.types() - (rejects_nil ? types::nil : TypeSet{});
        const ssa::Rep rep = ssa::rep_for(expected);
        if (guess.is_unknown() || expected == types::nil || rep == ssa::Rep::value || rep == ssa::Rep::number)
            continue;
        all[i] = rep == ssa::Rep::boolean ? types::boolean : expected;
    }
    return all;
}

Specialised specialise(Guesses& guesses, ssa::FunctionRef function, std::optional<ir::Pc> loop,
                       Effort effort) {
    const ir::Function& code = function_at(guesses.program, function);
    const std::uint32_t line = loop ? code.at(*loop).line : code.first_line;
    const auto left_generic = [&](const std::string& reason, bool is_fault) {
        return Specialised{std::nullopt, {{function.module, line, "left generic: " + reason, is_fault}}};
    };
    try {
        return build(guesses, function, loop, effort);
    } catch (const Unsuitable& reason) {
        return left_generic(reason.what(), false);
    } catch (const std::logic_error& fault) {
        return left_generic(std::string{"internal fault, please report it: "} + fault.what(), true);
    }
}

}  // namespace luapp::opt
