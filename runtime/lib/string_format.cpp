// `string.format`, from Lua 5.3 on.
#include <algorithm>
#include <cmath>
#include <cstdio>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "lib/formatter.hpp"
#include "lib/natives.hpp"
#include "lib/tostring.hpp"
#include "platform/c_library.hpp"

namespace luapp::rt {
namespace {

using enum Conversion::Modifier;

constexpr unsigned float_modifiers = left | plus | space | alternate | zeros | precise;

class CheckedFormatter : public Formatter {
public:
    using Formatter::Formatter;

    void convert() {
        switch (conversion_.letter) {
            case 's': return append_text();
            case 'd':
            case 'i': return append_decimal(checked_integer(left | plus | space | zeros | precise));
            case 'x':
            case 'X': return append_hexadecimal(checked_integer(left | alternate | zeros | precise));
            case 'o': return append_through_c(checked_integer(left | alternate | zeros | precise));
            case 'u': return append_through_c(checked_integer(left | zeros | precise));
            case 'a':
            case 'A':
            case 'e':
            case 'E':
            case 'f':
            case 'g':
            case 'G': return append_real(checked_real());
            case 'c': return append_character();
            case 'p': return append_pointer();
            case 'q': return append_literal();
            default: raise_unknown_letter();
        }
    }

private:
    [[noreturn, gnu::cold]] void raise_unknown_letter() const {
        const char letter = conversion_.letter;
        if (state_.dialect.format_checks_each_conversion()) {
            raise_at_caller(state_, "invalid conversion '%%%.*s' to 'format'", shown_length(),
                            conversion_.text.data());
        }
        if (letter >= ' ' && letter <= '~')
            raise_at_caller(state_, "invalid option '%%%c' to 'format'", letter);
        raise_at_caller(state_, "invalid option '%%<\\%d>' to 'format'", static_cast<unsigned char>(letter));
    }

    int shown_length() const { return static_cast<int>(conversion_.text.size()) + 1; }

    void allow(unsigned modifiers) const {
        if (LUAPP_LIKELY(conversion_.has_only(modifiers)) || !state_.dialect.format_checks_each_conversion())
            return;
        raise_at_caller(state_, "invalid conversion specification: '%%%.*s'", shown_length(),
                        conversion_.text.data());
    }

    Integer checked_integer(unsigned allowed) const {
        const Integer number = check_integer(call_, position_);
        allow(allowed);
        return number;
    }

    double checked_real() const {
        // Of a bad conversion and a bad argument, the reference names the conversion only for these.
        if (conversion_.letter == 'a' || conversion_.letter == 'A') allow(float_modifiers);
        const double number = check_real(call_, position_);
        allow(float_modifiers);
        return number;
    }

    void append_character() {
        allow(left);
        const auto character = static_cast<char>(check_integer(call_, position_));
        append_padded({&character, 1}, false);
    }

    void append_pointer() {
        if (!state_.dialect.format_checks_each_conversion()) raise_unknown_letter();
        allow(left);
        const void* address = address_of(argument(call_, position_));
        address == nullptr ? append_padded("(null)", false) : append_through_c("", address);
    }

    void append_text() {
        const Value value = argument(call_, position_);
        const bool is_plain = handler_of(state_, value, Event::tostring).is_nil();
        if (is_plain && conversion_.text.empty() && output_.append_if_text(value)) return;
        const String* string = is_plain && value.is_string()
                                   ? value.string()
                                   : output_.across([&] { return to_display_string(state_, value); });
        if (conversion_.text.empty()) return output_.append(string);
        check_argument(call_, std::strlen(string->data()) == string->length, position_,
                       "string contains zeros");
        allow(left | precise);
        append_cut(view(string));
    }

    void append_literal() {
        if (!conversion_.text.empty() && state_.dialect.format_checks_each_conversion()) {
            raise_at_caller(state_, "specifier '%%q' cannot have modifiers");
        }
        const Value value = argument(call_, position_);
        if (value.is_string()) return append_quoted(value.string());
        if (value.is_real()) return append_real_literal(value.real());
        // Its decimal numeral would be read as a float.
        if (value.is_identical_to(integer(min_integer))) return output_.append("0x8000000000000000");
        if (value.is_integer()) return output_.append_number(value);
        check_argument(call_, value.is_nil() || value.is_boolean(), position_, "value has no literal form");
        output_.append(output_.across([&] { return to_display_string(state_, value); }));
    }

    void append_real_literal(double number) {
        if (state_.dialect.format_checks_each_conversion()) {
            if (std::isnan(number)) return output_.append("(0/0)");
            if (std::isinf(number)) return output_.append(number < 0 ? "-1e9999" : "1e9999");
        }
        char* text = output_.reserve(decimal_room);
        const auto length = static_cast<std::size_t>(std::snprintf(text, decimal_room, "%a", number));
        std::replace(text, text + length, decimal_point(), '.');
        output_.commit(length);
    }
};

}  // namespace

Results string_format(Call& call) {
    CheckedFormatter formatter{call, 1};
    return value_of(formatter.format([&] { formatter.convert(); }));
}

}  // namespace luapp::rt
