// What the mathematical library of the classic versions has of its own, apart from random numbers.
#include <cmath>
#include <numbers>

#include <luapp/hidden_integers.hpp>

#include "lib/arguments.hpp"
#include "lib/classic/alias.hpp"
#include "lib/libraries.hpp"

namespace luapp::rt::classic {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

template <double (*round)(double)>
Results rounded(Call& call) {
    const Value value = argument(call, 1);
    return value.is_integer() ? value : narrowed(round(check_real(call, 1)));
}

double ceiling_of(double number) { return -floor_of(-number); }

Results math_fmod(Call& call) {
    const Value a = argument(call, 1);
    const Value b = argument(call, 2);
    if (both_integers(a, b) && a.integer() >= 0 && b.integer() != 0)
        return integer(a.integer() % b.integer());
    // Of two bad arguments, PUC Lua names the second.
    if (call.state.dialect.words_as_luajit()) check_real(call, 1);
    const double divisor = check_real(call, 2);
    const double remainder = remainder_of(check_real(call, 1), divisor);
    return both_integers(a, b) ? narrowed(remainder) : real(remainder);
}

Results math_modf(Call& call) {
    double whole = 0;
    const double fraction = std::modf(check_real(call, 1), &whole);
    return results_of(call.state, narrowed(whole), real(fraction));
}

Results math_log(Call& call) {
    const Dialect& dialect = call.state.dialect;
    const double number = check_real(call, 1);
    if (argument(call, 2).is_nil() || !dialect.takes_lua52_arguments()) return real(std::log(number));
    const double base = check_real(call, 2);
    if (dialect.log_knows_base_two()) return real(std::log2(number) * (1 / std::log2(base)));
    return real(base == 10 ? std::log10(number) : std::log(number) / std::log(base));
}

Results math_atan(Call& call) { return real(std::atan(check_real(call, 1))); }

Results math_atan2(Call& call) {
    const double y = check_real(call, 1);
    return real(std::atan2(y, check_real(call, 2)));
}

Results math_deg(Call& call) {
    const double radians = check_real(call, 1);
    return real(call.state.dialect.degrees_come_by_division() ? radians / radians_per_degree
                                                              : radians * (180 / std::numbers::pi));
}

Results math_rad(Call& call) { return real(check_real(call, 1) * radians_per_degree); }

Value check_number(const Call& call, std::size_t position) {
    const Value value = argument(call, position);
    return value.is_number() ? value : narrowed(check_real(call, position));
}

template <bool wants_greatest>
Results select_extreme(Call& call) {
    const auto beats = [](Value a, Value b) {
        return wants_greatest ? b.number() < a.number() : a.number() < b.number();
    };
    const bool prefers_later = call.state.dialect.extremes_prefer_later_arguments();
    Value best = check_number(call, 1);
    for (std::size_t position = 2; position <= call.count(); ++position) {
        const Value next = check_number(call, position);
        if (prefers_later ? !beats(best, next) : beats(next, best)) best = next;
    }
    return best;
}

constexpr Native math_ceil = rounded<ceiling_of>;
constexpr Native math_floor = rounded<floor_of>;
constexpr Native math_max = select_extreme<true>;
constexpr Native math_min = select_extreme<false>;

Value math_mod(State& state, Table* library) { return alias_of(state, library, "fmod", math_fmod); }

}  // namespace

LUAPP_DEFINE_ONE(math_atan)
LUAPP_DEFINE_ONE(math_atan2)
LUAPP_DEFINE_ONE(math_ceil)
LUAPP_DEFINE_ONE(math_deg)
LUAPP_DEFINE_ONE(math_floor)
LUAPP_DEFINE_ONE(math_fmod)
LUAPP_DEFINE_ONE(math_log)
LUAPP_DEFINE_ONE(math_max)
LUAPP_DEFINE_ONE(math_min)
LUAPP_DEFINE_ONE(math_mod)
LUAPP_DEFINE_ONE(math_modf)
LUAPP_DEFINE_ONE(math_rad)

}  // namespace luapp::rt::classic
