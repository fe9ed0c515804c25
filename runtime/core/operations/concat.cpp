// The `..` operator.
#include <luapp/operations.hpp>
#include <luapp/specialised/values.hpp>

#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "support/bytes.hpp"

namespace luapp::rt {
namespace {

LUAPP_INLINE bool is_text(Value value) { return value.is_string() || value.is_number(); }

[[gnu::noinline]] String* join_long(State& state, std::span<Value> pieces) {
    Unsigned length = 0;
    for (Value& piece : pieces) {
        if (!piece.is_string()) piece = value_of(number_to_string(state, piece));
        length += piece.string()->length;
    }
    if (pieces.back().string()->length == length) return pieces.back().string();
    if (pieces.front().string()->length == length) return pieces.front().string();
    return build_string(state, to_size(length), [&](char* text) {
        for (const Value& piece : pieces) {
            copy_text(text, piece.string()->data(), piece.string()->length);
            text += piece.string()->length;
        }
    });
}

/// Null unless all pieces are strings or numbers. Numbers go straight into the result if that is short
/// enough.
LUAPP_INLINE String* join(State& state, std::span<Value> pieces) {
    constexpr std::size_t room = 192;
    char text[room + max_number_length];
    Unsigned length = 0;
    for (const Value& piece : pieces) {
        if (LUAPP_LIKELY(piece.is_string())) {
            const String* string = piece.string();
            if (length + string->length <= room) copy_text(text + length, string->data(), string->length);
            length += string->length;
        } else if (!piece.is_number()) {
            return nullptr;
        } else if (length <= room) {
            length += write_number(state.dialect, load(piece), text + length);
        }
    }
    return length <= room ? new_string(state, {text, to_size(length)}) : join_long(state, pieces);
}

Value concat_by_handler(State& state, std::span<Value> pieces, std::size_t left) {
    std::array arguments{pieces[left], pieces[left + 1]};
    const Value handler = binary_handler(state, arguments[0], arguments[1], Event::concat);
    if (handler.is_nil()) {
        const std::size_t culprit = is_text(pieces[left]) ? left + 1 : left;
        raise_type_error(state, "concatenate", pieces[culprit], static_cast<unsigned>(culprit));
    }
    return call_handler(state, handler, arguments).first();
}

/// From the right, joining as many pieces at a time as need no handler.
[[gnu::noinline]] Value concat_in_steps(State& state, std::span<Value> pieces) {
    while (pieces.size() > 1) {
        std::size_t first = pieces.size();
        while (first > 0 && is_text(pieces[first - 1])) --first;
        if (first + 2 <= pieces.size()) {
            pieces[first] = value_of(join_long(state, pieces.subspan(first)));
        } else {
            first = pieces.size() - 2;
            pieces[first] = concat_by_handler(state, pieces, first);
        }
        pieces = pieces.first(first + 1);
    }
    return pieces[0];
}

}  // namespace

String* join_text(Context& context, Value* pieces, std::size_t count) {
    return join(detached_state(context), {pieces, count});
}

Value concat(State& state, std::span<Value> pieces) {
    if (LUAPP_UNLIKELY(state.collection_is_due)) safepoint(state);
    const String* joined = join(state, pieces);
    return LUAPP_LIKELY(joined != nullptr) ? value_of(joined) : concat_in_steps(state, pieces);
}

Value concat(Frame& frame, const Site& site, Value* pieces, std::uint32_t count) {
    return concat(arrive(frame, site), {pieces, count});
}

}  // namespace luapp::rt
