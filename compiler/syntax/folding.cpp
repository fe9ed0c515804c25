// Operators on constants.
#include "syntax/folding.hpp"

#include <cmath>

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
    if (!number || std::floor(*number) != *number || *number < -0x1p63 || *number >= 0x1p63)
        return std::nullopt;
    return static_cast<std::int64_t>(*number);
}

std::uint64_t shifted_left(std::uint64_t bits, std::uint64_t count) {
    if (count < 64) return bits << count;
    return -count < 64 ? bits >> -count : 0;
}

std::uint64_t integer_result(Op op, std::int64_t left, std::int64_t right) {
    const auto a = static_cast<std::uint64_t>(left), b = static_cast<std::uint64_t>(right);
    const auto rounds_down = [&] { return left % right != 0 && (left < 0) != (right < 0); };
    switch (op) {
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::modulo:
            return right == -1 ? 0 : static_cast<std::uint64_t>(left % right) + (rounds_down() ? b : 0);
        case Op::floor_divide:
            return right == -1 ? -a : static_cast<std::uint64_t>(left / right - rounds_down());
        case Op::bit_and: return a & b;
        case Op::bit_or: return a | b;
        case Op::bit_xor: return a ^ b;
        case Op::shift_left: return shifted_left(a, b);
        default: return shifted_left(a, -b);
    }
}

double float_result(Op op, double a, double b) {
    switch (op) {
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::divide: return a / b;
        case Op::floor_divide: return std::floor(a / b);
        case Op::power: return b == 2 ? a * a : std::pow(a, b);
        default: {
            const double remainder = std::fmod(a, b);
            return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder;
        }
    }
}

}  // namespace

std::optional<Constant> fold(BinaryOperator op, const Constant& left, const Constant& right) {
    const std::optional<double> a = as_float(left), b = as_float(right);
    if (!a || !b || op > Op::shift_right) return std::nullopt;
    if (*b == 0 && (op == Op::divide || op == Op::floor_divide || op == Op::modulo)) return std::nullopt;
    const bool has_integers =
        std::holds_alternative<std::int64_t>(left) && std::holds_alternative<std::int64_t>(right);
    if (op >= Op::bit_and || (has_integers && op != Op::divide && op != Op::power)) {
        const std::optional<std::int64_t> i = as_integer(left), j = as_integer(right);
        if (!i || !j) return std::nullopt;
        return static_cast<std::int64_t>(integer_result(op, *i, *j));
    }
    const double result = float_result(op, *a, *b);
    if (result == 0 || std::isnan(result)) return std::nullopt;
    return result;
}

std::optional<Constant> fold(UnaryOperator op, const Constant& operand) {
    switch (op) {
        case UnaryOperator::negate: return fold(Op::subtract, std::int64_t{0}, operand);
        case UnaryOperator::bit_not: return fold(Op::bit_xor, std::int64_t{-1}, operand);
        case UnaryOperator::logical_not: return !is_truthy(operand);
        case UnaryOperator::length: break;
    }
    return std::nullopt;
}

}  // namespace luapp::syntax
