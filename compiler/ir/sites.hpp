// What the runtime is told about an instruction, by either back end: see `rt::Site`.
#pragma once

#include <span>
#include <string>

#include <luapp/events.hpp>

#include "ir/function.hpp"

namespace luapp::ir {

constexpr rt::Event event_of(Opcode op) {
    if (op >= Opcode::add && op <= Opcode::length) {
        return static_cast<rt::Event>(index_of(op) - index_of(Opcode::add));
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
static_assert(event_of(Opcode::length) == rt::Event::len);

/// The names in a row, without the empty one that ends it.
std::string site_names(std::span<const ValueName> names);

}  // namespace luapp::ir
