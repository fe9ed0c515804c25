// What the code of an `--instrument` build notes as it runs. All states and threads share the probes, and may
// lose a count in a race.
#pragma once

#include <luapp/context.hpp>

namespace luapp::rt {

/// Where in a function something is noted.
struct ProbePoint {
    enum class Kind : std::uint8_t {
        entry,
        parameter,
        /// One of the results of an instruction.
        result,
        /// A conditional jump or a call is reached; and the jump is not taken.
        test,
        pass,
    };

    Kind kind;
    std::uint16_t index;
    std::uint32_t pc;
};

struct ProbePlace {
    ProbePoint point;
    /// From the first line of the function.
    std::uint32_t line;
    /// A bit for each `Tag` that the optimiser has reckoned with.
    std::uint16_t expected;
};

struct Probe {
    static constexpr std::size_t most_makers = 8;

    std::uint64_t count;
    /// How many values had a type that was not expected.
    std::uint64_t surprises;
    /// A bit for each `Tag` that was seen, and for those of the tables and functions whose makers are not
    /// listed.
    std::uint16_t types;
    std::uint16_t unlisted;
    /// The `Prototype` of a closure, or the `Probe` of a table's constructor.
    const void* makers[most_makers];
};

struct ProbedFunction {
    const char* key;
    const char* path;
    const char* name;
    std::uint32_t line;
    /// What the optimiser has made of it.
    const char* verdict;
    const Prototype* prototype;
    List<ProbePlace> places;
    Probe* probes;
};

void note(Probe& probe);
void note(Probe& probe, const Value& value, unsigned expected);
/// For a constructor's new table, which then leads back to the probe. `shape` starts as null.
void note_made(Frame& frame, Probe& probe, const Value& table, const PoolConstant& shape);

/// The functions go into the profile that `LUAPP_PROFILE` names, when the process ends.
void record_at_exit(List<ProbedFunction> functions);

}  // namespace luapp::rt
