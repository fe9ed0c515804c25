// `collectgarbage`.
#include "lib/collection.hpp"

#include <algorithm>
#include <utility>

#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/natives.hpp"

namespace luapp::rt {
namespace {

using enum CollectorParameter;

/// A step gets through this many bytes of the heap for each byte that it stands for.
constexpr std::size_t step_speed = 16;
constexpr std::size_t basic_step = kilobyte;

enum class Option : std::uint8_t {
    stop,
    restart,
    collect,
    count,
    step,
    is_running,
    set_pause,
    set_step_multiplier,
    generational,
    incremental,
    parameter,
};

Option check_collector_option(const Call& call) {
    const Dialect& dialect = call.state.dialect;
    const auto when = [](bool exists, const char* name) { return exists ? name : nullptr; };
    const bool has_modes = dialect.has_collector_modes();
    const bool has_parameters = dialect.has_collector_parameters();
    return static_cast<Option>(check_option(
        call, 1, "collect",
        {"stop", "restart", "collect", "count", "step", when(dialect.takes_lua52_arguments(), "isrunning"),
         when(!has_parameters, "setpause"), when(!has_parameters, "setstepmul"),
         when(has_modes, "generational"), when(has_modes, "incremental"), when(has_parameters, "param")}));
}

int int_argument(const Call& call, std::size_t position, int otherwise) {
    return static_cast<int>(optional_integer(call, position, otherwise));
}

Value change_mode(Call& call, CollectorMode mode, std::initializer_list<CollectorParameter> parameters) {
    State& state = call.state;
    if (!state.dialect.has_collector_parameters()) {
        std::size_t position = 2;
        for (const CollectorParameter parameter : parameters) {
            if (const int value = int_argument(call, position++, 0); value != 0) {
                set_collector_parameter(state, parameter, value);
            }
        }
    }
    const bool was_incremental = set_collector_mode(state, mode) == CollectorMode::incremental;
    return string_value(state, was_incremental ? "incremental" : "generational");
}

Value change_parameter(Call& call) {
    const auto parameter = static_cast<CollectorParameter>(check_option(
        call, 2, nullptr, {"minormul", "majorminor", "minormajor", "pause", "stepmul", "stepsize"}));
    return integer(set_collector_parameter(call.state, parameter, int_argument(call, 3, -1)));
}

Value take_step(Call& call) {
    const std::size_t unit = call.state.dialect.has_collector_parameters() ? 1 : kilobyte;
    const Integer size = std::clamp<Integer>(optional_integer(call, 2, 0), 0, INT32_MAX);
    return boolean(step_collector(call.state, to_size(bits_of(size) * unit)));
}

}  // namespace

void collect_fully(State& state) {
    library_state(state).step_credit = 0;
    collect(state, Generation::all);
    run_finalisers(state);
}

bool step_collector(State& state, std::size_t bytes) {
    LibraryState& library = library_state(state);
    const std::size_t work = std::max(bytes, basic_step) * step_speed;
    if (!is_collected_at_once(state) && work < bytes_in_use(state)) {
        const bool has_ended = collect_step(state, work);
        run_finalisers(state);
        return has_ended;
    }
    library.step_credit += work;
    if (library.step_credit >= bytes_in_use(state)) {
        collect_fully(state);
        return true;
    }
    collect(state, Generation::young);
    run_finalisers(state);
    return false;
}

CollectorMode set_collector_mode(State& state, CollectorMode mode) {
    const CollectorMode previous = std::exchange(library_state(state).collector_mode, mode);
    // Programs count on this to make everything old.
    if (mode == CollectorMode::generational && previous != mode) collect_fully(state);
    return previous;
}

int set_collector_parameter(State& state, CollectorParameter parameter, int value) {
    constexpr int shortest_pause = 110;
    constexpr int longest_pause = 1000;
    int& setting = library_state(state).collector_parameters[static_cast<std::size_t>(parameter)];
    if (value < 0) return setting;
    if (parameter == pause)
        state.collector.pause = static_cast<unsigned>(std::clamp(value, shortest_pause, longest_pause));
    if (state.dialect.rounds_collector_percentages() && (parameter == pause || parameter == step_multiplier))
        value -= value % 4;
    return std::exchange(setting, value);
}

void set_default_collector_parameters(State& state) {
    auto& parameters = library_state(state).collector_parameters;
    if (state.dialect.has_collector_parameters()) {
        parameters = {20, 50, 68, 250, 200, 9600};
    } else {
        parameters = {20,
                      0,
                      state.dialect.has_lua52_collector() ? 200 : 100,
                      200,
                      state.dialect.has_collector_modes() ? 100 : 200,
                      13};
    }
}

Results base_collectgarbage(Call& call) {
    State& state = call.state;
    const Option option = check_collector_option(call);
    if (state.collector.is_finalising && state.dialect.has_collector_modes()) return nil;
    switch (option) {
        case Option::stop:
        case Option::restart: state.collector.is_stopped = option == Option::stop; break;
        case Option::collect: collect_fully(state); break;
        case Option::count: return real(static_cast<double>(bytes_in_use(state)) / kilobyte);
        case Option::step: return take_step(call);
        case Option::is_running:
            return boolean(!state.collector.is_stopped && !state.collector.is_finalising);
        case Option::set_pause:
            return integer(set_collector_parameter(state, pause, int_argument(call, 2, 0)));
        case Option::set_step_multiplier:
            return integer(set_collector_parameter(state, step_multiplier, int_argument(call, 2, 0)));
        case Option::generational:
            return change_mode(call, CollectorMode::generational, {minor_multiplier, minor_to_major});
        case Option::incremental:
            return change_mode(call, CollectorMode::incremental, {pause, step_multiplier, step_size});
        case Option::parameter: return change_parameter(call);
    }
    return integer(0);
}

}  // namespace luapp::rt
