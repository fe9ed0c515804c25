#include "profile/observations.hpp"

#include <span>

#include "profile/points.hpp"

namespace luapp::profile {

namespace {

using Functions = std::map<FunctionKey, ssa::FunctionRef>;

Functions functions_of(const ir::Program& program) {
    Functions functions;
    for (std::size_t module = 0; module < program.modules.size(); ++module) {
        std::uint32_t number = 0;
        for (FunctionKey& key : keys_of(program.modules[module]))
            functions.try_emplace(std::move(key), ssa::FunctionRef{static_cast<ir::ModuleId>(module),
                                                                   ir::FunctionId{number++}});
    }
    return functions;
}

/// Nothing in a file is taken on trust.
Observed resolve(const Sighting& sighting, const ir::Program& program, const Functions& functions) {
    Observed observed{sighting.count, sighting.types, sighting.unlisted};
    for (const Maker& maker : sighting.makers) {
        const auto found = functions.find(maker.function);
        const std::span<const ir::Instruction> code = found != functions.end()
                                                          ? function_at(program, found->second).code
                                                          : std::span<const ir::Instruction>{};
        if (!maker.constructor && found != functions.end()) {
            observed.closures.push_back(found->second);
        } else if (maker.constructor && ir::index_of(*maker.constructor) < code.size() &&
                   is_constructor(code[ir::index_of(*maker.constructor)])) {
            observed.constructors.emplace_back(found->second, *maker.constructor);
        } else {
            observed.unlisted |= maker.constructor ? ir::types::table : ir::types::function;
        }
    }
    return observed;
}

}  // namespace

const Observed* ObservedFunction::at(Point::Kind kind, ir::Pc pc, std::size_t index) const {
    const auto found = points.find(point_at(kind, pc, index));
    return found != points.end() ? &found->second : nullptr;
}

double ObservedFunction::count(Point::Kind kind, ir::Pc pc) const {
    const Observed* observed = at(kind, pc);
    return observed != nullptr ? static_cast<double>(observed->count) : 0;
}

double ObservedFunction::work(ir::Pc first, ir::Pc last) const {
    double sum = 0;
    for (auto next = points.lower_bound(point_at(Point::Kind::entry, first));
         next != points.end() && ir::Pc{next->first.pc} <= last; ++next)
        sum += static_cast<double>(next->second.count);
    return sum;
}

Observations::Observations(const ir::Program& program, const Profile& profile) {
    const Functions functions = functions_of(program);
    for (const auto& [key, record] : profile) {
        for (const auto& entry : record.points) recorded_work_ += static_cast<double>(entry.second.count);
        const auto found = functions.find(key);
        if (found == functions.end()) continue;
        ObservedFunction& observed = functions_[found->second];
        for (const Point& point : points_of(function_at(program, found->second))) {
            const auto sighting = record.points.find(point);
            if (sighting == record.points.end()) continue;
            observed.points[point] = resolve(sighting->second, program, functions);
            work_ += static_cast<double>(sighting->second.count);
        }
    }
}

const ObservedFunction* Observations::of(ssa::FunctionRef function) const {
    const auto found = functions_.find(function);
    return found != functions_.end() ? &found->second : nullptr;
}

}  // namespace luapp::profile
