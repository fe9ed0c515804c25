// `string.pack`, `packsize` and `unpack`.
#include <bit>
#include <cstddef>

#include "core/control/error.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/natives.hpp"
#include "lib/positions.hpp"
#include "support/characters.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t integer_size = sizeof(Integer);
constexpr std::size_t max_integer_size = 16;
constexpr bool native_is_little = std::endian::native == std::endian::little;

struct Field {
    enum class Kind : std::uint8_t {
        signed_integer,
        unsigned_integer,
        real,
        fixed_string,
        counted_string,
        terminated_string,
        // These take no value.
        padding,
        alignment,
        setting,
    };

    Kind kind;
    /// Of a counted string, the size of its count.
    std::size_t size = 0;
    /// The bytes before it that align it.
    std::size_t gap = 0;
};

using enum Field::Kind;

/// Reads the fields of the format that is a call's first argument.
class Layout {
public:
    explicit Layout(const Call& call) : call_(call), rest_(check_string(call, 1)->data()) {}

    bool is_done() const { return *rest_ == '\0'; }

    Field next_at(std::size_t offset) {
        Field field = next_option();
        std::size_t boundary = field.kind == alignment ? size_of_next_option() : field.size;
        if (boundary <= 1 || field.kind == fixed_string) return field;
        boundary = std::min(boundary, max_alignment_);
        check_argument(call_, (boundary & (boundary - 1)) == 0, 1,
                       "format asks for alignment not power of 2");
        field.gap = (0 - offset) & (boundary - 1);
        return field;
    }

    /// Where the byte of that significance stands in a number of `size` bytes.
    std::size_t place_of(std::size_t significance, std::size_t size) const {
        return is_little_ ? significance : size - 1 - significance;
    }

private:
    Field next_option() {
        switch (const char option = *rest_++) {
            case 'b': return {signed_integer, 1};
            case 'B': return {unsigned_integer, 1};
            case 'h': return {signed_integer, 2};
            case 'H': return {unsigned_integer, 2};
            case 'i': return {signed_integer, integer_size_or(sizeof(int))};
            case 'I': return {unsigned_integer, integer_size_or(sizeof(int))};
            case 'l': return {signed_integer, sizeof(long)};
            case 'L': return {unsigned_integer, sizeof(long)};
            case 'j': return {signed_integer, integer_size};
            case 'J': return {unsigned_integer, integer_size};
            case 'T': return {unsigned_integer, sizeof(std::size_t)};
            case 'f': return {Field::Kind::real, sizeof(float)};
            case 'd':
            case 'n': return {Field::Kind::real, sizeof(double)};
            case 's': return {counted_string, integer_size_or(sizeof(std::size_t))};
            case 'z': return {terminated_string};
            case 'c':
                if (!is_digit(*rest_)) raise_at_caller(call_.state, "missing size for format option 'c'");
                return {fixed_string, number()};
            case 'x': return {padding, 1};
            case 'X': return {alignment};
            case ' ': break;
            case '<': is_little_ = true; break;
            case '>': is_little_ = false; break;
            case '=': is_little_ = native_is_little; break;
            case '!': max_alignment_ = integer_size_or(alignof(double)); break;
            default: raise_at_caller(call_.state, "invalid format option '%c'", option);
        }
        return {setting};
    }

    std::size_t size_of_next_option() {
        const Field next = is_done() ? Field{setting} : next_option();
        check_argument(call_, next.kind != fixed_string && next.size != 0, 1,
                       "invalid next option for option 'X'");
        return next.size;
    }

    /// Stops before a digit that might overflow.
    std::size_t number() {
        const std::size_t limit = (max_built_size(call_.state.dialect) - 9) / 10;
        std::size_t value = 0;
        while (is_digit(*rest_) && value <= limit)
            value = value * 10 + static_cast<std::size_t>(*rest_++ - '0');
        return value;
    }

    std::size_t integer_size_or(std::size_t otherwise) {
        const std::size_t size = is_digit(*rest_) ? number() : otherwise;
        if (size < 1 || size > max_integer_size) {
            raise_at_caller(call_.state, "integral size (%d) out of limits [1,16]", static_cast<int>(size));
        }
        return size;
    }

    const Call& call_;
    const char* rest_;
    bool is_little_ = native_is_little;
    std::size_t max_alignment_ = 1;
};

bool fits_unsigned(Unsigned number, std::size_t size) {
    return size >= integer_size || number >> 8 * size == 0;
}

Unsigned sign_bit(std::size_t size) { return Unsigned{1} << (8 * std::min(size, integer_size) - 1); }

class Packer {
public:
    explicit Packer(const Call& call) : call_(call), layout_(call), output_(call.state) {}

    String* pack() {
        while (!layout_.is_done()) {
            const Field field = layout_.next_at(output_.size());
            check(field.size + field.gap <= bits_of(max_integer) - output_.size(), "result too long");
            output_.append_repeated('\0', field.gap);
            if (field.kind >= padding) {
                output_.append_repeated('\0', field.size);
                continue;
            }
            ++position_;
            field.kind >= fixed_string ? pack_string(field) : pack_number(field);
        }
        return output_.finish();
    }

private:
    void check(bool is_good, const char* problem) const {
        check_argument(call_, is_good, position_, problem);
    }

    /// The reference has a nil after the last argument, which its messages show.
    void check_presence(const char* expected) const {
        if (position_ > call_.count()) raise_argument_type_error(call_.state, position_, expected, &nil);
    }

    void append_bits(Unsigned bits, std::size_t size, bool is_negative = false) {
        char* bytes = output_.reserve(size);
        const Unsigned extension = is_negative ? UINT8_MAX : 0;
        for (std::size_t i = 0; i < size; ++i) {
            bytes[layout_.place_of(i, size)] =
                static_cast<char>(i < integer_size ? bits >> 8 * i : extension);
        }
        output_.commit(size);
    }

    void pack_number(const Field& field) {
        check_presence("number");
        if (field.kind == Field::Kind::real) {
            const double number = check_real(call_, position_);
            return append_bits(field.size == sizeof(float)
                                   ? std::bit_cast<std::uint32_t>(static_cast<float>(number))
                                   : std::bit_cast<Unsigned>(number),
                               field.size);
        }
        const Integer number = check_integer(call_, position_);
        if (field.kind == signed_integer) {
            check(fits_unsigned(bits_of(number) + sign_bit(field.size), field.size), "integer overflow");
        } else {
            check(fits_unsigned(bits_of(number), field.size), "unsigned overflow");
        }
        append_bits(bits_of(number), field.size, field.kind == signed_integer && number < 0);
    }

    void pack_string(const Field& field) {
        check_presence("string");
        const std::string_view text = view(check_string(call_, position_));
        std::size_t zeros_after = 0;
        if (field.kind == fixed_string) {
            check(text.size() <= field.size, "string longer than given size");
            zeros_after = field.size - text.size();
        } else if (field.kind == counted_string) {
            check(fits_unsigned(text.size(), field.size), "string length does not fit in given size");
            append_bits(text.size(), field.size);
        } else {
            check(text.find('\0') == std::string_view::npos, "string contains zeros");
            zeros_after = 1;
        }
        output_.append(text);
        output_.append_repeated('\0', zeros_after);
    }

    const Call& call_;
    Layout layout_;
    Buffer output_;
    /// Of the argument that was packed last.
    std::size_t position_ = 1;
};

class Unpacker {
public:
    explicit Unpacker(const Call& call)
        : call_(call), state_(call.state), layout_(call), data_(view(check_string(call, 2))) {
        const Integer position = optional_integer(call, 3, 1);
        offset_ = is_strict() ? start_offset(position, data_.size())
                              : to_size(absolute_position(position, data_.size()) - 1);
        check_argument(call, offset_ <= data_.size(), 3, "initial position out of string");
    }

    Results unpack() {
        while (!layout_.is_done()) {
            const Field field = layout_.next_at(offset_);
            take(field.gap);
            const std::string_view bytes = take(field.size);
            if (field.kind < padding) add_result(value_from(field.kind, bytes));
        }
        add_result(integer(wrap(offset_) + 1));
        return filled_results(state_, count_);
    }

private:
    bool is_strict() const { return state_.dialect.unpack_checks_strings_strictly(); }

    void add_result(Value value) {
        if (++count_ > min_results_capacity) {
            check_result_count(call_, count_, "too many results");
            reserve_results(state_, count_);
        }
        store(state_.results[count_ - 1], value);
    }

    std::string_view take(std::size_t size) {
        check_argument(call_, offset_ <= data_.size() && size <= data_.size() - offset_, 2,
                       "data string too short");
        offset_ += size;
        return {data_.data() + offset_ - size, size};
    }

    Value value_from(Field::Kind kind, std::string_view bytes) {
        switch (kind) {
            case signed_integer:
            case unsigned_integer: return integer(wrap(bits_from(bytes, kind == signed_integer)));
            case fixed_string: return string_value(state_, bytes);
            case counted_string: return string_value(state_, take(to_size(bits_from(bytes, false))));
            case terminated_string: return take_terminated();
            default: return real_from(bytes);
        }
    }

    Value real_from(std::string_view bytes) const {
        const Unsigned bits = bits_from(bytes, false);
        if (bytes.size() == sizeof(double)) return rt::real(std::bit_cast<double>(bits));
        return rt::real(std::bit_cast<float>(static_cast<std::uint32_t>(bits)));
    }

    Unsigned bits_from(std::string_view bytes, bool is_signed) const {
        const std::size_t size = bytes.size();
        const auto byte = [&](std::size_t significance) -> Unsigned {
            return static_cast<unsigned char>(bytes[layout_.place_of(significance, size)]);
        };
        Unsigned bits = 0;
        for (std::size_t i = 0; i < std::min(size, integer_size); ++i) bits |= byte(i) << 8 * i;
        if (is_signed) bits = (bits ^ sign_bit(size)) - sign_bit(size);
        const Unsigned extension = is_signed && wrap(bits) < 0 ? UINT8_MAX : 0;
        for (std::size_t i = integer_size; i < size; ++i) {
            if (byte(i) != extension)
                raise_at_caller(state_, "%d-byte integer does not fit into Lua Integer",
                                static_cast<int>(size));
        }
        return bits;
    }

    Value take_terminated() {
        const std::size_t length = std::strlen(data_.data() + offset_);
        const std::string_view text = take(length);
        check_argument(call_, offset_++ < data_.size() || !is_strict(), 2,
                       "unfinished string for format 'z'");
        return string_value(state_, text);
    }

    const Call& call_;
    State& state_;
    Layout layout_;
    std::string_view data_;
    std::size_t offset_ = 0;
    std::size_t count_ = 0;
};

}  // namespace

Results string_pack(Call& call) { return value_of(Packer{call}.pack()); }

Results string_unpack(Call& call) { return Unpacker{call}.unpack(); }

Results string_packsize(Call& call) {
    std::size_t total = 0;
    for (Layout layout{call}; !layout.is_done();) {
        const Field field = layout.next_at(total);
        check_argument(call, field.kind != counted_string && field.kind != terminated_string, 1,
                       "variable-length format");
        total += field.gap + field.size;
        check_argument(call, total <= max_built_size(call.state.dialect), 1, "format result too large");
    }
    return integer(wrap(total));
}

}  // namespace luapp::rt
