// `math.random` and `math.randomseed` of the classic versions. A seed gives the same numbers as it does under
// the reference.
#include <bit>
#include <numbers>

#include <luapp/hidden_integers.hpp>
#include <luapp/words.hpp>

#include "core/control/error.hpp"
#include "core/text/conversion.hpp"
#include "lib/arguments.hpp"
#include "lib/generators.hpp"
#include "lib/libraries.hpp"

namespace luapp::rt::classic {
namespace {

/// L'Ecuyer's combination of four Tausworthe generators, with a period of two to the power of 223.
class Tausworthe {
public:
    explicit Tausworthe(double seed) {
        for (std::size_t i = 0; i < words_.size(); ++i) {
            seed = seed * std::numbers::pi + std::numbers::e;
            // The bits that count must not all be zero.
            const Unsigned least = Unsigned{1} << (64 - components[i].degree);
            const auto bits = std::bit_cast<Unsigned>(seed);
            words_[i] = bits < least ? bits + least : bits;
        }
        for (int discarded = 0; discarded < 10; ++discarded) next_fraction();
    }

    double next_fraction() {
        Unsigned combined = 0;
#pragma GCC unroll 4
        for (std::size_t i = 0; i < words_.size(); ++i) {
            const auto [degree, tap, step] = components[i];
            const Unsigned word = words_[i];
            words_[i] = (word << tap ^ word) >> (degree - step) ^ (word >> (64 - degree) << (64 - degree))
                                                                      << step;
            combined ^= words_[i];
        }
        return static_cast<double>(wrap(combined << 12 >> 12)) * 0x1p-52;
    }

private:
    struct Component {
        int degree, tap, step;
    };
    static constexpr Component components[] = {{63, 31, 18}, {58, 19, 28}, {55, 24, 7}, {47, 21, 8}};

    std::array<Unsigned, 4> words_{};
};

double check_bound(const Call& call, std::size_t position) {
    if (!call.state.dialect.random_takes_integer_bounds()) return check_real(call, position);
    return static_cast<std::int32_t>(check_integer(call, position));
}

Value scaled(double fraction, double low, double high) {
    return narrowed(floor_of(fraction * (high - low + 1)) + low);
}

Results random_from_tausworthe(Call& call) {
    const double fraction = generator_of<Tausworthe>(call).next_fraction();
    if (call.count() == 0) return real(fraction);
    const double first = check_real(call, 1);
    return call.count() == 1 ? narrowed(floor_of(fraction * first) + 1)
                             : scaled(fraction, first, check_real(call, 2));
}

Results seed_tausworthe(Call& call) {
    generator_of<Tausworthe>(call) = Tausworthe{check_real(call, 1)};
    return no_results;
}

Results random_from_feedback(Call& call) {
    const double fraction =
        static_cast<double>(generator_of<AdditiveFeedback>(call).next() % INT32_MAX) / INT32_MAX;
    if (call.count() == 0) return real(fraction);
    if (call.count() > 2) raise_at_caller(call.state, "wrong number of arguments");
    const double low = call.count() == 2 ? check_bound(call, 1) : 1;
    const double high = check_bound(call, call.count());
    check_argument(call, low <= high, call.count(), "interval is empty");
    return scaled(fraction, low, high);
}

Results seed_feedback(Call& call) {
    const double seed = check_real(call, 1);
    const bool is_lua52 = call.state.dialect.randomseed_discards_a_number();
    auto& generator = generator_of<AdditiveFeedback>(call);
    generator = AdditiveFeedback{static_cast<std::uint32_t>(is_lua52 ? word_of(seed) : truncated(seed))};
    if (is_lua52) generator.next();
    return no_results;
}

Value math_random(State& state, Table* /*library*/) {
    return state.dialect.has_tausworthe() ? with_generator(state, random_from_tausworthe, Tausworthe{0})
                                          : with_generator(state, random_from_feedback, AdditiveFeedback{1});
}

Value math_randomseed(State& state, Table* library) {
    return sharing_generator(state, library,
                             state.dialect.has_tausworthe() ? seed_tausworthe : seed_feedback);
}

}  // namespace

LUAPP_DEFINE_ONE(math_random)
LUAPP_DEFINE_ONE(math_randomseed)

}  // namespace luapp::rt::classic
