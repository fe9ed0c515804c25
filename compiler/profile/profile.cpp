#include "profile/profile.hpp"

#include <algorithm>

namespace luapp::profile {

namespace {

std::uint64_t saturated_sum(std::uint64_t a, std::uint64_t b) { return a + std::min(b, UINT64_MAX - a); }

void merge(Sighting& all, const Sighting& more) {
    all.line = more.line;
    all.count = saturated_sum(all.count, more.count);
    all.surprises = saturated_sum(all.surprises, more.surprises);
    all.types |= more.types;
    all.unlisted |= more.unlisted;
    all.makers.insert(more.makers.begin(), more.makers.end());
}

}  // namespace

void merge(Profile& profile, const Profile& run) {
    std::set<std::string> paths;
    for (const auto& entry : run) paths.insert(entry.second.path);
    std::erase_if(profile, [&](const auto& entry) {
        return paths.contains(entry.second.path) && !run.contains(entry.first);
    });
    for (const auto& [key, record] : run) {
        FunctionRecord& all = profile[key];
        all = {record.path, record.name, record.line, record.verdict, std::move(all.points)};
        for (const auto& [point, sighting] : record.points) merge(all.points[point], sighting);
    }
}

}  // namespace luapp::profile
