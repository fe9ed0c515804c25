// Handles, and the plain values that pass through them.
#include <luapp/host/operations.hpp>
#include <luapp/numbers.hpp>

#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "host/errors.hpp"
#include "host/host.hpp"
#include "lib/tostring.hpp"

namespace luapp {

using detail::Access;

Value& Value::operator=(const Value& other) noexcept {
    if (host_ != other.host_) {
        Access::detach(*this);
        Access::attach(*this, other.host_);
    }
    Access::assign(*this, Access::raw(other));
    return *this;
}

// Not inline, or compilers would warn hosts of a local's address that is kept.
void Value::stand_after(const Link& other) noexcept {
    next = other.next;
    previous = next->previous;
    previous->next = next->previous = this;
}

State& Value::state() const { return Access::host_of(*this).owner(); }

namespace detail {
namespace {

constexpr const char* type_names[] = {"nil",   "boolean",  "number",   "string",
                                      "table", "function", "userdata", "thread"};

Value wrap(State& state, rt::Value raw) { return Access::wrap(Access::host_of(state), raw); }

const Dialect& dialect_of(const Value& value) { return Access::host_of(value).lua().dialect; }

rt::Value to_number(const Value& value) {
    const rt::Value raw = Access::raw(value);
    const rt::Value number = raw.is_number()                    ? raw
                             : may_convert(value, Type::number) ? rt::to_number(dialect_of(value), raw)
                                                                : rt::nil;
    if (number.is_nil()) throw TypeError("number", value);
    return number;
}

[[noreturn]] void throw_out_of_range() { throw TypeError("value out of range"); }

Value to_string_value(const Value& value) {
    if (Access::raw(value).is_string()) return value;
    if (!may_convert(value, Type::string)) throw TypeError("string", value);
    return make_string(value.state(), plain_text(value));
}

}  // namespace

Value make_nil(State& state) { return wrap(state, rt::nil); }
Value make_address(State& state, const void* address) {
    return wrap(state, address != nullptr ? rt::light_userdata(address) : rt::nil);
}

void* to_address(const Value& value) {
    const rt::Value raw = Access::raw(value);
    if (!raw.is_nil() && raw.tag != rt::Tag::light_userdata) throw TypeError("light userdata", value);
    return raw.is_nil() ? nullptr : raw.pointer();
}

Value make_boolean(State& state, bool truth) { return wrap(state, rt::boolean(truth)); }
Value make_integer(State& state, std::int64_t number) {
    return wrap(state, rt::from_integer(Access::host_of(state).lua().dialect, number));
}
Value make_real(State& state, double number) { return wrap(state, rt::real(number)); }

Value make_unsigned(State& state, std::uint64_t number) {
    if (number > std::uint64_t{rt::max_integer}) throw_out_of_range();
    return make_integer(state, static_cast<std::int64_t>(number));
}

Value make_string(State& state, std::string_view text) {
    Host& host = Access::host_of(state);
    const rt::String*& recent =
        host.recent_strings[reinterpret_cast<std::uintptr_t>(text.data()) % host.recent_strings.size()];
    if (text.empty() || rt::view(recent) == text)
        return Access::wrap(host, rt::value_of(text.empty() ? host.lua().empty_string : recent));
    Value string = host.allocate([&] { return rt::string_value(host.lua(), text); });
    if (text.size() <= rt::max_short_string) recent = Access::raw(string).string();
    return string;
}

Type type_of(const Value& value) {
    switch (Access::raw(value).tag) {
        case rt::Tag::false_value:
        case rt::Tag::true_value: return Type::boolean;
        case rt::Tag::integer:
        case rt::Tag::real: return Type::number;
        case rt::Tag::string: return Type::string;
        case rt::Tag::table: return Type::table;
        case rt::Tag::function: return Type::function;
        case rt::Tag::light_userdata:
        case rt::Tag::userdata: return Type::userdata;
        case rt::Tag::thread: return Type::thread;
        case rt::Tag::nil:
        case rt::Tag::cell: break;
    }
    return Type::nil;
}

ExactConversions::ExactConversions(State& state)
    : host_(Access::host_of(state)), was_exact_(std::exchange(host_.converts_exactly, true)) {}

ExactConversions::~ExactConversions() { host_.converts_exactly = was_exact_; }

bool may_convert(const Value& value, Type type) {
    const Type own = type_of(value);
    return own == type ||
           ((own == Type::number || own == Type::string) && !Access::host_of(value).converts_exactly);
}

bool is_truthy(const Value& value) { return Access::raw(value).is_truthy(); }

void check_type(const Value& value, Type type) {
    if (type_of(value) != type) throw TypeError(type_names[static_cast<std::size_t>(type)], value);
}

std::int64_t to_integer(const Value& value, std::int64_t least, std::uint64_t most) {
    const rt::Value number = to_number(value);
    // A host's integer takes no fraction, in any version.
    const std::optional<rt::Integer> exact =
        number.is_integer() ? number.integer() : rt::to_integer(Dialect{}, number);
    if (!exact) throw TypeError("number has no integer representation");
    if (*exact < least || std::cmp_greater(*exact, most)) throw_out_of_range();
    return *exact;
}

double to_real(const Value& value) { return to_number(value).number(); }

Characters::Characters(const Value& value)
    : string_(to_string_value(value)), text_(rt::view(Access::raw(string_).string())) {}

bool are_equal(const Value& a, const Value& b) {
    if (!Access::has_state(a) || !Access::has_state(b)) return Access::raw(a).tag == Access::raw(b).tag;
    Host& host = Access::host_of(a);
    const rt::Value other = Access::raw_for(host, b);
    return is_truthy(
        host.evaluate([&] { return rt::boolean(rt::equal(host.lua(), Access::raw(a), other)); }));
}

bool has_state(const Value& value) { return Access::has_state(value); }

std::int64_t length_of(const Value& value) {
    Host& host = Access::host_of(value);
    return host.evaluate([&] { return rt::length(host.lua(), Access::raw(value)); }).as<std::int64_t>();
}

std::string display(const Value& value) {
    if (!Access::has_state(value)) return "nil";
    Host& host = Access::host_of(value);
    return plain_text(
        host.evaluate([&] { return rt::value_of(rt::to_display_string(host.lua(), Access::raw(value))); }));
}

}  // namespace detail
}  // namespace luapp
