#include "profile/report.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "profile/text.hpp"

namespace luapp::profile {

namespace {

/// Each line, with what it weighs.
using Ranking = std::map<std::string, double>;

std::string section(std::string_view title, const Ranking& ranking, double total) {
    constexpr std::size_t most_shown = 15;
    std::vector<std::pair<std::string, double>> rows(ranking.begin(), ranking.end());
    std::ranges::stable_sort(rows, std::greater{}, &std::pair<std::string, double>::second);
    rows.resize(std::min(rows.size(), most_shown));
    std::string text = fmt::format("{}:\n{}", title, rows.empty() ? "  none\n" : "");
    for (const auto& [line, weight] : rows)
        text += total > 0 ? fmt::format("  {:5.1f}%  {}\n", 100 * weight / total, line)
                          : fmt::format("  {:12.0f}  {}\n", weight, line);
    return text;
}

std::string place_of(const FunctionRecord& record, std::uint32_t offset) {
    const std::string name = record.line == 0 ? "main chunk" : record.name.empty() ? "?" : record.name;
    return fmt::format("{}:{} ({})", record.path.empty() ? "(load)" : record.path,
                       std::uint64_t{record.line} + offset, name);
}

std::string describe_surprise(const Point& point, const Sighting& sighting) {
    return fmt::format(
        "{} was: {}",
        point.kind == Point::Kind::parameter ? fmt::format("parameter {}", point.index + 1) : "a value",
        names_of(sighting.types));
}

}  // namespace

std::string report(const Profile& profile) {
    double total = 0;
    Ranking lines;
    Ranking generic;
    Ranking surprises;
    for (const auto& [key, record] : profile) {
        const bool is_generic = record.verdict.starts_with(generic_verdict);
        for (const auto& [point, sighting] : record.points) {
            const auto count = static_cast<double>(sighting.count);
            total += count;
            lines[place_of(record, sighting.line)] += count;
            if (is_generic)
                generic[place_of(record, 0) + ": " + record.verdict.substr(generic_verdict.size())] += count;
            if (sighting.surprises != 0)
                surprises[place_of(record, sighting.line) + ": " + describe_surprise(point, sighting)] +=
                    static_cast<double>(sighting.surprises);
        }
    }
    return section("Hottest lines, by their share of the operations", lines, total) + '\n' +
           section("Functions that stayed generic", generic, total) + '\n' +
           section("Failed guards, by how often a value had a type that the build did not expect", surprises,
                   0);
}

}  // namespace luapp::profile
