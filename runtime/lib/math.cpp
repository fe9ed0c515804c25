// The mathematical library, apart from random numbers.
#include <cmath>
#include <numbers>

#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"

namespace luapp::rt {
namespace {

template <double (*function)(double)>
Results of_real(Call& call) {
    return real(function(check_real(call, 1)));
}

double to_degrees(double radians) { return radians * (180 / std::numbers::pi); }
double to_radians(double degrees) { return degrees * (std::numbers::pi / 180); }

/// A float too large for an integer is whole already, and stays a float.
template <Integer (*round)(double)>
Results rounded(Call& call) {
    if (const Value value = argument(call, 1); value.is_integer()) return value;
    const double number = check_real(call, 1);
    return fits_integer(number) ? integer(round(number)) : real(number);
}

Results math_abs(Call& call) {
    const Value value = argument(call, 1);
    if (!value.is_integer()) return real(std::fabs(check_real(call, 1)));
    return value.integer() < 0 ? integer(negate(value.integer())) : value;
}

Results math_atan(Call& call) {
    const double y = check_real(call, 1);
    return real(std::atan2(y, argument(call, 2).is_nil() ? 1 : check_real(call, 2)));
}

Results math_fmod(Call& call) {
    const Value a = argument(call, 1);
    const Value b = argument(call, 2);
    if (both_integers(a, b)) {
        check_argument(call, b.integer() != 0, 2, "zero");
        return integer(b.integer() == -1 ? 0 : a.integer() % b.integer());
    }
    // Of two bad arguments, the reference names the second.
    const double divisor = check_real(call, 2);
    return real(remainder_of(check_real(call, 1), divisor));
}

Results math_modf(Call& call) {
    if (const Value value = argument(call, 1); value.is_integer())
        return results_of(call.state, value, real(0));
    const double number = check_real(call, 1);
    const double whole = std::trunc(number);
    return results_of(call.state, fits_integer(whole) ? integer(static_cast<Integer>(whole)) : real(whole),
                      real(number == whole ? 0 : number - whole));
}

Results math_log(Call& call) {
    const double number = check_real(call, 1);
    if (argument(call, 2).is_nil()) return real(std::log(number));
    const double base = check_real(call, 2);
    if (base == 2) return real(std::log2(number));
    return real(base == 10 ? std::log10(number) : std::log(number) / std::log(base));
}

enum class Extreme : std::uint8_t { least, greatest };

template <Extreme extreme>
Results select_extreme(Call& call) {
    Value best = check_any(call, 1);
    for (const Value& candidate : arguments_from(call, 2)) {
        const Value a = extreme == Extreme::least ? load(candidate) : best;
        const Value b = extreme == Extreme::least ? best : load(candidate);
        if (a.is_number() && b.is_number() ? less(a, b) : less(call.state, a, b)) best = load(candidate);
    }
    return best;
}

Results math_tointeger(Call& call) {
    const std::optional<Integer> exact = to_integer(call.state.dialect, check_any(call, 1));
    return exact ? integer(*exact) : nil;
}

/// Its constants are the two answers.
Results name_kind(Call& call) {
    const Value value = check_any(call, 1);
    return value.is_number() ? load(call.upvalue(value.is_integer() ? 0 : 1)) : nil;
}

Results math_ult(Call& call) {
    const Integer a = check_integer(call, 1);
    return boolean(bits_of(a) < bits_of(check_integer(call, 2)));
}

Results math_frexp(Call& call) {
    int exponent = 0;
    const double fraction = std::frexp(check_real(call, 1), &exponent);
    return results_of(call.state, real(fraction), integer(exponent));
}

Results math_ldexp(Call& call) {
    const double fraction = check_real(call, 1);
    return real(std::ldexp(fraction, static_cast<int>(check_integer(call, 2))));
}

Results math_pow(Call& call) {
    const double base = check_real(call, 1);
    return real(library_power(base, check_real(call, 2)));
}

constexpr Native math_acos = of_real<::acos>;
constexpr Native math_asin = of_real<::asin>;
constexpr Native math_cos = of_real<::cos>;
constexpr Native math_cosh = of_real<::cosh>;
constexpr Native math_exp = of_real<::exp>;
constexpr Native math_log10 = of_real<::log10>;
constexpr Native math_sin = of_real<::sin>;
constexpr Native math_sinh = of_real<::sinh>;
constexpr Native math_sqrt = of_real<::sqrt>;
constexpr Native math_tan = of_real<::tan>;
constexpr Native math_tanh = of_real<::tanh>;
constexpr Native math_deg = of_real<to_degrees>;
constexpr Native math_rad = of_real<to_radians>;
constexpr Native math_ceil = rounded<ceil_to_integer>;
constexpr Native math_floor = rounded<floor_to_integer>;
constexpr Native math_max = select_extreme<Extreme::greatest>;
constexpr Native math_min = select_extreme<Extreme::least>;

Value math_atan2(State& state, Table* library) { return raw_get(state, library, "atan"); }

Value math_type(State& state, Table* /*library*/) {
    const std::array kinds{string_value(state, "integer"), string_value(state, "float")};
    return value_of(new_native_with_constants(state, name_kind, kinds));
}

}  // namespace

LUAPP_DEFINE_LIBRARY(math, math, LUAPP_MATH_LIBRARY, new_library)

}  // namespace luapp::rt
