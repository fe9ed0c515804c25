// The formats of `file:read`.
#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "core/control/error.hpp"
#include "core/text/conversion.hpp"
#include "core/text/decimal.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/stream.hpp"
#include "platform/c_library.hpp"
#include "platform/files.hpp"
#include "support/characters.hpp"

namespace luapp::rt {
namespace {

/// Takes the longest prefix of the input that could start a numeral, with one character of lookahead.
class NumeralReader {
public:
    NumeralReader(const Dialect& dialect, std::FILE* file) : dialect_(dialect), file_(file) {}

    Value read() {
        while (is_space(next_)) next_ = std::getc(file_);
        take_one_of("+-");
        if (dialect_.reads_numbers_as_c() && (take_word("inf") || take_word("nan"))) return special_value();
        bool has_digits = take_one_of("0");
        const bool is_hexadecimal = has_digits && take_one_of("xX");
        const unsigned base = is_hexadecimal ? 16 : 10;
        has_digits = take_digits(base) || (has_digits && !is_hexadecimal);
        if (take_if(next_ == '.' || next_ == decimal_point())) has_digits = take_digits(base) || has_digits;
        if (const std::size_t before = length_; has_digits && take_one_of(is_hexadecimal ? "pP" : "eE")) {
            take_one_of("+-");
            if (!take_digits(10) && dialect_.reads_numbers_as_c()) text_[length_ = before] = '\0';
        }
        std::ungetc(next_, file_);
        return is_too_long_ ? nil : parse_number(dialect_, {text_.data(), length_});
    }

private:
    static constexpr std::size_t max_length = 200;

    bool take_if(bool is_wanted) {
        if (is_wanted && length_ == max_length) is_too_long_ = true;
        if (!is_wanted || is_too_long_) return false;
        text_[length_++] = static_cast<char>(next_);
        next_ = std::getc(file_);
        return true;
    }

    bool take_one_of(std::string_view choices) {
        return take_if(choices.find(static_cast<char>(next_)) != std::string_view::npos);
    }

    bool take_word(std::string_view word) {
        return std::ranges::all_of(word, [&](char letter) { return take_if((next_ | ' ') == letter); });
    }

    Value special_value() {
        take_word("inity");
        std::ungetc(next_, file_);
        return real(std::strtod(text_.data(), nullptr));
    }

    bool take_digits(unsigned base) {
        bool took_any = false;
        while (take_if(digit_value(next_) < base)) took_any = true;
        return took_any;
    }

    Dialect dialect_;
    std::FILE* file_;
    int next_ = ' ';
    std::array<char, max_length + 1> text_{};
    std::size_t length_ = 0;
    bool is_too_long_ = false;
};

/// Stops after a newline, at the end of the file, or when one byte of `room` is left. Returns how much it
/// read.
std::size_t read_up_to_newline(std::FILE* file, std::span<char> room) {
    // `fgets` does not tell the length, and a line may hold zeros. Its final zero follows the first newline
    // if that was read, and precedes it if that is filling.
    std::memset(room.data(), '\n', room.size());
    if (std::fgets(room.data(), static_cast<int>(room.size()), file) == nullptr) return 0;
    const std::size_t newline = std::string_view{room.data(), room.size()}.find('\n');
    if (newline == std::string_view::npos) return room.size() - 1;
    return newline + 1 < room.size() && room[newline + 1] == '\0' ? newline + 1 : newline - 1;
}

Value read_line(State& state, std::FILE* file, bool keeps_newline) {
    constexpr std::size_t piece_size = 256;
    Buffer line{state};
    std::size_t count = 0;
    do {
        count = read_up_to_newline(file, {line.reserve(piece_size), piece_size});
        line.commit(count);
    } while (count == piece_size - 1 && !line.text().ends_with('\n'));
    if (line.size() == 0) return nil;
    if (!keeps_newline && line.text().ends_with('\n')) line.drop_last(1);
    return value_of(line.finish());
}

Value read_count(State& state, std::FILE* file, std::size_t count) {
    if (count == 0) return std::ungetc(std::getc(file), file) != EOF ? value_of(state.empty_string) : nil;
    if (count > max_object_size) raise_out_of_memory(state);
    const String* text = read_at_most(state, file, count);
    return text->length > 0 ? value_of(text) : nil;
}

Value read_format(const Call& call, std::FILE* file, std::size_t position) {
    State& state = call.state;
    if (argument(call, position).is_number())
        return read_count(state, file, to_size(check_integer(call, position)));
    const Value given = argument(call, position);
    check_argument(
        call,
        !state.dialect.words_as_lua52() ||
            (given.is_string() && (given.string()->data()[0] == '*' || !state.dialect.formats_need_a_star())),
        position, "invalid option");
    const char* format = check_string(call, position)->data();
    switch (format[0] == '*' ? format[1] : format[0]) {
        case 'n': return NumeralReader{state.dialect, file}.read();
        case 'l': return read_line(state, file, false);
        case 'a': return value_of(read_at_most(state, file, SIZE_MAX));
        case 'L':
            if (state.dialect.takes_lua52_arguments()) return read_line(state, file, true);
            [[fallthrough]];
        default: raise_argument_error(state, position, "invalid format");
    }
}

bool wants_one_line(const Call& call, std::size_t position) {
    const Value format = argument(call, position);
    return position > call.count() ||
           (position == call.count() && format.is_string() &&
            (view(format.string()) == "*l" ||
             (view(format.string()) == "l" && !call.state.dialect.formats_need_a_star())));
}

Results read_each_format(const Call& call, std::FILE* file, std::size_t position) {
    const std::span<Value> results = reserve_results(call.state, call.count() - position + 1);
    std::size_t count = 0;
    for (Value& result : results) {
        result = read_format(call, file, position + count++);
        if (result.is_nil()) break;
    }
    return filled_results(call.state, count);
}

}  // namespace

String* read_at_most(State& state, std::FILE* file, std::size_t limit) {
    Buffer text{state};
    do {
        char* room = text.reserve(1);
        text.commit(std::fread(room, 1, std::min(text.room(), limit - text.size()), file));
    } while (text.room() == 0 && text.size() < limit);
    return text.finish();
}

Results read_formats(const Call& call, std::FILE* file, std::size_t position) {
    if (wants_one_line(call, position)) {
        std::array<char, 1024> line;
        if (const std::size_t size = take_buffered_line(file, line))
            return string_value(call.state, {line.data(), size - 1});
    }
    std::clearerr(file);
    errno = 0;
    const Results results = position > call.count() ? Results{read_line(call.state, file, false)}
                                                    : read_each_format(call, file, position);
    return std::ferror(file) != 0 ? transfer_failure(call.state) : results;
}

}  // namespace luapp::rt
