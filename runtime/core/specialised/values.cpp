// The slow paths of `specialised/values.hpp`.
#include <algorithm>

#include <luapp/specialised/values.hpp>

#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {

bool has_equality_handler(Value a, Value b) {
    const auto may_handle = [](Value value) {
        const Table* metatable = value.userdata()->metatable;
        return metatable != nullptr && metatable->may_have(Event::eq);
    };
    return may_handle(a) || may_handle(b);
}

bool lacks_metatable(Context& context, Value value) {
    return metatable_of(state_of(context), value) == nullptr;
}

String* general_substring(Context& context, String* string, Integer first, Integer last) {
    const Integer length = string_length(string);
    first = first < 0 ? std::max<Integer>(first, -length) + length + 1 : std::max<Integer>(first, 1);
    last = last < 0 ? std::max(last, -length - 1) + length + 1 : std::min(last, length);
    State& state = detached_state(context);
    if (first > last) return state.empty_string;
    return new_string(state, {string->data() + first - 1, static_cast<std::size_t>(last - first + 1)});
}

Value plain_text(Context& context, Value value) {
    State& state = detached_state(context);
    if (!handler_of(state, value, Event::tostring).is_nil()) return needs_handler;
    return value.is_string() ? value : value_of(number_to_string(state, value));
}

Value parsed_number(const Context& context, const String* string) {
    return parse_number(context.dialect, view(string));
}

}  // namespace luapp::rt
