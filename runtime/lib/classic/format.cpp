// What the string library of the classic versions has of its own.
#include "lib/classic/format.hpp"

#include <cmath>
#include <cstring>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "lib/classic/alias.hpp"
#include "lib/formatter.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/tostring.hpp"
#include "platform/c_library.hpp"

namespace luapp::rt::classic {
namespace {

class LenientFormatter : public Formatter {
public:
    using Formatter::Formatter;

    void convert() {
        switch (conversion_.letter) {
            case 's': return append_text();
            case 'd':
            case 'i': return append_decimal(signed_number());
            case 'x':
            case 'X': return append_hexadecimal(unsigned_number());
            case 'o':
            case 'u': return append_through_c(unsigned_number());
            case 'a':
            case 'A': return dialect_.takes_lua52_arguments() ? append_float() : raise_unknown_letter();
            case 'F': return dialect_.has_luajit_libraries() ? append_float() : raise_unknown_letter();
            case 'e':
            case 'E':
            case 'f':
            case 'g':
            case 'G': return append_float();
            case 'c': return append_character();
            case 'p': return dialect_.has_luajit_libraries() ? append_pointer() : raise_unknown_letter();
            case 'q': return append_literal();
            default: raise_unknown_letter();
        }
    }

private:
    [[noreturn, gnu::cold]] void raise_unknown_letter() const {
        const int shown = dialect_.words_as_luajit() ? static_cast<int>(conversion_.text.size()) : 0;
        raise_at_caller(state_, "invalid option '%%%.*s%.1s' to 'format'", shown, conversion_.text.data(),
                        &conversion_.letter);
    }

    void check_range(bool is_in_range, const char* problem) const {
        check_argument(call_, is_in_range || !dialect_.format_checks_integer_ranges(), position_, problem);
    }

    Integer signed_number() const {
        if (const Value value = argument(call_, position_); value.is_integer()) return value.integer();
        const double number = check_real(call_, position_);
        check_range(fits_integer(number), "not a number in proper range");
        return truncated(number);
    }

    Integer unsigned_number() const {
        const double number = check_real(call_, position_);
        check_range(number > -1 && number < 2 * two_to_the_63, "not a non-negative number in proper range");
        return number >= two_to_the_63 ? truncated(number - two_to_the_63) ^ min_integer : truncated(number);
    }

    double past_tie(double number) const {
        const int precision = conversion_.float_precision();
        switch (conversion_.letter | ' ') {
            case 'f': return past_fixed_tie(number, precision);
            case 'e': return past_general_tie(number, precision + 1);
            case 'g': return past_general_tie(number, std::max(precision, 1));
            default: return number;
        }
    }

    void append_float() {
        const double number = check_real(call_, position_);
        if (std::isnan(number) && !dialect_.nan_prints_a_sign())
            return append_padded(conversion_.letter < 'a' ? "NAN" : "nan", false);
        if (!dialect_.prints_ties_away_from_zero() || past_tie(number) == number) return append_real(number);
        if (!printf_shows_long_double) return append_real(past_tie(number));
        // The next double may already have other digits.
        append_through_c("L", std::nextafterl(number, std::copysign(HUGE_VALL, number)));
    }

    void append_character() {
        const auto character = static_cast<char>(check_integer(call_, position_));
        append_padded({&character, character == '\0' && dialect_.text_ends_at_zero() ? 0U : 1U}, false);
    }

    void append_pointer() {
        const void* address = address_of(argument(call_, position_));
        address == nullptr ? append_padded("NULL", false) : append_through_c("", address);
    }

    const String* displayed() {
        const Value value = argument(call_, position_);
        if (value.is_string() && handler_of(state_, value, Event::tostring).is_nil()) return value.string();
        return output_.across([&] { return to_display_string(state_, value); });
    }

    void append_text() {
        constexpr std::size_t least_copied_whole = 100;
        const String* string =
            dialect_.takes_lua52_arguments() ? displayed() : check_string(call_, position_);
        const bool is_whole = !dialect_.format_cuts_text_at_zero() ||
                              (string->length >= least_copied_whole && !conversion_.has(Conversion::precise));
        append_cut(is_whole ? view(string) : string->data());
    }

    void append_literal() {
        const String* string = dialect_.has_luajit_libraries() ? displayed() : check_string(call_, position_);
        if (dialect_.takes_lua52_arguments()) return append_quoted(string);
        output_.append('"');
        for (const char character : view(string)) {
            if (character == '"' || character == '\\' || character == '\n') output_.append('\\');
            output_.append(character == '\r'   ? "\\r"
                           : character == '\0' ? "\\000"
                                               : std::string_view{&character, 1});
        }
        output_.append('"');
    }

    const Dialect& dialect_ = state_.dialect;
};

Results string_format(Call& call) { return value_of(format_arguments(call, 1)); }

Value string_gfind(State& state, Table* library) { return alias_of(state, library, "gmatch", string_gmatch); }

}  // namespace

String* format_arguments(Call& call, std::size_t position) {
    LenientFormatter formatter{call, position};
    return formatter.format([&] { formatter.convert(); });
}

LUAPP_DEFINE_ONE(string_format)
LUAPP_DEFINE_ONE(string_gfind)

}  // namespace luapp::rt::classic
