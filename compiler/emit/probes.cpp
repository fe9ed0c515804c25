#include "emit/probes.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "emit/spelling.hpp"
#include "profile/points.hpp"

namespace luapp::emit {

using fmt::format;
using ir::index_of;

ProbeWriter::ProbeWriter(Emission& emission, ssa::FunctionRef function, Code& code)
    : emission_(emission), function_(function) {
    const std::optional<opt::Probes>& probes = emission.plan.at(function).probes;
    if (!probes) return;
    places_ = probes->places;
    code.declarations.insert(
        {"#include <luapp/probes.hpp>", format("extern Probe {}[];", emission.symbols.probes(function))});
}

std::string ProbeWriter::take(std::initializer_list<Point::Kind> kinds, ir::Pc pc) {
    std::string text;
    for (; next_ < places_.size() && ir::Pc{places_[next_].point.pc} == pc &&
           std::ranges::count(kinds, places_[next_].point.kind) != 0;
         ++next_)
        text += statement(places_[next_]);
    return text;
}

std::string ProbeWriter::statement(const rt::ProbePlace& place) {
    const std::string probe = format("{}[{}]", emission_.symbols.probes(function_), next_);
    if (place.point.kind == Point::Kind::parameter)
        return format(" note({}, r[{}], {});", probe, place.point.index, place.expected);
    if (place.point.kind != Point::Kind::result) return format(" note({});", probe);
    const ir::Instruction& instruction = function_at(emission_.program, function_).at(ir::Pc{place.point.pc});
    const std::size_t reg = index_of(profile::observed_results(instruction).first) + place.point.index;
    if (!profile::is_constructor(instruction))
        return format(" note({}, r[{}], {});", probe, reg, place.expected);
    return format(" note_made(f, {}, r[{}], k[{}]);", probe, reg,
                  emission_.constants_of(function_.module).cache_for(probe));
}

Fragment emit_probes(const Emission& emission) {
    std::string text = "#include <luapp/probes.hpp>\n\nusing namespace luapp::rt;\n\n";
    std::string rows;
    std::size_t count = 0;
    for (std::size_t module = 0; module < emission.program.modules.size(); ++module) {
        const ir::Module& source = emission.program.modules[module];
        for (std::uint32_t number = 0; number < source.chunk.functions.size(); ++number, ++count) {
            const ssa::FunctionRef ref{static_cast<ir::ModuleId>(module), ir::FunctionId{number}};
            const opt::FunctionPlan& plan = emission.plan.at(ref);
            const std::string symbol = emission.symbols.probes(ref);
            text += format("{}\nProbe {}[{}];\nstatic constexpr ProbePlace {}_places[] = {{",
                           declare_prototype(emission.symbols.prototype(ref)), symbol,
                           plan.probes->places.size(), symbol);
            for (const auto& [point, line, expected] : plan.probes->places)
                text += format("{{{{ProbePoint::Kind({}), {}, {}}}, {}, {}}},", index_of(point.kind),
                               point.index, point.pc, line, expected);
            text += "};\n";
            rows += format("    {{\"{}\", {}, {}, {}, {}, &{}, {{{}_places, {}}}, {}}},\n", plan.probes->key,
                           string_literal(source.path), string_literal(source.chunk.at(ref.function).name),
                           source.chunk.at(ref.function).first_line, string_literal(plan.verdict),
                           emission.symbols.prototype(ref), symbol, plan.probes->places.size(), symbol);
        }
    }
    text += format(
        "static constexpr ProbedFunction {0}_list[] = {{\n{1}}};\nvoid {0}(State&) {{ "
        "record_at_exit({{{0}_list, {2}}}); }}\n",
        emission.options.recorder(), rows, count);
    return {"probes-of-all", Tier::bulk, text};
}

}  // namespace luapp::emit
