#include "modules/amalgamations.hpp"

namespace luapp::modules {

std::vector<std::string> preloaded_modules(const std::deque<SourceUnit>& units) {
    std::vector<std::string> names;
    std::vector<bool> is_seen(units.size());
    std::vector<std::size_t> open;
    const auto visit = [&](std::size_t unit) {
        if (!is_seen[unit]) open.push_back(unit);
        is_seen[unit] = true;
    };
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
        if (units[unit].need == Need::certain) visit(unit);
    }
    while (!open.empty()) {
        const SourceUnit& unit = units[open.back()];
        open.pop_back();
        for (const SourceUnit::Link& link : unit.links) {
            const Reference& reference = *link.reference;
            if (reference.need != Need::certain || !reference.text.is_exact()) continue;
            if (reference.kind == Reference::Kind::provided_module) names.push_back(reference.text.prefix());
            if (!link.units.empty()) visit(link.units.front());
        }
    }
    return names;
}

}  // namespace luapp::modules
