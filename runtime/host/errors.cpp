// The exceptions, and the Lua values that they carry.
#include "host/errors.hpp"

#include <atomic>
#include <utility>

#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"

namespace luapp {
namespace detail {

/// Shared by the copies of an exception and by the state. An exception may die on any thread and a handle may
/// not, so an open state is always the last to let go.
struct ErrorRecord {
    Value value;
    std::string traceback = {};
    std::atomic<unsigned> owners = 2;
};

namespace {

ErrorRecord* retain(ErrorRecord* record) {
    if (record != nullptr) ++record->owners;
    return record;
}

void release(ErrorRecord* record) {
    if (record != nullptr && --record->owners == 0) delete record;
}

ErrorRecord* new_record(const Value& value) {
    if (!Access::has_state(value)) return nullptr;
    ErrorRecord*& place = Access::host_of(value).errors.emplace_back();
    place = new ErrorRecord{value};
    return place;
}

/// What `__tostring` returns; nil if there is none, or if it fails.
Value own_description(Host& host, const Value& value) {
    rt::State& lua = host.lua();
    const rt::Value raw = Access::raw(value);
    if (rt::handler_of(lua, raw, rt::Event::tostring).is_nil()) return {};
    return host.evaluate([&] {
        rt::Value text = rt::nil;
        rt::protect(lua,
                    [&] { text = rt::call_with(lua, rt::handler_of(lua, raw, rt::Event::tostring), raw); });
        return text;
    });
}

const char* type_name_of(const Value& value) {
    return Access::has_state(value) ? rt::type_name(Access::host_of(value).lua(), Access::raw(value)) : "nil";
}

std::string message_of(const Value& value) {
    const rt::Value raw = Access::raw(value);
    if (raw.is_string() || raw.is_number()) return plain_text(value);
    if (Access::has_state(value)) {
        const Value text = own_description(Access::host_of(value), value);
        if (type_of(text) == Type::string) return plain_text(text);
    }
    return std::string("(error object is a ") + type_name_of(value) + " value)";
}

const char* described_type_of(const Value& value) {
    const rt::Value raw = Access::raw(value);
    if (raw.tag == rt::Tag::light_userdata) return "light userdata";
    return raw.is_nil() ? "nil" : rt::described_type(Access::host_of(value).lua(), raw);
}

std::string describe_key(const Value& key) {
    switch (type_of(key)) {
        case Type::string: return "field '" + plain_text(key) + "'";
        case Type::number: return "element " + plain_text(key);
        default: return "field '?'";
    }
}

}  // namespace

void throw_lua_error(Host& host, rt::Outcome outcome, rt::Value traceback) {
    if (outcome.status == rt::Status::memory_error) throw MemoryError();
    std::string text(traceback.is_string() ? rt::view(traceback.string()) : "");
    Error error(Access::wrap(host, outcome.error));
    Access::record_of(error)->traceback = std::move(text);
    throw Error(error);
}

const char* reason_for_stopping(const Host& host) {
    return host.is_late ? "time limit exceeded" : "interrupted";
}

void throw_interrupted(Host& host, rt::Value traceback) {
    Interrupted error(reason_for_stopping(host));
    Access::record_of(error) = new_record(Access::wrap(host, rt::nil));
    if (traceback.is_string()) Access::record_of(error)->traceback = rt::view(traceback.string());
    throw Interrupted(error);
}

void sift_errors(Host& host) {
    std::erase_if(host.errors, [](ErrorRecord* record) {
        if (record != nullptr && record->owners > 1) return false;
        release(record);
        return true;
    });
}

void release_errors(Host& host) {
    for (ErrorRecord* record : host.errors) release(record);
    host.errors.clear();
}

std::string plain_text(const Value& value) {
    const rt::Value raw = Access::raw(value);
    if (raw.is_string()) return std::string(rt::view(raw.string()));
    if (!raw.is_number()) return {};
    char text[rt::max_number_length];
    return {text, rt::write_number(Access::host_of(value).lua().dialect, raw, text)};
}

void throw_in_field(const TypeError& error, const Value& key) {
    throw TypeError("bad " + describe_key(key) + " (" + error.what() + ")");
}

void throw_in_field(const TypeError& error, const Field& field) {
    throw_in_field(error, Access::key_of(field));
}

void throw_in_result(const TypeError& error, std::size_t position) {
    throw TypeError("bad result #" + std::to_string(position) + " (" + error.what() + ")");
}

void throw_no_overload(Invocation& invocation) {
    std::string types;
    for (const Value& argument : invocation.take_rest())
        types.append(types.empty() ? "" : ", ").append(described_type_of(argument));
    throw Error("no overload takes (" + types + ")");
}

Value operand(const Field& field, const char* action) {
    Value value = field.get();
    if (Access::raw(value).is_nil() && rt::metatable_of(Access::host_of(value).lua(), rt::nil) == nullptr) {
        throw Error(std::string("attempt to ") + action + " a nil value (" +
                    describe_key(Access::key_of(field)) + ")");
    }
    return value;
}

}  // namespace detail

Error::Error(const std::string& message) : std::runtime_error(message) {}

Error::Error(const Value& value)
    : std::runtime_error(detail::message_of(value)), record_(detail::new_record(value)) {}

Error::Error(const Error& other) noexcept
    : std::runtime_error(other), record_(detail::retain(other.record_)) {}

Error& Error::operator=(const Error& other) noexcept {
    std::runtime_error::operator=(other);
    detail::release(std::exchange(record_, detail::retain(other.record_)));
    return *this;
}

Error::~Error() { detail::release(record_); }

std::string_view Error::traceback() const noexcept {
    return record_ != nullptr ? record_->traceback : std::string_view();
}

Value Error::value() const noexcept { return record_ != nullptr ? record_->value : Value(); }

TypeError::TypeError(std::string_view expected, const Value& found)
    : Error(std::string(expected) + " expected, got " + detail::described_type_of(found)) {}

}  // namespace luapp
