// `math.random` and `math.randomseed`. A seed gives the same numbers as it does under the reference.
#include <bit>
#include <ctime>

#include <luapp/specialised/values.hpp>

#include "core/control/error.hpp"
#include "lib/arguments.hpp"
#include "lib/generators.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"

namespace luapp::rt {
namespace {

struct Interval {
    Integer low;
    Integer high;

    Unsigned extent() const { return bits_of(high) - bits_of(low); }
};

/// Blackman and Vigna's xoshiro256**.
class Xoshiro {
public:
    Xoshiro(Unsigned first_seed, Unsigned second_seed) : words_{first_seed, 0xFF, second_seed, 0} {
        for (int discarded = 0; discarded < 16; ++discarded) next();
    }

    Unsigned next() {
        const auto [a, b, c, d] = words_;
        words_ = {a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), std::rotl(b ^ d, 45)};
        return std::rotl(b * 5, 7) * 9;
    }

    /// Uniform: draws again until the bits that the extent needs give no more than that.
    Integer narrow(Unsigned drawn, Interval interval) {
        const Unsigned most = interval.extent();
        const Unsigned mask = most == 0 ? 0 : ~Unsigned{0} >> std::countl_zero(most);
        while ((drawn & mask) > most) drawn = next();
        return wrap(bits_of(interval.low) + (drawn & mask));
    }

private:
    std::array<Unsigned, 4> words_;
};

double fraction_of(Unsigned drawn) { return static_cast<double>(wrap(drawn >> 11)) * 0x1p-53; }

Xoshiro& xoshiro_of(const Context& context) {
    return generator_in<Xoshiro>(builtin(context, Builtin::math_random).function()->upvalues()[0]);
}

Interval check_interval(const Call& call) {
    if (call.count() > 2) raise_at_caller(call.state, "wrong number of arguments");
    const Interval interval{call.count() == 2 ? check_integer(call, 1) : 1,
                            check_integer(call, call.count())};
    check_argument(call, interval.low <= interval.high, 1, "interval is empty");
    return interval;
}

Results random_from_xoshiro(Call& call) {
    auto& generator = generator_of<Xoshiro>(call);
    const Unsigned drawn = generator.next();
    if (call.count() == 0) return real(fraction_of(drawn));
    if (call.count() == 1 && check_integer(call, 1) == 0) return integer(wrap(drawn));
    return integer(generator.narrow(drawn, check_interval(call)));
}

Results seed_xoshiro(Call& call) {
    auto& generator = generator_of<Xoshiro>(call);
    const Integer first = call.count() == 0 ? std::time(nullptr) : check_integer(call, 1);
    const Integer second =
        call.count() == 0 ? wrap(generator.next() ^ call.state.seed) : optional_integer(call, 2, 0);
    generator = {bits_of(first), bits_of(second)};
    return results_of(call.state, integer(first), integer(second));
}

Results random_from_feedback(Call& call) {
    const double fraction = generator_of<AdditiveFeedback>(call).next() * 0x1p-31;
    if (call.count() == 0) return real(fraction);
    const Interval interval = check_interval(call);
    check_argument(call, interval.extent() <= bits_of(max_integer), 1, "interval too large");
    return integer(interval.low +
                   static_cast<Integer>(fraction * (static_cast<double>(interval.extent()) + 1)));
}

Results seed_feedback(Call& call) {
    const double seed = check_real(call, 1);
    auto& generator = generator_of<AdditiveFeedback>(call);
    generator =
        AdditiveFeedback{fits_integer(seed) ? static_cast<std::uint32_t>(static_cast<Integer>(seed)) : 0};
    generator.next();
    return no_results;
}

}  // namespace

double random_fraction(Context& context) { return fraction_of(xoshiro_of(context).next()); }

Integer random_between(Context& context, Integer low, Integer high) {
    Xoshiro& generator = xoshiro_of(context);
    return generator.narrow(generator.next(), {low, high});
}

Value math_random(State& state, Table* /*library*/) {
    if (!state.dialect.has_xoshiro()) return with_generator(state, random_from_feedback, AdditiveFeedback{1});
    return with_generator(state, random_from_xoshiro, Xoshiro{bits_of(std::time(nullptr)), state.seed});
}

Value math_randomseed(State& state, Table* library) {
    return sharing_generator(state, library, state.dialect.has_xoshiro() ? seed_xoshiro : seed_feedback);
}

}  // namespace luapp::rt
