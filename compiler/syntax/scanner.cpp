// The lexical grammar, in PEGTL. No rule with an action is ever backtracked over.
#include "syntax/scanner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

#include <tao/pegtl/ascii.hpp>
#include <tao/pegtl/memory_input.hpp>
#include <tao/pegtl/parse.hpp>
#include <tao/pegtl/rules.hpp>

#include "syntax/error.hpp"
#include "syntax/hints.hpp"
#include "syntax/message.hpp"
#include "syntax/numeral.hpp"

namespace luapp::syntax {
namespace {

/// For each first byte, a bit for each keyword or symbol that starts with it.
constexpr auto kinds_by_first_byte = [] {
    static_assert(static_cast<int>(last_symbol) < 64);
    std::array<std::uint64_t, 256> kinds{};
    for (int kind = 0; kind <= static_cast<int>(last_symbol); ++kind)
        kinds[static_cast<unsigned char>(token_spellings[kind][0])] |= std::uint64_t{1} << kind;
    return kinds;
}();

TokenKind find_kind(std::string_view text, TokenKind otherwise) {
    for (auto left = kinds_by_first_byte[static_cast<unsigned char>(text[0])]; left != 0; left &= left - 1) {
        const auto kind = static_cast<TokenKind>(std::countr_zero(left));
        if (spelling_of(kind) == text) return kind;
    }
    return otherwise;
}

std::uint32_t digits_value(std::string_view digits, int base) {
    std::uint32_t value = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
    return value;
}

/// In the original UTF-8, which has up to six bytes.
void append_utf8(std::string& text, std::uint32_t code) {
    int following = 0;
    if (code >= 0x80) {
        for (following = 1; following < 5 && code >> (5 * following + 6) != 0;) ++following;
    }
    const std::uint32_t mark = following == 0 ? 0 : 0xFF80 >> following;
    text += static_cast<char>(mark | code >> (6 * following));
    while (following-- > 0) text += static_cast<char>(0x80 | (code >> (6 * following) & 0x3F));
}

/// The actions. Each is given the text that its rule matched.
class Scanner {
public:
    using Text = std::string_view;

    explicit Scanner(Cursor& cursor) : cursor_(cursor) {}

    Token take_token() { return std::move(token_); }

    void count_line(Text) { ++cursor_.line; }
    void begin_token(Text here) { token_.text = here; }
    void end_token(Text here) {
        token_.text = {token_.text.data(), here.data()};
        cursor_.offset = static_cast<std::size_t>(here.data() - cursor_.source.data());
    }

    void word(Text text) { token_.kind = find_kind(text, TokenKind::name); }
    void symbol(Text text) { token_.kind = find_kind(text, TokenKind::stray_byte); }
    bool letter_joins_numeral(Text) const { return !cursor_.dialect.numerals_may_touch_letters(); }
    void numeral(Text text) {
        std::optional<Constant> value = parse_numeral(text);
        if (!value) fail(text, "malformed number" + near(text));
        token_.kind = TokenKind::numeral;
        token_.value = std::move(*value);
    }

    void append(Text text) { contents_ += text; }
    void append_line_break(Text) { contents_ += '\n'; }
    void end_string(Text) {
        token_.kind = TokenKind::string;
        token_.value = std::move(contents_);
    }

    void begin_escape(Text backslash) { escape_ = backslash.data(); }
    void letter_escape(Text letter) { contents_ += "\a\b\f\n\r\t\v"[Text("abfnrtv").find(letter[0])]; }
    void hex_escape(Text digits) { contents_ += static_cast<char>(digits_value(digits, 16)); }
    void decimal_escape(Text digits) {
        const std::uint32_t value = digits_value(digits, 10);
        if (value > 0xFF) fail_in_escape(digits.data() + digits.size(), "decimal escape too large");
        contents_ += static_cast<char>(value);
    }
    void code_point_escape(Text digits) {
        std::uint64_t code = 0;
        for (const char& digit : digits) {
            code = code * 16 + digits_value({&digit, 1}, 16);
            if (code > cursor_.dialect.largest_code_point()) fail_in_escape(&digit, "UTF-8 value too large");
        }
        code_point_ = static_cast<std::uint32_t>(code);
    }
    void end_code_point(Text) { append_utf8(contents_, code_point_); }

    void open_long_bracket(Text bracket) {
        bracket_size_ = bracket.size();
        bracket_line_ = cursor_.line;
    }
    bool closes_long_bracket(Text bracket) const { return bracket.size() == bracket_size_; }

    template <Message message>
    void bad_escape(Text here) {
        fail_in_escape(here.data(), message.text);
    }
    void bad_long_bracket(Text text) { fail(text, "invalid long string delimiter" + near(text)); }
    void unfinished_string(Text here) {
        const bool at_end = here.data() == source_end();
        fail({token_.text.data(), here.data()},
             "unfinished string" + (at_end ? " near <eof>" : near(token_.text.data()[0] + contents_)));
    }
    template <Message what>
    void unfinished_long(Text here) {
        fail(here, std::string("unfinished long ") + what.text + " (starting at line " +
                       std::to_string(bracket_line_) + ") near <eof>");
    }

private:
    const char* source_end() const { return cursor_.source.data() + cursor_.source.size(); }

    [[noreturn]] void fail(Text culprit, std::string message) const {
        raise(cursor_, cursor_.line, culprit, std::move(message));
    }

    /// Shows the string so far, and the escape up to and including the byte at `last`.
    [[noreturn]] void fail_in_escape(const char* last, const char* message) const {
        const std::string escape(escape_, last == source_end() ? last : last + 1);
        fail({escape_, 1}, message + near(token_.text.data()[0] + contents_ + escape));
    }

    Cursor& cursor_;
    Token token_;
    std::string contents_;
    const char* escape_ = nullptr;
    std::uint32_t code_point_ = 0;
    std::size_t bracket_size_ = 0;
    Line bracket_line_ = 0;
};

namespace grammar {

using namespace tao::pegtl;

template <auto action>
struct Call {
    static auto apply(const auto& input, Scanner& scanner) { return (scanner.*action)(input.string_view()); }
};

template <typename Rule, auto action>
using on = if_apply<Rule, Call<action>>;
template <auto action>
using act = on<success, action>;

// clang-format off
struct line_break : on<sor<seq<one<'\n'>, opt<one<'\r'>>>, seq<one<'\r'>, opt<one<'\n'>>>>,
                       &Scanner::count_line> {};
struct white_space : sor<plus<one<' ', '\t', '\v', '\f'>>, line_break> {};

struct long_open  : on<seq<one<'['>, star<one<'='>>, one<'['>>, &Scanner::open_long_bracket> {};
struct long_close : on<seq<one<']'>, star<one<'='>>, one<']'>>, &Scanner::closes_long_bracket> {};
struct long_text  : sor<plus<not_one<']', '\n', '\r'>>, one<']'>> {};

struct long_comment : seq<long_open, until<long_close, sor<long_text, line_break,
                                                           act<&Scanner::unfinished_long<"comment">>>>> {};
struct comment : seq<two<'-'>, sor<long_comment, star<not_one<'\n', '\r'>>>> {};

struct kept_line_break : on<line_break, &Scanner::append_line_break> {};
struct long_string : seq<long_open, opt<line_break>,
                         until<long_close, sor<on<long_text, &Scanner::append>, kept_line_break,
                                               act<&Scanner::unfinished_long<"string">>>>> {};

template <typename Rule, Message message>
using required = sor<Rule, act<&Scanner::bad_escape<message>>>;
struct hex_digit : required<xdigit, "hexadecimal digit expected"> {};
struct code_point : seq<required<one<'{'>, "missing '{'">,
                        on<seq<hex_digit, star<xdigit>>, &Scanner::code_point_escape>,
                        required<one<'}'>, "missing '}'">, act<&Scanner::end_code_point>> {};
struct escape : seq<on<one<'\\'>, &Scanner::begin_escape>,
                    required<sor<on<one<'a', 'b', 'f', 'n', 'r', 't', 'v'>, &Scanner::letter_escape>,
                                 on<one<'\\', '"', '\''>, &Scanner::append>,
                                 on<seq<digit, rep_opt<2, digit>>, &Scanner::decimal_escape>,
                                 seq<one<'x'>, on<seq<hex_digit, hex_digit>, &Scanner::hex_escape>>,
                                 seq<one<'u'>, code_point>,
                                 seq<one<'z'>, star<white_space>>,
                                 kept_line_break,
                                 eof>,
                             "invalid escape sequence">> {};

template <char quote>
struct quoted : seq<one<quote>,
                    until<one<quote>, sor<on<plus<not_one<quote, '\\', '\n', '\r'>>, &Scanner::append>, escape,
                                          act<&Scanner::unfinished_string>>>> {};
struct string_literal : on<sor<quoted<'"'>, quoted<'\''>, long_string>, &Scanner::end_string> {};

// Takes more than is valid, so that `3x` and `1..2` are one malformed numeral.
template <char... exponent>
struct numeral_rest : star<sor<seq<one<exponent...>, opt<one<'+', '-'>>>, xdigit, one<'.'>>> {};
struct numeral : seq<opt<one<'.'>>,
                     sor<seq<one<'0'>, one<'x', 'X'>, numeral_rest<'p', 'P'>>,
                         seq<digit, numeral_rest<'e', 'E'>>>,
                     opt<on<identifier_first, &Scanner::letter_joins_numeral>>> {};

struct symbol : sor<ellipsis, two<'.'>, two<':'>, two<'/'>, two<'<'>, two<'>'>,
                    seq<one<'=', '~', '<', '>'>, one<'='>>, any> {};

struct token : sor<on<identifier, &Scanner::word>,
                   on<numeral, &Scanner::numeral>,
                   string_literal,
                   on<seq<one<'['>, plus<one<'='>>>, &Scanner::bad_long_bracket>,
                   on<symbol, &Scanner::symbol>,
                   eof> {};

struct next_token : seq<star<sor<white_space, comment>>,
                        act<&Scanner::begin_token>, token, act<&Scanner::end_token>> {};
// clang-format on

}  // namespace grammar
}  // namespace

Token scan(Cursor& cursor) {
    namespace pegtl = tao::pegtl;
    const std::string_view rest = cursor.source.substr(cursor.offset);
    pegtl::memory_input<pegtl::tracking_mode::lazy, pegtl::eol::lf, const char*> input(rest.data(),
                                                                                       rest.size(), "");
    Scanner scanner(cursor);
    pegtl::parse<grammar::next_token>(input, scanner);
    return scanner.take_token();
}

void raise(const Cursor& cursor, Line line, std::string_view culprit, std::string message) {
    Error error;
    error.offset = static_cast<std::size_t>(culprit.data() - cursor.source.data());
    if (culprit.find_first_of("\r\n") != std::string_view::npos) error.offset += culprit.size();
    error.line = line;
    error.column = static_cast<std::uint32_t>(error.offset - line_start(cursor.source, error.offset) + 1);
    error.message = std::move(message);
    error.hint = find_hint(cursor.source, error.offset, cursor.dialect);
    throw error;
}

std::string near(std::string_view text) {
    return " near '" + std::string(text.substr(0, text.find('\0'))) + "'";
}

}  // namespace luapp::syntax
