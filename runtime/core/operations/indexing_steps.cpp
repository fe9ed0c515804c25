// The steps that read and assign `object[key]`. Each does its usual cases without a call, so that it saves no
// registers, and leaves the rest to the operation in full.
#include "core/operations/operands.hpp"
#include "core/tables/quick_lookup.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

using FieldReader = Value (*)(Frame&, const Site&, Value, String*);

template <From from, FieldReader read>
[[gnu::noinline]] void read_field_in_full(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    store(given.reg_x(), read(frame, site, given.rooted_object<from>(), given.key()));
}

template <From from>
[[gnu::noinline]] void read_method_in_full(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    const Value object = given.rooted_object<from>();
    store(given.reg_x(), get_field(frame, site, object, given.key()));
    store((&given.reg_x())[1], object);
}

[[gnu::noinline]] void read_index_in_full(Frame& frame, const Site& site, Operands operands, Value key) {
    const StepOperands given{frame, operands};
    store(given.reg_x(), get_index(frame, site, load(given.reg_y()), key));
}

/// `needs_handler` unless the object is a plain list that decides the matter.
LUAPP_INLINE Value quick_element(Value object, Integer key) {
    if (LUAPP_UNLIKELY(!object.is_table())) return needs_handler;
    const Table& table = *object.table();
    if (LUAPP_LIKELY(table.array.has_boxed(key))) {
        const Value own = table.array.boxed(key);
        return LUAPP_LIKELY(!own.is_nil()) || table.metatable == nullptr ? own : needs_handler;
    }
    const bool is_absent = table.array.is_plain() && key > 0 && !table.has_hashed_list_keys();
    return is_absent && table.metatable == nullptr ? nil : needs_handler;
}

/// Null unless the slot can be assigned with no more ado.
LUAPP_INLINE Value* plain_slot(Table* table, const String* key) {
    if (LUAPP_UNLIKELY(table->needs_barrier || is_watched(table))) return nullptr;
    Value* slot = find_slot(table, key);
    return slot != nullptr && (!slot->is_nil() || !table->may_handle(Event::newindex)) ? slot : nullptr;
}

}  // namespace

template <From from>
void read_field(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    const Value found = quick_field(state_of(frame), given.object<from>(), given.key());
    is_found(found) ? store(given.reg_x(), found)
                    : read_field_in_full<from, get_field>(frame, site, operands);
}

template <From from>
void read_global(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    const Value globals = given.object<from>();
    const Value* place =
        LUAPP_LIKELY(globals.is_table()) ? find_cached_global(globals.table(), given.key()) : nullptr;
    if (LUAPP_LIKELY(place != nullptr && !place->is_nil())) return store(given.reg_x(), load(*place));
    read_field_in_full<from, get_global>(frame, site, operands);
}

template <From from>
void read_method(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    const Value object = given.object<from>();
    const Value found = quick_field(state_of(frame), object, given.key());
    if (!is_found(found)) return read_method_in_full<from>(frame, site, operands);
    store(given.reg_x(), found);
    store((&given.reg_x())[1], object);
}

#define LUAPP_FOR_EACH_SOURCE(step)                                   \
    template void step<From::reg>(Frame&, const Site&, Operands);     \
    template void step<From::upvalue>(Frame&, const Site&, Operands); \
    template void step<From::cell>(Frame&, const Site&, Operands);
LUAPP_FOR_EACH_SOURCE(read_field)
LUAPP_FOR_EACH_SOURCE(read_global)
LUAPP_FOR_EACH_SOURCE(read_method)
#undef LUAPP_FOR_EACH_SOURCE

void read_index(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    const Value key = load(given.reg_z());
    Value found = needs_handler;
    if (key.is_integer()) {
        found = quick_element(load(given.reg_y()), key.integer());
    } else if (key.is_string() && key.string()->is_short()) {
        found = quick_field(state_of(frame), load(given.reg_y()), key.string());
    }
    is_found(found) ? store(given.reg_x(), found) : read_index_in_full(frame, site, operands, key);
}

void read_element(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    const Value found = quick_element(load(given.reg_y()), given.z());
    is_found(found) ? store(given.reg_x(), found)
                    : read_index_in_full(frame, site, operands, integer(given.z()));
}

void write_field(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    const Value object = load(given.reg_x());
    Value* slot = LUAPP_LIKELY(object.is_table()) ? plain_slot(object.table(), given.key()) : nullptr;
    if (LUAPP_LIKELY(slot != nullptr)) return store(*slot, load(given.reg_y()));
    set_field(frame, site, object, given.key(), load(given.reg_y()));
}

void fill_field(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    Table* table = given.reg_x().table();
    Value* slot = plain_slot(table, given.key());
    if (LUAPP_LIKELY(slot != nullptr)) return store(*slot, load(given.reg_y()));
    init_field(frame, site, table, value_of(given.key()), load(given.reg_y()));
}

void write_index(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    set_index(frame, site, load(given.reg_x()), load(given.reg_z()), load(given.reg_y()));
}

}  // namespace luapp::rt
