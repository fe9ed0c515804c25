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
        token_.text = token_up_to(here);
        cursor_.offset = static_cast<std::size_t>(here.data() - cursor_.source.data());
    }

    template <bool (Dialect::*rule)() const, bool sense>
    bool follows(Text) const {
        return (cursor_.dialect.*rule)() == sense;
    }

    void word(Text text) {
        token_.kind = find_kind(text, TokenKind::name);
        if (token_.kind == TokenKind::kw_goto && !cursor_.dialect.goto_is_reserved())
            token_.kind = TokenKind::name;
    }
    void symbol(Text text) {
        const bool is_bitwise = text == "&" || text == "|" || text == "~";
        token_.kind = is_bitwise && !cursor_.dialect.has_integers() ? TokenKind::stray_byte
                                                                    : find_kind(text, TokenKind::stray_byte);
    }
    void numeral(Text text) {
        std::optional<Constant> value = parse_numeral(text, cursor_.dialect);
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
        const bool is_older = cursor_.dialect.words_as_lua52();
        if (value > 0xFF) fail_in_escape(&digits.back() + (is_older ? 0 : 1), "decimal escape too large");
        contents_ += static_cast<char>(value);
    }
    void code_point_escape(Text digits) {
        std::uint64_t code = 0;
        for (const char& digit : digits) {
            code = code * 16 + digits_value({&digit, 1}, 16);
            if (code > cursor_.dialect.largest_code_point()) fail_in_escape(&digit, "UTF-8 value too large");
        }
        constexpr std::uint64_t first_surrogate = 0xD800, last_surrogate = 0xDFFF;
        if (code >= first_surrogate && code <= last_surrogate && cursor_.dialect.words_as_luajit())
            fail_in_escape(digits.data(), "invalid escape sequence");
        code_point_ = static_cast<std::uint32_t>(code);
    }
    void end_code_point(Text) { append_utf8(contents_, code_point_); }

    void open_long_bracket(Text bracket) {
        bracket_size_ = bracket.size();
        bracket_line_ = cursor_.line;
    }
    void check_nesting(Text text) const {
        if (!cursor_.dialect.long_brackets_refuse_nesting() || bracket_size_ != 2) return;
        if (const std::size_t at = text.find("[["); at != Text::npos)
            fail(text.substr(at, 2), "nesting of [[...]] is deprecated" + near("["));
    }
    bool closes_long_bracket(Text bracket) const { return bracket.size() == bracket_size_; }

    template <Message message>
    void bad_escape(Text here) {
        fail_in_escape(here.data(), message.text);
    }
    void bad_long_bracket(Text text) { fail(text, "invalid long string delimiter" + near(text)); }
    void unfinished_string(Text here) {
        const bool at_end = here.data() == source_end();
        fail(token_up_to(here), "unfinished string" + (at_end ? near_end(cursor_.dialect)
                                                              : near(token_.text.data()[0] + contents_)));
    }
    template <Message what>
    void unfinished_long(Text here) {
        const std::string start = cursor_.dialect.words_as_lua52()
                                      ? ""
                                      : " (starting at line " + std::to_string(bracket_line_) + ")";
        fail(here, std::string("unfinished long ") + what.text + start + near_end(cursor_.dialect));
    }

private:
    Text token_up_to(Text here) const {
        return {token_.text.data(), static_cast<std::size_t>(here.data() - token_.text.data())};
    }

    const char* source_end() const { return cursor_.source.data() + cursor_.source.size(); }

    [[noreturn]] void fail(Text culprit, std::string message) const {
        raise(cursor_, cursor_.line, culprit, std::move(message));
    }

    /// Shows the string so far, and the escape up to and including the byte at `last`.
    [[noreturn]] void fail_in_escape(const char* last, const char* message) const {
        const Dialect& dialect = cursor_.dialect;
        const std::string so_far = token_.text.data()[0] + contents_;
        if (dialect.words_as_lua51()) {
            message = dialect.words_as_luajit() ? "invalid escape sequence" : "escape sequence too large";
            fail({escape_, 1}, message + near(so_far));
        }
        const std::string escape(escape_, last == source_end() ? last : last + 1);
        fail({escape_, 1}, message + near(dialect.words_as_lua52() ? escape : so_far + escape));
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
/// `Rule`, in the dialects for which `rule` is `sense`.
template <bool (Dialect::*rule)() const, typename Rule, bool sense = true>
using where = on<Rule, &Scanner::follows<rule, sense>>;

// clang-format off
struct line_break : on<sor<seq<one<'\n'>, opt<one<'\r'>>>, seq<one<'\r'>, opt<one<'\n'>>>>,
                       &Scanner::count_line> {};
struct white_space : sor<plus<one<' ', '\t', '\v', '\f'>>, line_break> {};

struct long_open  : on<seq<one<'['>, star<one<'='>>, one<'['>>, &Scanner::open_long_bracket> {};
struct long_close : on<seq<one<']'>, star<one<'='>>, one<']'>>, &Scanner::closes_long_bracket> {};
struct long_text  : sor<on<plus<not_one<']', '\n', '\r'>>, &Scanner::check_nesting>, one<']'>> {};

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
                                 seq<where<&Dialect::has_hex_escapes, one<'x'>>,
                                     on<seq<hex_digit, hex_digit>, &Scanner::hex_escape>>,
                                 seq<where<&Dialect::has_code_point_escapes, one<'u'>>, code_point>,
                                 seq<where<&Dialect::has_hex_escapes, one<'z'>>, star<white_space>>,
                                 kept_line_break,
                                 on<where<&Dialect::unknown_escapes_are_plain, any>, &Scanner::append>,
                                 eof>,
                             "invalid escape sequence">> {};

template <char quote>
struct quoted : seq<one<quote>,
                    until<one<quote>, sor<on<plus<not_one<quote, '\\', '\n', '\r'>>, &Scanner::append>, escape,
                                          act<&Scanner::unfinished_string>>>> {};
struct string_literal : on<sor<quoted<'"'>, quoted<'\''>, long_string>, &Scanner::end_string> {};

struct beyond_ascii : where<&Dialect::names_may_be_beyond_ascii, not_range<'\0', '\x7F'>> {};
struct word_part : sor<identifier_other, beyond_ascii> {};
struct word : seq<sor<identifier_first, beyond_ascii>, star<word_part>> {};

// These take more than is valid, so that `3x` and `1..2` are one malformed numeral.
template <typename Digit, char... exponent>
struct numeral_rest : star<sor<seq<one<exponent...>, opt<one<'+', '-'>>>, Digit, one<'.'>>> {};
template <typename Digit>
struct numeral_of : sor<seq<one<'0'>, one<'x', 'X'>, numeral_rest<Digit, 'p', 'P'>>,
                        seq<digit, numeral_rest<Digit, 'e', 'E'>>> {};
struct lua51_numeral : seq<digit, star<sor<digit, one<'.'>>>, opt<one<'e', 'E'>, opt<one<'+', '-'>>>, star<word_part>> {};
struct numeral : seq<opt<one<'.'>>,
                     sor<seq<where<&Dialect::has_hex_fractions, at<digit>, false>, lua51_numeral>,
                         seq<where<&Dialect::numerals_take_whole_words, at<digit>>, numeral_of<word_part>>,
                         seq<numeral_of<xdigit>,
                             opt<where<&Dialect::numerals_may_touch_letters, identifier_first, false>>>>> {};

struct symbol : sor<ellipsis, two<'.'>, where<&Dialect::has_labels, two<':'>>,
                    where<&Dialect::has_integers, sor<two<'/'>, two<'<'>, two<'>'>>>,
                    seq<one<'=', '~', '<', '>'>, one<'='>>, any> {};

struct token : sor<on<word, &Scanner::word>,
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

std::string near_end(const Dialect& dialect) {
    return dialect.words_as_lua51() ? " near '<eof>'" : " near <eof>";
}

std::string near(std::string_view text) {
    return " near '" + std::string(text.substr(0, text.find('\0'))) + "'";
}

}  // namespace luapp::syntax
