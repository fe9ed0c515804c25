// C++ objects as userdata.
//
// An object is destroyed only after the collector has freed its userdata, and not by `__gc`. So no script can
// reach a destroyed object, not even from a finaliser.
#include <bit>
#include <memory>
#include <new>

#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "host/host.hpp"

namespace luapp::detail {
namespace {

void release_instance(void* bytes) {
    const auto& instance = *static_cast<Instance*>(bytes);
    if (instance.object.box != nullptr) instance.host->schedule_destruction(instance.object.box);
}

/// Null if `record` is not `wanted` or derived from it.
void* upcast(const ClassRecord& record, void* address, const TypeKey& wanted) {
    if (record.type == &wanted) return address;
    for (const ClassRecord::Base& base : record.bases) {
        if (void* found = upcast(*base.record, base.upcast(address), wanted)) return found;
    }
    return nullptr;
}

void* object_in(rt::Value value, const TypeKey& type) {
    const Instance* instance = instance_in(value);
    if (instance == nullptr || instance->record == nullptr) return nullptr;
    return upcast(*instance->record, instance->object.address, type);
}

std::string expected_name(const Value& value, const TypeKey& type) {
    return Access::has_state(value) ? name_of(Access::host_of(value), type) : "userdata";
}

// A pointer that a callback gives to Lua may well point into an argument, as `&self.position` does. So the
// userdata that borrows the object keeps that argument alive: it is its one user value.

std::span<const rt::Value> callback_arguments(const Host& host) {
    return host.lists.from(host.arguments.base).first(host.arguments.count);
}

/// The userdata whose death would destroy the object of `value`, or nil.
rt::Value owner_of(rt::Value value) {
    const Instance* instance = instance_in(value);
    if (instance == nullptr) return rt::nil;
    return instance->object.box != nullptr ? value : value.userdata()->user_values()[0];
}

/// The owner of the argument that `address` lies in, or else the first owner among the arguments.
rt::Value likely_owner(const Host& host, const void* address) {
    rt::Value first = rt::nil;
    for (const rt::Value argument : callback_arguments(host)) {
        const rt::Value owner = owner_of(argument);
        if (owner.is_nil()) continue;
        const Object& whole = instance_in(argument)->object;
        const auto offset =
            std::bit_cast<std::uintptr_t>(address) - std::bit_cast<std::uintptr_t>(whole.address);
        if (offset < whole.type->size) return owner;
        if (first.is_nil()) first = owner;
    }
    return first;
}

/// A userdata for the same object that can stand for it, or nil.
rt::Value existing_userdata(const Host& host, const ClassRecord& record, const Object& object) {
    const rt::Value known =
        rt::raw_get(Access::raw(record.known_objects).table(), rt::light_userdata(object.address));
    if (object.box != nullptr) {
        return !known.is_nil() && instance_in(known)->object.holding == object.holding ? known : rt::nil;
    }
    for (const rt::Value argument : callback_arguments(host)) {
        if (object_in(argument, *object.type) == object.address) return argument;
    }
    if (known.is_nil() || instance_in(known)->object.box != nullptr) return known;
    const rt::Value owner = likely_owner(host, object.address);
    return owner.is_nil() || owner.is_identical_to(owner_of(known)) ? known : rt::nil;
}

rt::Value new_userdata(Host& host, const ClassRecord& record, const Object& object) {
    const bool is_borrowed = object.box == nullptr;
    rt::Userdata* userdata = new_instance(host, is_borrowed ? 1 : 0);
    const rt::Value value = rt::value_of(userdata);
    if (is_borrowed) userdata->user_values()[0] = likely_owner(host, object.address);
    rt::set_metatable(host.lua(), value, Access::raw(record.metatable).table());
    if (object.holding != Holding::by_value) {
        rt::raw_set(host.lua(), Access::raw(record.known_objects).table(), rt::light_userdata(object.address),
                    value);
    }
    if (!is_borrowed) rt::charge_external(host.lua(), object.type->size);
    *instance_in(value) = {&host, &record, object};
    return value;
}

}  // namespace

Instance* instance_in(rt::Value value) {
    if (!value.is_userdata() || value.userdata()->release != release_instance) return nullptr;
    return static_cast<Instance*>(value.userdata()->bytes());
}

rt::Userdata* new_instance(Host& host, std::uint16_t user_value_count) {
    rt::Userdata* userdata =
        rt::new_userdata(host.lua(), sizeof(Instance), user_value_count, release_instance);
    new (userdata->bytes()) Instance{&host};
    return userdata;
}

Value make_userdata(State& state, const Object& object) {
    std::unique_ptr<Box> box(object.box);
    Host& host = Access::host_of(state);
    const ClassRecord& record = class_of(host, *object.type);
    if (object.holding == Holding::borrowed || object.holding == Holding::shared) {
        const rt::Value existing = existing_userdata(host, record, object);
        if (!existing.is_nil()) return Access::wrap(host, existing);
    }
    Value userdata = host.allocate([&] { return new_userdata(host, record, object); });
    static_cast<void>(box.release());
    return userdata;
}

void* find_object(const Value& value, const TypeKey& type) { return object_in(Access::raw(value), type); }

void* to_object(const Value& value, const TypeKey& type) {
    void* object = find_object(value, type);
    if (object == nullptr) throw TypeError(expected_name(value, type), value);
    return object;
}

Box& to_shared_box(const Value& value, const TypeKey& type) {
    const Object& object = instance_in(Access::raw(value))->object;
    if (object.holding != Holding::shared) throw TypeError("shared " + expected_name(value, type), value);
    return *object.box;
}

}  // namespace luapp::detail
