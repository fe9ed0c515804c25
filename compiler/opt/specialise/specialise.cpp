#include "opt/specialise/specialise.hpp"

#include "opt/dead_code.hpp"
#include "opt/reloading.hpp"
#include "opt/specialise/translator.hpp"
#include "profile/report.hpp"
#include "ssa/verifier.hpp"
#include "tuning.hpp"

namespace luapp::opt {
namespace {

void check_suitable(const Flow& flow, std::optional<ir::Pc> loop) {
    if (!flow.is_regular() || flow.function().register_count >= max_slots)
        throw Unsuitable("it has too many variables, or jumps into a loop");
    if ((loop ? flow.loop_at(*loop)->size() : flow.function().code.size()) >
        tuning::most_specialised_instructions)
        throw Unsuitable("it is too long");
    if (!loop && flow.is_doomed(ir::Pc{0})) throw Unsuitable("it only raises an error");
}

Specialised build(const Subject& subject, ssa::FunctionRef function, std::optional<ir::Pc> loop,
                  Effort effort) {
    check_suitable(subject.flows.of(function), loop);
    Hints hints;
    for (int count = 0; count < tuning::most_attempts; ++count) {
        ssa::Graph graph{.function = function, .loop = loop};
        if (!loop) graph.parameter_types = parameter_types(subject, function);
        Attempt attempt{subject, effort, hints, graph};
        const Scope scope{function, subject.flows.of(function)};
        Translator translator{attempt, scope, {}};
        loop ? translator.run_loop(*scope.flow.loop_at(*loop)) : translator.run_function();
        if (attempt.has_learned) continue;
        remove_dead_code(graph);
        reload_roots(graph);
        verify(graph);
        return {std::move(graph), std::move(attempt.remarks)};
    }
    throw Unsuitable("its loops do not settle");
}

}  // namespace

std::vector<TypeSet> parameter_types(const Subject& subject, ssa::FunctionRef function) {
    const Flow& flow = subject.flows.of(function);
    std::vector<TypeSet> all(flow.function().parameter_count, types::any);
    for (std::size_t i = 0; i < all.size() && !flow.function().is_vararg; ++i) {
        const Guess guess = subject.guesses.of(function).parameters[i];
        const bool rejects_nil = flow.rejects_nil(static_cast<ir::Register>(i), ir::Pc{0});
        const TypeSet expected = guess.types() - (rejects_nil ? types::nil : TypeSet{});
        const ssa::Rep rep = ssa::rep_for(expected);
        if (guess.is_unknown() || expected == types::nil || rep == ssa::Rep::value || rep == ssa::Rep::number)
            continue;
        all[i] = rep == ssa::Rep::boolean ? types::boolean : expected;
    }
    return all;
}

Specialised specialise(const Subject& subject, ssa::FunctionRef function, std::optional<ir::Pc> loop,
                       Effort effort) {
    const ir::Function& code = function_at(subject.program, function);
    const std::uint32_t line = loop ? code.at(*loop).line : code.first_line;
    const auto left_generic = [&](const std::string& reason, bool is_fault) {
        return Specialised{
            std::nullopt,
            {{function.module, line, std::string{profile::generic_verdict} + reason, is_fault}}};
    };
    try {
        return build(subject, function, loop, effort);
    } catch (const Unsuitable& reason) {
        return left_generic(reason.what(), false);
    } catch (const std::logic_error& fault) {
        return left_generic(std::string{"internal fault, please report it: "} + fault.what(), true);
    }
}

}  // namespace luapp::opt
