// The grammar of Lua over tokens, left-factored so that it never backtracks (see rules.hpp). Operators are a
// flat list here; the builder applies their precedence.
#include "syntax/parser.hpp"

#include "syntax/rules.hpp"

namespace luapp::syntax {
namespace {
namespace grammar {

using namespace rules;
using tao::pegtl::opt, tao::pegtl::seq, tao::pegtl::sor, tao::pegtl::star;
using T = TokenKind;
using E = ExpressionBuilder;
using S = StatementBuilder;

struct expression;
struct statement;

// clang-format off
struct name : expect<T::name> {};
struct fetch : act<&E::fetch> {};
struct values : seq<expression, star<token<T::comma>, act<&E::next_item>, expression>> {};

// Blocks and functions.

template <TokenKind... others>
using within_block = not_before<T::kw_end, T::kw_else, T::kw_elseif, T::kw_until, T::end, others...>;

struct return_statement : seq<before<T::kw_return>, act<&S::begin_statement>, token<T::kw_return>,
                              act<&E::begin_list>, opt<within_block<T::semicolon>, values>, act<&S::add_return>,
                              opt<token<T::semicolon>>, act<&S::end_statement>> {};
struct break_statement : seq<before<T::kw_break>, act<&S::add_break>, token<T::kw_break>, act<&S::end_break>> {};
struct terminator : opt<unless<&Dialect::has_empty_statements>, token<T::semicolon>> {};
struct not_final_break : sor<not_before<T::kw_break>, unless<&Dialect::break_ends_its_block>> {};
struct statements : seq<star<within_block<T::kw_return>, not_final_break, statement, terminator>,
                        opt<sor<return_statement, seq<break_statement, terminator>>>> {};
struct block : seq<statements, act<&S::end_block>> {};

struct named_parameter : seq<token<T::name>, act<&S::parameter>> {};
struct vararg_parameter : seq<token<T::ellipsis>, act<&S::vararg_parameter>,
                              opt<when<&Dialect::has_named_varargs>, token<T::name>, act<&S::vararg_name>>> {};
struct parameter : sor<named_parameter, vararg_parameter, reject<"<name> or '...' expected">> {};
struct parameters : seq<parameter, star<act<&S::takes_more_parameters>, token<T::comma>, parameter>> {};
struct function_body : seq<expect<T::open_paren>, opt<not_before<T::close_paren>, parameters>,
                           act<&S::end_parameters>, expect<T::close_paren>, statements, act<&S::end_function>> {};

// Expressions.

struct bracketed_key : seq<token<T::open_bracket>, expression, fetch, expect<T::close_bracket>> {};
struct named_key : seq<before<T::name>, followed_by<T::assign>, name, act<&E::name_literal>> {};
struct field : sor<seq<sor<named_key, bracketed_key>, expect<T::assign>, expression, act<&E::keyed_field>>,
                   seq<expression, act<&E::positional_field>>> {};
struct next_field : opt<not_before<T::close_brace>, act<&E::fetch_last_item>, field> {};
struct table : seq<enclosed<T::open_brace, T::close_brace,
                            act<&E::begin_table>, next_field, star<token<T::comma, T::semicolon>, next_field>>,
                   act<&E::fetch_last_item>> {};

struct arguments : seq<sor<enclosed<T::open_paren, T::close_paren, opt<not_before<T::close_paren>, values>>,
                           table,
                           seq<token<T::string>, act<&E::literal>>,
                           reject<"function arguments expected">>,
                       act<&E::end_call>> {};

template <TokenKind separator>
struct selector : seq<before<separator>, fetch, token<separator>, name, act<&E::name_literal>, act<&E::index>> {};
struct suffix : sor<selector<T::dot>,
                    seq<before<T::open_bracket>, fetch, bracketed_key, act<&E::index>>,
                    seq<token<T::colon>, name, act<&E::begin_method_call>, arguments>,
                    seq<before<T::open_paren, T::open_brace, T::string>, act<&E::begin_call>, arguments>> {};
struct primary : sor<seq<token<T::name>, act<&E::variable>>,
                     seq<enclosed<T::open_paren, T::close_paren, expression>, act<&E::parenthesise>>,
                     reject<"unexpected symbol">> {};
struct suffixed : seq<act<&E::begin_suffixes>, primary, star<suffix>, act<&E::end_suffixes>> {};

struct simple : sor<seq<token<T::numeral, T::string, T::kw_nil, T::kw_true, T::kw_false>, act<&E::literal>>,
                    seq<before<T::ellipsis>, act<&E::check_varargs>, token<T::ellipsis>, act<&E::varargs>>,
                    seq<token<T::kw_function>, act<&S::begin_function>, function_body>,
                    table,
                    suffixed> {};
struct operand : seq<star<act<&E::unary_operator>>, simple> {};
struct expression : seq<act<&E::begin_expression>, operand, star<act<&E::binary_operator>, operand>,
                        act<&E::end_expression>> {};

// Control.

struct condition : seq<expression, fetch> {};
struct clause : seq<condition, expect<T::kw_then>, act<&S::begin_clause>, block> {};
struct if_statement : enclosed<T::kw_if, T::kw_end,
                               act<&S::begin_if>, clause, star<token<T::kw_elseif>, clause>,
                               opt<token<T::kw_else>, act<&S::begin_else>, block>> {};
struct do_statement : enclosed<T::kw_do, T::kw_end, act<&S::begin_do>, block> {};
struct while_statement : enclosed<T::kw_while, T::kw_end,
                                  condition, expect<T::kw_do>, act<&S::begin_while>, block> {};
struct repeat_statement : seq<enclosed<T::kw_repeat, T::kw_until, act<&S::begin_repeat>, statements>,
                              condition, act<&S::end_repeat>> {};

struct range : seq<before<T::assign>, act<&S::begin_numeric_for>, token<T::assign>, act<&E::begin_list>,
                   expression, act<&E::next_item>, expect<T::comma>, expression,
                   opt<before<T::comma>, act<&E::next_item>, token<T::comma>, expression>> {};
struct iterators : seq<before<T::comma, T::kw_in>, act<&S::begin_generic_for>,
                       star<token<T::comma>, name, act<&S::loop_variable>>,
                       expect<T::kw_in>, act<&S::begin_iterators>, act<&E::begin_list>, values> {};
struct for_statement : seq<enclosed<T::kw_for, T::kw_end,
                                    act<&S::begin_for>, name, sor<range, iterators, reject<"'=' or 'in' expected">>,
                                    act<&S::end_loop_values>, expect<T::kw_do>, act<&S::begin_loop_body>, block>,
                           act<&S::end_for>> {};

struct label : seq<token<T::double_colon>, name, act<&S::label>, expect<T::double_colon>> {};
struct empty_statement : seq<when<&Dialect::has_empty_statements>, token<T::semicolon>> {};
struct labels : seq<label, star<sor<label, empty_statement>>, act<&S::end_labels>> {};
struct unreserved_goto : seq<when<&Dialect::has_labels>, before<T::name>, before_word<"goto">, followed_by<T::name>, name> {};
struct goto_statement : seq<sor<token<T::kw_goto>, unreserved_goto>, name, act<&S::add_goto>> {};

// Declarations and assignments.

struct attribute : seq<token<T::less>, name, act<&S::attribute_name>, expect<T::greater>> {};
struct list_attribute : opt<when<&Dialect::has_list_attributes>, attribute, act<&S::list_attribute>> {};
struct declared_name : seq<name, act<&S::declared_name>,
                           opt<when<&Dialect::has_attributes>, attribute, act<&S::name_attribute>>> {};
struct declarations : seq<declared_name, star<token<T::comma>, declared_name>,
                          act<&E::begin_list>, opt<token<T::assign>, values>> {};

struct local_function : seq<token<T::kw_function>, name, act<&S::begin_local_function>, function_body,
                            act<&S::end_local_function>> {};
struct local_statement : seq<token<T::kw_local>,
                             sor<local_function,
                                 seq<act<&S::begin_local>, list_attribute, declarations, act<&S::end_local>>>> {};

struct global_function : seq<token<T::kw_function>, name, act<&S::begin_global_function>, function_body,
                             act<&S::end_function_statement>> {};
struct global_variables : seq<act<&S::begin_global>, list_attribute,
                              sor<seq<token<T::star>, act<&S::add_global_wildcard>>,
                                  seq<declarations, act<&S::end_global>>>> {};
struct global_statement : seq<when<&Dialect::has_global_declarations>, before_word<"global">,
                              followed_by<T::name, T::less, T::star, T::kw_function>, name,
                              sor<global_function, global_variables>> {};

struct function_statement : seq<token<T::kw_function>, act<&S::begin_function_statement>,
                                name, act<&E::variable>, star<selector<T::dot>>,
                                sor<seq<selector<T::colon>, act<&S::open_function_statement>, act<&S::make_method>>,
                                    act<&S::open_function_statement>>,
                                function_body, act<&S::end_function_statement>> {};

struct assignment : seq<act<&S::is_at_assignment>, act<&S::begin_assignment>,
                        star<token<T::comma>, suffixed, act<&S::next_target>>,
                        expect<T::assign>, act<&E::begin_list>, values, act<&S::end_assignment>> {};
struct call_or_assignment : seq<suffixed, sor<assignment, act<&S::add_call>>> {};

struct statement : seq<act<&S::begin_statement>,
                       sor<local_statement, if_statement, for_statement, while_statement, repeat_statement,
                           do_statement, function_statement, break_statement, goto_statement, labels,
                           empty_statement, global_statement, call_or_assignment>,
                       act<&S::end_statement>> {};

struct chunk : seq<statements, act<&S::end_chunk>> {};
// clang-format on

}  // namespace grammar
}  // namespace

Tree parse(std::string_view source, const Dialect& dialect, Environments environments) {
    rules::Input input(source, dialect, environments);
    rules::match<grammar::chunk>(input);
    return std::move(input.tree);
}

}  // namespace luapp::syntax
