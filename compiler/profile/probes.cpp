// Noting what a running program does.
#include <atomic>

#include <luapp/probes.hpp>

#include "core/state.hpp"
#include "core/tables/shape.hpp"

namespace luapp::rt {

namespace {

template <typename Word>
Word peek(Word& word) {
    return std::atomic_ref{word}.load(std::memory_order_relaxed);
}

template <typename Word>
void poke(Word& word, std::type_identity_t<Word> value) {
    std::atomic_ref{word}.store(value, std::memory_order_relaxed);
}

/// False if the list is full.
bool list_maker(Probe& probe, const void* maker) {
    for (const void*& place : probe.makers) {
        if (peek(place) == nullptr) poke(place, maker);
        if (peek(place) == maker) return true;
    }
    return false;
}

const void* maker_of(Value value) {
    if (value.is_table()) return value.table()->shape->maker;
    const Function* function = value.function();
    return function->is_native || function->pool->image == nullptr ? nullptr : function->prototype;
}

}  // namespace

void note(Probe& probe) { poke(probe.count, peek(probe.count) + 1); }

void note(Probe& probe, const Value& value, unsigned expected) {
    const auto type = static_cast<std::uint16_t>(1U << static_cast<unsigned>(value.tag));
    note(probe);
    poke(probe.types, peek(probe.types) | type);
    if ((expected & type) == 0) poke(probe.surprises, peek(probe.surprises) + 1);
    if (!value.is_table() && !value.is_function()) return;
    const void* maker = maker_of(value);
    if (maker == nullptr || !list_maker(probe, maker)) poke(probe.unlisted, peek(probe.unlisted) | type);
}

void note_made(Frame& frame, Probe& probe, const Value& table, const PoolConstant& shape) {
    note(probe);
    const Shape*& own = const_cast<PoolConstant&>(shape).shape;
    const Shape*& common = table.table()->shape;
    if (own == nullptr)
        own = intern_shape(detached_state(frame.context()), {common->keys + 1, common->size}, &probe);
    common = own;
}

}  // namespace luapp::rt
