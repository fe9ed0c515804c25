// The chunk is read several times. Each reading learns what goes into each cell, table, parameter and result.
// The first takes what comes out of them as unknown, and each later one uses what the one before has learnt.
#include "survey/survey.hpp"

#include <algorithm>

#include "survey/reader.hpp"

namespace luapp::survey {
namespace {

/// Enough for a name that goes through a variable, a wrapper and a helper of that.
constexpr int most_readings = 4;

Reading read_chunk(const ir::Chunk& chunk, const Surroundings& surroundings, ScratchLua& lua,
                   const Summary* earlier) {
    Reading reading{chunk, surroundings, lua, earlier};
    for (const ir::Function& function : chunk.functions) {
        reading.summary.functions.push_back({.parameters = Values(function.parameter_count)});
        reading.upvalues.emplace_back(function.upvalues.size());
    }
    reading.findings.outlooks.resize(chunk.functions.size());
    reading.creation.resize(chunk.functions.size(), Need::ruled_out);
    reading.creation.front() = reading.summary.functions.front().surest_call = Need::certain;
    for (Possibilities& environment : reading.upvalues.front()) {
        environment.add(rt::Builtin::globals);
        if (surroundings.has_own_environment) environment.add(Possibilities::unknown());
    }
    for (std::size_t id = 0; id < chunk.functions.size(); ++id)
        Reader(reading, static_cast<ir::FunctionId>(id)).read();
    return reading;
}

std::optional<Exports> exports_of(const Reading& reading) {
    const auto* made = reading.summary.functions.front().result.only<Made>();
    if (made == nullptr || !reading.summary.tables.contains(*made)) return std::nullopt;
    const TableSummary& table = reading.summary.tables.at(*made);
    if (table.is_open || table.has_computed_keys || (table.is_receiver && reading.has_blind_stores))
        return std::nullopt;
    Exports exports{.keys = {}, .changes_receivers = reading.has_blind_stores};
    for (const auto& field : table.fields) exports.keys.insert(field.first);
    return exports;
}

}  // namespace

Findings survey_chunk(const ir::Chunk& chunk, const Surroundings& surroundings, ScratchLua& lua) {
    std::optional<Summary> earlier;
    for (int count = 1;; ++count) {
        Reading reading = read_chunk(chunk, surroundings, lua, earlier ? &*earlier : nullptr);
        if (count < most_readings && reading.summary != earlier) {
            earlier = std::move(reading.summary);
            continue;
        }
        reading.findings.exports = exports_of(reading);
        std::ranges::stable_sort(reading.findings.references, {}, [](const Reference& reference) {
            const bool comes_first =
                reference.kind == Reference::Kind::provided_module && reference.need == Need::certain;
            return comes_first ? 0 : reference.line;
        });
        return std::move(reading.findings);
    }
}

void apply_outlooks(const Findings& findings, ir::Chunk& chunk) {
    for (std::size_t id = 0; id < chunk.functions.size(); ++id) {
        const std::vector<ir::Outlook>& outlooks = findings.outlooks[id];
        std::size_t next = 0;
        for (ir::Instruction& instruction : chunk.functions[id].code) {
            if (is_test(instruction.op) && next < outlooks.size()) instruction.outlook = outlooks[next++];
        }
    }
}

}  // namespace luapp::survey
