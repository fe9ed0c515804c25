// Lua 5.1's `luaL_Buffer`, whose macros write only into the array that it holds.
//
// Whenever that is full, its bytes move to the end of a userdata, which from then on takes one slot of the
// stack.
#include <algorithm>
#include <cstring>

#include "capi/stack.hpp"
#include "support/bytes.hpp"

namespace luapp::rt::layer {

struct FixedBuffer {
    char* end;
    /// Zero or one.
    int slot_count;
    lua_State* lua;
    char bytes[8192];

    std::string_view text() const { return text_between(bytes, end); }
};
static_assert(offsetof(FixedBuffer, bytes) == 3 * sizeof(void*));

namespace {

/// The start of the userdata. The bytes follow.
struct Overflow {
    std::size_t size;

    char* bytes() { return reinterpret_cast<char*>(this + 1); }
};

Overflow& overflow_in(Userdata* block) { return *static_cast<Overflow*>(block->bytes()); }

/// Returns an overflow with room for `extra` more bytes. The buffer's slot is at `index`, or is to be.
Overflow& make_room(FixedBuffer& buffer, std::size_t extra, int index) {
    lua_State* lua = buffer.lua;
    Userdata* old = buffer.slot_count != 0 ? peek(lua, index).userdata() : nullptr;
    const std::size_t size = old != nullptr ? overflow_in(old).size : 0;
    if (old != nullptr && extra <= old->size - sizeof(Overflow) - size) return overflow_in(old);

    Userdata* block = new_userdata(lua->state, sizeof(Overflow) + size + std::max(extra, size));
    overflow_in(block).size = size;
    if (old != nullptr) {
        std::memcpy(overflow_in(block).bytes(), overflow_in(old).bytes(), size);
        replace(lua, index, value_of(block));
    } else {
        push(lua, value_of(block));
        lua_rotate(lua, index, 1);
        buffer.slot_count = 1;
    }
    return overflow_in(block);
}

/// Empties the array into the overflow, and puts `more` after that.
Overflow& spill(FixedBuffer& buffer, std::string_view more, int index) {
    if (more.size() > max_object_size / 2) raise_out_of_memory(buffer.lua->state);
    Overflow& overflow = make_room(buffer, buffer.text().size() + more.size(), index);
    for (const std::string_view piece : {buffer.text(), more}) {
        std::ranges::copy(piece, overflow.bytes() + overflow.size);
        overflow.size += piece.size();
    }
    buffer.end = buffer.bytes;
    return overflow;
}

void append(FixedBuffer& buffer, std::string_view text, int index = -1) {
    if (text.size() <= sizeof buffer.bytes - buffer.text().size()) {
        buffer.end = std::copy(text.begin(), text.end(), buffer.end);
    } else {
        spill(buffer, text, index);
    }
}

}  // namespace

LUAPP_API void luaL_buffinit(lua_State* lua, FixedBuffer* buffer) {
    buffer->end = buffer->bytes;
    buffer->slot_count = 0;
    buffer->lua = lua;
}

LUAPP_API char* luaL_prepbuffer(FixedBuffer* buffer) {
    if (!buffer->text().empty()) spill(*buffer, {}, -1);
    return buffer->bytes;
}

LUAPP_API void luaL_addlstring(FixedBuffer* buffer, const char* text, std::size_t length) {
    append(*buffer, {text, length});
}

LUAPP_API void luaL_addstring(FixedBuffer* buffer, const char* text) { append(*buffer, text); }

LUAPP_API void luaL_addvalue(FixedBuffer* buffer) {
    std::size_t length = 0;
    const char* text = lua_tolstring(buffer->lua, -1, &length);
    append(*buffer, {text, length}, -2);
    pop(buffer->lua);
}

LUAPP_API void luaL_pushresult(FixedBuffer* buffer) {
    std::string_view text = buffer->text();
    if (buffer->slot_count != 0) {
        Overflow& overflow = spill(*buffer, {}, -1);
        text = {overflow.bytes(), overflow.size};
        pop(buffer->lua);
    }
    lua_pushlstring(buffer->lua, text.data(), text.size());
    buffer->end = buffer->bytes;
    buffer->slot_count = 0;
}

}  // namespace luapp::rt::layer
