#include "driver/units.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "support/digest.hpp"

namespace luapp::driver {
namespace {

using emit::Fragment;
using emit::Tier;
using Group = std::vector<const Fragment*>;

constexpr std::array tiers{Tier::generic, Tier::bulk, Tier::specialised};

/// A group that costs more is halved.
constexpr std::size_t largest_cost = 2'000'000;
/// Bulk code that costs less is not worth a process of its own.
constexpr std::size_t smallest_cost = 20'000;

std::uint64_t hash_of(const Fragment& fragment) { return Digest().add(fragment.name).folded(); }

std::size_t cost_of(const Group& group) {
    std::size_t cost = 0;
    for (const Fragment* fragment : group) cost += driver::cost_of(*fragment);
    return cost;
}

Group select(const std::vector<Fragment>& fragments, const auto& is_wanted) {
    Group group;
    for (const Fragment& fragment : fragments) {
        if (is_wanted(fragment)) group.push_back(&fragment);
    }
    return group;
}

Unit join(const Group& group, Tier tier, std::string name) {
    Unit unit{std::move(name), tier, ""};
    // Without a directive of its own, a fragment would go on counting the lines of its predecessor's Lua
    // file.
    for (const Fragment* fragment : group)
        unit.text += "#line 1 \"" + fragment->name + ".cpp\"\n" + fragment->text + '\n';
    return unit;
}

void add_units(const Group& group, Tier tier, int bit, std::vector<Unit>& units) {
    if (group.empty()) return;
    if (group.size() == 1 || cost_of(group) <= largest_cost ||
        bit == std::numeric_limits<std::uint64_t>::digits) {
        units.push_back(join(group, tier, group.front()->name));
        return;
    }
    std::array<Group, 2> halves;
    for (const Fragment* fragment : group) halves[(hash_of(*fragment) >> bit) & 1].push_back(fragment);
    for (const Group& half : halves) add_units(half, tier, bit + 1, units);
}

}  // namespace

std::size_t cost_of(const Unit& unit) {
    switch (unit.tier) {
        case Tier::generic: return unit.text.size() * 10;
        case Tier::bulk: return unit.text.size() * 4;
        case Tier::specialised: return unit.text.size() * 30;
    }
    return 0;
}

std::vector<Unit> join_into_units(std::vector<Fragment> fragments) {
    const auto group_of = [&fragments](Tier tier) {
        return select(fragments, [tier](const Fragment& fragment) { return fragment.tier == tier; });
    };
    if (cost_of(group_of(Tier::bulk)) < smallest_cost && !group_of(Tier::generic).empty()) {
        for (Fragment& fragment : fragments) {
            if (fragment.tier == Tier::bulk) fragment.tier = Tier::generic;
        }
    }
    std::vector<Unit> units;
    for (const Tier tier : tiers) add_units(group_of(tier), tier, 0, units);
    std::ranges::stable_sort(units, std::greater(), [](const Unit& unit) { return cost_of(unit); });
    return units;
}

std::vector<Unit> deal_into_units(const std::vector<Fragment>& fragments, unsigned count) {
    std::vector<Unit> units;
    for (const Tier tier : tiers) {
        for (unsigned index = 0; index < count; ++index) {
            const Group group = select(fragments, [&](const Fragment& fragment) {
                return fragment.tier == tier && hash_of(fragment) % count == index;
            });
            units.push_back(join(group, tier, fmt::format("{}_{}", name_of(tier), index + 1)));
        }
    }
    return units;
}

}  // namespace luapp::driver
