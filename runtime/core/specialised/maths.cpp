// What `specialised/numbers.hpp` leaves out of line.
#include <cmath>

#include <luapp/specialised/hidden_integers.hpp>
#include <luapp/specialised/numbers.hpp>

namespace luapp::rt {

bool exactly_less(Value a, Value b) { return less(a, b); }

double sine(double a) { return std::sin(a); }
double cosine(double a) { return std::cos(a); }
double exponential(double a) { return std::exp(a); }
double logarithm(double a) { return std::log(a); }

Value narrowed_stray(double number) { return narrowed(number); }

}  // namespace luapp::rt
