// LuaJIT's `string.buffer`, without the methods that need its FFI. Each function holds the buffers' metatable
// as its constant.
#include <cstring>
#include <new>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/classic/format.hpp"
#include "lib/classic/serialisation.hpp"
#include "lib/libraries.hpp"
#include "lib/tostring.hpp"

namespace luapp::rt::classic {
namespace {

/// A view of the userdata that a program has. Its bytes lie in another one, which the collector accounts for.
class StringBuffer {
public:
    StringBuffer(State& state, Userdata* holder) : state_(state), holder_(holder) {}

    static StringBuffer make(State& state, Table* metatable) {
        Userdata* holder = new_userdata(state, sizeof(Extent), user_value_count);
        new (holder->bytes()) Extent{};
        holder->metatable = metatable;
        return {state, holder};
    }

    Value value() const { return value_of(holder_); }

    std::string_view text() const {
        return storage() != nullptr ? text_between(bytes() + extent().begin, bytes() + extent().end) : "";
    }

    /// `more` may be its own text.
    void append(std::string_view more) const {
        if (more.empty()) return;
        reserve(more.size());
        std::memcpy(bytes() + extent().end, more.data(), more.size());
        extent().end += more.size();
    }

    /// Never moves bytes within their storage, so views of them stay valid until the next safepoint.
    void reserve(std::size_t size) const {
        constexpr std::size_t least_room = 64;
        if (storage() != nullptr && size <= storage()->size - extent().end) return;
        const std::string_view kept = text();
        Userdata* larger =
            new_userdata(state_, std::max(kept.size() + std::max(kept.size(), size), least_room));
        std::memcpy(larger->bytes(), kept.data(), kept.size());
        extent() = {0, kept.size()};
        keep(storage_value, value_of(larger));
    }

    /// Takes at most that many bytes off the front.
    std::string_view take(std::size_t size) const {
        const std::string_view taken = text().substr(0, size);
        extent().begin += taken.size();
        if (extent().begin == extent().end) clear();
        return taken;
    }

    void clear() const { extent() = {}; }

    void release() const {
        clear();
        keep(storage_value, nil);
    }

    Dictionaries dictionaries() const { return {table_at(strings_value), table_at(metatables_value)}; }

    void set_dictionaries(Value strings, Value metatables) const {
        keep(strings_value, strings);
        keep(metatables_value, metatables);
    }

private:
    enum UserValue : std::uint8_t { storage_value, strings_value, metatables_value, user_value_count };

    struct Extent {
        std::size_t begin = 0;
        std::size_t end = 0;
    };

    Extent& extent() const { return *static_cast<Extent*>(holder_->bytes()); }
    // The bits of nil are a null pointer.
    Userdata* storage() const { return holder_->user_values()[storage_value].userdata(); }
    Table* table_at(UserValue index) const { return holder_->user_values()[index].table(); }
    char* bytes() const { return static_cast<char*>(storage()->bytes()); }

    void keep(UserValue index, Value kept) const {
        holder_->user_values()[index] = kept;
        write_barrier(state_, holder_, kept);
    }

    State& state_;
    Userdata* holder_;
};

bool is_buffer(const Call& call, Value value) {
    return value.is_userdata() && value.userdata()->metatable == call.upvalue(0).table();
}

StringBuffer check_buffer(const Call& call) {
    if (!is_buffer(call, argument(call, 1))) raise_argument_type_error(call, 1, "buffer");
    return {call.state, argument(call, 1).userdata()};
}

std::size_t check_size(const Call& call, std::size_t position) {
    constexpr Unsigned largest = 0x7FFFFF00;
    const Unsigned size = bits_of(check_integer(call, position));
    check_argument(call, size <= largest, position, "number out of range");
    return to_size(size);
}

// The methods.

Results put(Call& call) {
    State& state = call.state;
    const StringBuffer buffer = check_buffer(call);
    for (std::size_t position = 2; position <= call.count(); ++position) {
        const Value piece = argument(call, position);
        char digits[max_number_length];
        if (piece.is_string()) {
            buffer.append(view(piece.string()));
        } else if (piece.is_number()) {
            buffer.append({digits, write_number(state.dialect, piece, digits)});
        } else if (is_buffer(call, piece)) {
            check_argument(call, !piece.is_identical_to(buffer.value()), position,
                           "cannot put buffer into itself");
            buffer.append(StringBuffer{state, piece.userdata()}.text());
        } else if (!handler_of(state, piece, Event::tostring).is_nil()) {
            buffer.append(view(to_display_string(state, piece)));
        } else {
            raise_argument_type_error(call, position, "string/number/__tostring");
        }
    }
    return buffer.value();
}

Results putf(Call& call) {
    const StringBuffer buffer = check_buffer(call);
    buffer.append(view(format_arguments(call, 2)));
    return buffer.value();
}

Results set(Call& call) {
    const StringBuffer buffer = check_buffer(call);
    const String* text = check_string(call, 2);
    buffer.clear();
    buffer.append(view(text));
    return buffer.value();
}

Results get(Call& call) {
    const StringBuffer buffer = check_buffer(call);
    const std::span<Value> results = reserve_results(call.state, std::max<std::size_t>(call.count() - 1, 1));
    std::size_t position = 2;
    for (Value& result : results) {
        const std::size_t size = argument(call, position).is_nil() ? SIZE_MAX : check_size(call, position);
        result = string_value(call.state, buffer.take(size));
        ++position;
    }
    return filled_results(call.state, results.size());
}

Results skip(Call& call) {
    const StringBuffer buffer = check_buffer(call);
    buffer.take(check_size(call, 2));
    return buffer.value();
}

Results reset(Call& call) {
    check_buffer(call).clear();
    return argument(call, 1);
}

Results release(Call& call) {
    check_buffer(call).release();
    return argument(call, 1);
}

Results whole_text(Call& call) { return string_value(call.state, check_buffer(call).text()); }
Results size(Call& call) { return integer(wrap(check_buffer(call).text().size())); }

Results joined(Call& call) {
    Buffer text{call.state};
    for (const Value piece : {argument(call, 1), argument(call, 2)}) {
        if (is_buffer(call, piece)) {
            text.append(StringBuffer{call.state, piece.userdata()}.text());
        } else if (!text.append_if_text(piece)) {
            raise_at_caller(call.state, "attempt to concatenate a %s value", type_name(call.state, piece));
        }
    }
    return value_of(text.finish());
}

Results put_encoded(Call& call) {
    const StringBuffer buffer = check_buffer(call);
    Buffer bytes{call.state};
    encode(call.state, check_any(call, 2), buffer.dictionaries(), bytes);
    buffer.append(bytes.text());
    return buffer.value();
}

Results get_decoded(Call& call) {
    const StringBuffer buffer = check_buffer(call);
    std::string_view rest = buffer.text();
    const Value value = decode(call.state, rest, buffer.dictionaries());
    buffer.take(buffer.text().size() - rest.size());
    return value;
}

// The functions.

/// Nil, or the list under `key` of the options, with the number of each of its items added.
Value dictionary_in(State& state, Table* options, const char* key, Tag tag) {
    const Value list = raw_get(state, options, key);
    if (!list.is_table()) return nil;
    Table* dictionary = new_table(state);
    for (Integer number = raw_length(list.table()); number > 0; --number) {
        const Value item = raw_get(list.table(), number);
        if (item.tag != tag && item.tag != Tag::false_value) raise_at_caller(state, "bad options table");
        raw_set(state, dictionary, number, item);
        if (item.is_truthy()) raw_set(state, dictionary, item, integer(number));
    }
    return value_of(dictionary);
}

Results new_buffer(Call& call) {
    State& state = call.state;
    const StringBuffer buffer = StringBuffer::make(state, call.upvalue(0).table());
    const bool has_size = call.count() >= 1 && !argument(call, 1).is_table();
    if (has_size && !argument(call, 1).is_nil()) buffer.reserve(check_size(call, 1));
    if (const std::size_t position = has_size ? 2 : 1; position <= call.count()) {
        Table* options = check_table(call, position);
        buffer.set_dictionaries(dictionary_in(state, options, "dict", Tag::string),
                                dictionary_in(state, options, "metatable", Tag::table));
    }
    return buffer.value();
}

Results encoded(Call& call) {
    Buffer bytes{call.state};
    encode(call.state, check_any(call, 1), {}, bytes);
    return value_of(bytes.finish());
}

Results decoded(Call& call) {
    std::string_view rest = view(check_string(call, 1));
    const Value value = decode(call.state, rest, {});
    if (!rest.empty()) raise_at_caller(call.state, "left-over data in buffer");
    return value;
}

Results preload_buffer(Call& call) {
    using Functions = std::initializer_list<std::pair<const char*, Native>>;
    State& state = call.state;
    const Value metatable = value_of(new_table(state));
    const auto fill = [&](Table* table, Functions functions) {
        for (const auto& [key, native] : functions)
            raw_set(state, table, key, value_of(new_native_with_constants(state, native, {&metatable, 1})));
        return value_of(table);
    };
    fill(metatable.table(), {{"put", put},
                             {"putf", putf},
                             {"set", set},
                             {"get", get},
                             {"skip", skip},
                             {"reset", reset},
                             {"free", release},
                             {"tostring", whole_text},
                             {"encode", put_encoded},
                             {"decode", get_decoded},
                             {"__tostring", whole_text},
                             {"__len", size},
                             {"__concat", joined}});
    raw_set(state, metatable.table(), "__index", metatable);
    raw_set(state, metatable.table(), "__metatable", string_value(state, "buffer"));
    return fill(new_table(state), {{"new", new_buffer}, {"encode", encoded}, {"decode", decoded}});
}

}  // namespace

LUAPP_DEFINE_ONE(preload_buffer)

}  // namespace luapp::rt::classic
