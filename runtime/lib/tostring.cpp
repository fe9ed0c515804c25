// Any value as text.
#include "lib/tostring.hpp"

#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

String* call_tostring_handler(State& state, Value handler, Value value) {
    const Value text = call_with(state, handler, value);
    if (text.is_number()) return number_to_string(state, text);
    if (!text.is_string()) raise_at_caller(state, "'__tostring' must return a string");
    return text.string();
}

String* describe_by_address(State& state, Value value) {
    const Value name = handler_of(state, value, Event::name);
    return format_string(state, "%s: %p", name.is_string() ? name.string()->data() : type_name(state, value),
                         address_of(value));
}

}  // namespace

String* to_display_string(State& state, Value value) {
    if (const Value handler = handler_of(state, value, Event::tostring); !handler.is_nil()) {
        return call_tostring_handler(state, handler, value);
    }
    switch (value.tag) {
        case Tag::string: return value.string();
        case Tag::integer:
        case Tag::real: return number_to_string(state, value);
        case Tag::nil: return state.type_names[static_cast<std::size_t>(Tag::nil)];
        case Tag::false_value: return new_string(state, "false");
        case Tag::true_value: return new_string(state, "true");
        default: return describe_by_address(state, value);
    }
}

const void* address_of(Value value) {
    if (value.is_userdata()) return value.userdata()->bytes();
    return value.is_object() || value.tag == Tag::light_userdata ? value.pointer() : nullptr;
}

}  // namespace luapp::rt
