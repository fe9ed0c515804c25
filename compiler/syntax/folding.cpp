// Operators on constants.
#include "syntax/folding.hpp"

#include <cmath>

#include <luapp/hidden_integers.hpp>

#include "syntax/numeral.hpp"

namespace luapp::syntax {
namespace {

using Op = BinaryOperator;

std::optional<double> as_float(const Constant& value) {
    if (const auto* integer = std::get_if<std::int64_t>(&value)) return static_cast<double>(*integer);
    if (const auto* number = std::get_if<double>(&value)) return *number;
    return std::nullopt;
}

std::optional<std::int64_t> as_integer(const Constant& value) {
    if (const auto* integer = std::get_if<std::int64_t>(&value)) return *integer;
    const auto* number = std::get_if<double>(&value);
    if (!number || !rt::is_integral(*number)) return std::nullopt;
    return static_cast<std::int64_t>(*number);
}

/// Empty unless the operator gives an integer for two of them.
std::optional<std::int64_t> integer_result(Op op, std::int64_t a, std::int64_t b) {
    switch (op) {
        case Op::add: return rt::add(a, b);
        case Op::subtract: return rt::subtract(a, b);
        case Op::multiply: return rt::multiply(a, b);
        case Op::modulo: return rt::modulo(a, b);
        case Op::floor_divide: return rt::floor_divide(a, b);
        case Op::bit_and: return a & b;
        case Op::bit_or: return a | b;
        case Op::bit_xor: return a ^ b;
        case Op::shift_left: return rt::shift_left(a, b);
        case Op::shift_right: return rt::shift_right(a, b);
        default: return std::nullopt;
    }
}

std::optional<double> float_result(Op op, double a, double b, const Dialect& dialect) {
    switch (op) {
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::divide: return a / b;
        case Op::floor_divide: return rt::floor_divide(a, b);
        case Op::power: {
            const auto pow = [](double x, double y) { return rt::library_power(x, y); };
            return dialect.squares_by_multiplying() ? rt::power_by(a, b, pow) : pow(a, b);
        }
        case Op::modulo: return rt::modulo_from(std::fmod(a, b), b);
        default: return std::nullopt;
    }
}

std::optional<Constant> fold_floats(Op op, double a, double b, bool are_integers, const Dialect& dialect) {
    const std::optional<double> result =
        op == Op::modulo ? rt::modulo_by_floor(a, b) : float_result(op, a, b, dialect);
    if (!result || std::isnan(*result) || (rt::is_negative_zero(*result) && !dialect.merges_zero_constants()))
        return std::nullopt;
    return are_integers ? narrowed(*result) : *result;
}

}  // namespace

std::optional<Constant> fold(BinaryOperator op, const Constant& left, const Constant& right,
                             const Dialect& dialect) {
    const std::optional<double> a = as_float(left), b = as_float(right);
    if (!a || !b || op > Op::shift_right) return std::nullopt;
    if (*b == 0 && (op == Op::divide || op == Op::floor_divide || op == Op::modulo)) return std::nullopt;
    const bool are_integers =
        std::holds_alternative<std::int64_t>(left) && std::holds_alternative<std::int64_t>(right);
    if (!dialect.has_integers()) return fold_floats(op, *a, *b, are_integers, dialect);
    if (op >= Op::bit_and || (are_integers && op != Op::divide && op != Op::power)) {
        const std::optional<std::int64_t> i = as_integer(left), j = as_integer(right);
        return i && j ? integer_result(op, *i, *j) : std::nullopt;
    }
    const std::optional<double> result = float_result(op, *a, *b, dialect);
    if (result && (*result == 0 || std::isnan(*result))) return std::nullopt;
    return result;
}

std::optional<Constant> fold(UnaryOperator op, const Constant& operand, const Dialect& dialect) {
    switch (op) {
        case UnaryOperator::negate: return fold(Op::multiply, std::int64_t{-1}, operand, dialect);
        case UnaryOperator::bit_not: return fold(Op::bit_xor, std::int64_t{-1}, operand, dialect);
        case UnaryOperator::logical_not: return !is_truthy(operand);
        case UnaryOperator::length: break;
    }
    return std::nullopt;
}

}  // namespace luapp::syntax
