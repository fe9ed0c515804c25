// The metatable event behind each instruction.
#pragma once

#include <luapp/events.hpp>

#include "ir/function.hpp"

namespace luapp::opt {

constexpr rt::Event event_of(ir::Opcode op) {
    using ir::Opcode;
    if (op >= Opcode::add && op <= Opcode::length) {
        return static_cast<rt::Event>(ir::index_of(op) - ir::index_of(Opcode::add));
    }
    switch (op) {
        case Opcode::get_index:
        case Opcode::method: return rt::Event::index;
        case Opcode::set_index: return rt::Event::newindex;
        case Opcode::concat: return rt::Event::concat;
        case Opcode::jump_if_equal: return rt::Event::eq;
        case Opcode::jump_if_less: return rt::Event::lt;
        case Opcode::jump_if_at_most: return rt::Event::le;
        case Opcode::call:
        case Opcode::tail_call:
        case Opcode::each_next: return rt::Event::call;
        case Opcode::close: return rt::Event::close;
        case Opcode::each_prepare: return rt::Event::iterator;
        default: return rt::Event::none;
    }
}
static_assert(event_of(ir::Opcode::length) == rt::Event::len);

constexpr const char* key_of(rt::Event event) { return rt::event_keys[ir::index_of(event)]; }

}  // namespace luapp::opt
