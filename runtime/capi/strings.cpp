// Building strings: formats, buffers and conversions.
//
// Once the bytes have outgrown a buffer itself, they lie in a userdata on the stack, so an error leaks
// nothing. From Lua 5.4 on, the buffer holds that slot from the start.
#include <algorithm>
#include <cstdio>
#include <cstring>

#include "capi/stack.hpp"
#include "core/control/chunk_names.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"
#include "lib/buffer.hpp"
#include "lib/tostring.hpp"
#include "lib/traceback.hpp"
#include "lib/utf8.hpp"

namespace luapp::rt {
namespace {

void append_pointer(Buffer& output, const void* pointer) {
    constexpr std::size_t room = 32;
    output.commit(count_of(std::snprintf(output.reserve(room), room, "%p", pointer)));
}

void append_text(Buffer& output, const char* text) { output.append(text != nullptr ? text : "(null)"); }

/// `prefix`, and then what `lua_pushfstring` makes of the rest.
Value formatted(State& state, const String* prefix, const char* format, std::va_list arguments) {
    Buffer output{state};
    output.append(prefix);
    while (const char* mark = std::strchr(format, '%')) {
        output.append(text_between(format, mark));
        switch (mark[1]) {
            case '%': output.append('%'); break;
            case 'c': output.append(static_cast<char>(va_arg(arguments, int))); break;
            case 'd': output.append_number(integer(va_arg(arguments, int))); break;
            case 'I': output.append_number(integer(va_arg(arguments, long long))); break;
            case 'f': output.append_number(real(va_arg(arguments, double))); break;
            case 'p': append_pointer(output, va_arg(arguments, void*)); break;
            case 's': append_text(output, va_arg(arguments, const char*)); break;
            case 'U': append_utf8(output, static_cast<std::uint32_t>(va_arg(arguments, long))); break;
            default:
                if (version_number > 501 && version_number < 505)
                    raise_here(state, "invalid option '%%%c' to 'lua_pushfstring'", mark[1]);
                output.append('%');
                format = mark + 1;
                continue;
        }
        format = mark + 2;
    }
    output.append(format);
    return value_of(output.finish());
}

const char* push_string(lua_State* lua, Value string) {
    push_new(lua, string);
    return string.string()->data();
}

constexpr bool buffers_start_with_a_slot = version_number >= 504;

bool has_slot(const StringBuffer& buffer) {
    return buffers_start_with_a_slot || buffer.bytes != buffer.initial;
}

/// The buffer's slot is at `index`, or is to be.
char* make_room(StringBuffer& buffer, std::size_t extra, int index) {
    if (LUAPP_UNLIKELY(extra > buffer.capacity - buffer.size)) {
        State& state = buffer.lua->state;
        if (extra > SIZE_MAX - buffer.size) raise_at_caller(state, "buffer too large");
        const std::size_t capacity = std::max(buffer.size + extra, 2 * buffer.capacity);
        Userdata* block = new_userdata(state, capacity);
        if (!has_slot(buffer)) {
            push(buffer.lua, nil);
            lua_rotate(buffer.lua, index, 1);
        }
        buffer.bytes = static_cast<char*>(std::memcpy(block->bytes(), buffer.bytes, buffer.size));
        buffer.capacity = capacity;
        replace(buffer.lua, index, value_of(block));
    }
    return buffer.bytes + buffer.size;
}

void append(StringBuffer& buffer, std::string_view text, int index = -1) {
    std::copy(text.begin(), text.end(), make_room(buffer, text.size(), index));
    buffer.size += text.size();
}

}  // namespace

LUAPP_API const char* lua_pushvfstring(lua_State* lua, const char* format, std::va_list arguments) {
    return push_string(lua, formatted(lua->state, lua->state.empty_string, format, arguments));
}

LUAPP_API const char* lua_pushfstring(lua_State* lua, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    const char* text = lua_pushvfstring(lua, format, arguments);
    va_end(arguments);
    return text;
}

LUAPP_API int luaL_error(lua_State* lua, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    push(lua, formatted(lua->state, position_at_level(lua->state, 1), format, arguments));
    va_end(arguments);
    lua_error(lua);
}

LUAPP_API void luaL_where(lua_State* lua, int level) {
    const auto activation = Activation::at_level(innermost_frame(lua->state, lua->thread), level);
    push_new(lua, value_of(position_of(lua->state, activation)));
}

LUAPP_API_FROM_52 void luaL_traceback(lua_State* lua, lua_State* traced, const char* message, int level) {
    State& state = lua->state;
    const String* heading = message != nullptr ? new_string(state, message) : nullptr;
    push_new(lua, value_of(traceback(state, traced->thread, heading, level)));
}

LUAPP_API_FROM_52 const char* luaL_tolstring(lua_State* lua, int index, std::size_t* length) {
    const Value value = peek(lua, index);
    const String* text = run_lua(lua->state, [&] { return to_display_string(lua->state, value); });
    if (length != nullptr) *length = text->length;
    return push_string(lua, value_of(text));
}

LUAPP_API_FROM_52 void luaL_buffinit(lua_State* lua, StringBuffer* buffer) {
    buffer->bytes = buffer->initial;
    buffer->capacity = sizeof buffer->initial;
    buffer->size = 0;
    buffer->lua = lua;
    if (buffers_start_with_a_slot) push(lua, light_userdata(buffer));
}

LUAPP_API_FROM_52 char* luaL_prepbuffsize(StringBuffer* buffer, std::size_t size) {
    return make_room(*buffer, size, -1);
}

LUAPP_API_FROM_52 char* luaL_buffinitsize(lua_State* lua, StringBuffer* buffer, std::size_t size) {
    luaL_buffinit(lua, buffer);
    return luaL_prepbuffsize(buffer, size);
}

LUAPP_API_FROM_52 void luaL_addlstring(StringBuffer* buffer, const char* text, std::size_t length) {
    append(*buffer, {text, length});
}

LUAPP_API_FROM_52 void luaL_addstring(StringBuffer* buffer, const char* text) { append(*buffer, text); }

LUAPP_API_FROM_52 void luaL_addvalue(StringBuffer* buffer) {
    std::size_t length = 0;
    const char* text = lua_tolstring(buffer->lua, -1, &length);
    append(*buffer, {text, length}, -2);
    pop(buffer->lua);
}

LUAPP_API_FROM_54 void luaL_addgsub(StringBuffer* buffer, const char* text, const char* pattern,
                                    const char* replacement) {
    const std::size_t pattern_length = std::strlen(pattern);
    while (const char* match = pattern_length != 0 ? std::strstr(text, pattern) : nullptr) {
        append(*buffer, text_between(text, match));
        append(*buffer, replacement);
        text = match + pattern_length;
    }
    append(*buffer, text);
}

LUAPP_API_FROM_52 void luaL_pushresult(StringBuffer* buffer) {
    if (has_slot(*buffer)) pop(buffer->lua);
    lua_pushlstring(buffer->lua, buffer->bytes, buffer->size);
}

LUAPP_API_FROM_52 void luaL_pushresultsize(StringBuffer* buffer, std::size_t size) {
    buffer->size += size;
    luaL_pushresult(buffer);
}

LUAPP_API const char* luaL_gsub(lua_State* lua, const char* text, const char* pattern,
                                const char* replacement) {
    StringBuffer buffer;
    luaL_buffinit(lua, &buffer);
    luaL_addgsub(&buffer, text, pattern, replacement);
    luaL_pushresult(&buffer);
    return peek(lua, -1).string()->data();
}

}  // namespace luapp::rt
