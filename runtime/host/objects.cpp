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

/// Null if `record` is not `wanted` or derived from it.
void* upcast(const ClassRecord& record, void* address, const TypeKey& wanted) {
    if (record.type == &wanted) return address;
    for (const ClassRecord::Base& base : record.bases) {
        if (void* found = upcast(*base.record, base.upcast(address), wanted)) return found;
    }
    return nullptr;
}

void* object_in(rt::Value value, const TypeKey& type, Use use = Use::reading) {
    const Instance* instance = instance_in(value);
    if (instance == nullptr || instance->record == nullptr ||
        (use == Use::changing && instance->object.is_const))
        return nullptr;
    void* const address = address_of(*instance);
    return address != nullptr ? upcast(*instance->record, address, type) : nullptr;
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

/// The argument whose object `address` lies in, or nil.
rt::Value argument_around(const Host& host, const void* address) {
    for (const rt::Value argument : callback_arguments(host)) {
        const Instance* instance = instance_in(argument);
        if (instance == nullptr || instance->record == nullptr) continue;
        const auto offset =
            std::bit_cast<std::uintptr_t>(address) - std::bit_cast<std::uintptr_t>(address_of(*instance));
        if (offset < instance->object.type->size) return argument;
    }
    return rt::nil;
}

/// The owner of that argument, or else the first owner among the arguments.
rt::Value likely_owner(const Host& host, const void* address) {
    if (const rt::Value owner = owner_of(argument_around(host, address)); !owner.is_nil()) return owner;
    for (const rt::Value argument : callback_arguments(host)) {
        if (const rt::Value owner = owner_of(argument); !owner.is_nil()) return owner;
    }
    return rt::nil;
}

bool may_go(const Instance& instance) {
    return instance.object.holding == Holding::placed || instance.object.holding == Holding::unique;
}

Instance& instance_to_take(const Value& value, const Taker& taker) {
    to_object(value, taker.type, Use::changing);
    Instance& instance = *instance_in(Access::raw(value));
    const bool is_exact = instance.object.type == &taker.type;
    const bool can_take =
        instance.object.holding == Holding::unique
            ? is_exact || taker.can_delete_derived
            : instance.object.holding == Holding::by_value && is_exact && taker.move_to_heap != nullptr;
    if (!can_take) throw TypeError("this " + instance.record->name + " cannot be given away");
    return instance;
}

/// A userdata for the same object that can stand for it, or nil.
rt::Value existing_userdata(const Host& host, const ClassRecord& record, const Object& object) {
    const rt::Value known =
        rt::raw_get(Access::raw(record.known_objects).table(), rt::light_userdata(object.address));
    if (object.is_const) return rt::nil;
    if (object.box != nullptr) {
        return !known.is_nil() && instance_in(known)->object.holding == object.holding ? known : rt::nil;
    }
    for (const rt::Value argument : callback_arguments(host)) {
        if (object_in(argument, *object.type, Use::changing) == object.address) return argument;
    }
    if (known.is_nil() || instance_in(known)->object.box != nullptr) return known;
    const rt::Value owner = likely_owner(host, object.address);
    return owner.is_nil() || owner.is_identical_to(owner_of(known)) ? known : rt::nil;
}

rt::Value new_userdata(Host& host, const ClassRecord& record, const Object& object,
                       std::size_t outside_size) {
    const bool is_borrowed = object.box == nullptr;
    rt::Userdata* userdata = new_instance(host, is_borrowed ? 1 : 0);
    const rt::Value value = rt::value_of(userdata);
    if (is_borrowed) userdata->user_values()[0] = likely_owner(host, object.address);
    rt::set_metatable(host.lua(), value, Access::raw(record.metatable).table());
    if (object.holding != Holding::by_value && !object.is_const) {
        rt::raw_set(host.lua(), Access::raw(record.known_objects).table(), rt::light_userdata(object.address),
                    value);
    }
    if (!is_borrowed) rt::charge_external(host.lua(), object.type->size);
    if (outside_size != 0) rt::adopt_external(host.lua(), outside_size);
    *instance_in(value) = {&host, &record, object, outside_size};
    return value;
}

}  // namespace

void release_instance(void* bytes) {
    const auto& instance = *static_cast<Instance*>(bytes);
    if (instance.object.box != nullptr) instance.host->schedule_destruction(instance.object.box);
    if (!instance.host->is_closed()) rt::release_external(instance.host->lua().heap, instance.outside_size);
}

void* address_of(const Instance& instance) {
    if (instance.object.holding != Holding::placed) return instance.object.address;
    const auto& place = *static_cast<const Place*>(instance.object.box);
    const Instance& parent = *instance_in(Access::raw(place.parent));
    void* const whole = address_of(parent);
    if (whole == nullptr) return nullptr;
    if (type_of(place.key) == Type::nil) return static_cast<char*>(whole) + place.offset;
    return static_cast<const Place*>(parent.object.box)->kind->find(whole, place.key);
}

Value make_placed(Host& host, const TypeKey* type, std::unique_ptr<Place> place) {
    const ClassRecord* record = type != nullptr ? &class_of(host, *type) : nullptr;
    const bool is_const = instance_in(Access::raw(place->parent))->object.is_const;
    Value userdata = host.allocate([&] {
        const rt::Value made = rt::value_of(new_instance(host, 0));
        if (record != nullptr) rt::set_metatable(host.lua(), made, Access::raw(record->metatable).table());
        return made;
    });
    *instance_in(Access::raw(userdata)) = {
        &host, record, {type, nullptr, Holding::placed, place.release(), is_const}};
    return userdata;
}

rt::Userdata* new_instance(Host& host, std::uint16_t user_value_count) {
    rt::Userdata* userdata =
        rt::new_userdata(host.lua(), sizeof(Instance), user_value_count, release_instance);
    new (userdata->bytes()) Instance{&host};
    return userdata;
}

Value make_userdata(State& state, const Object& given) {
    std::unique_ptr<Box> box(given.box);
    Host& host = Access::host_of(state);
    const ClassRecord& record = class_of(host, *given.type);
    Object object = given;
    const rt::Value whole =
        object.holding == Holding::borrowed ? argument_around(host, object.address) : rt::nil;
    const Instance* const parent = instance_in(whole);
    if (parent != nullptr) object.is_const |= parent->object.is_const;
    if (object.holding == Holding::borrowed || object.holding == Holding::shared) {
        const rt::Value existing = existing_userdata(host, record, object);
        if (!existing.is_nil()) return Access::wrap(host, existing);
    }
    if (parent != nullptr && may_go(*parent)) {
        auto place = std::make_unique<Place>();
        place->parent = Access::wrap(host, whole);
        place->offset = static_cast<char*>(object.address) - static_cast<char*>(address_of(*parent));
        Value part = make_placed(host, object.type, std::move(place));
        instance_in(Access::raw(part))->object.is_const = object.is_const;
        return part;
    }
    const bool is_measured = box != nullptr && record.measure != nullptr;
    const std::size_t outside_size = is_measured ? record.measure(record.outside_size, object.address) : 0;
    Value userdata = host.allocate([&] { return new_userdata(host, record, object, outside_size); });
    static_cast<void>(box.release());
    return userdata;
}

void* find_object(const Value& value, const TypeKey& type, Use use) {
    return object_in(Access::raw(value), type, use);
}

void* to_object(const Value& value, const TypeKey& type, Use use) {
    if (void* object = find_object(value, type, use)) return object;
    const Instance* instance = instance_in(Access::raw(value));
    if (instance != nullptr && instance->record != nullptr && address_of(*instance) == nullptr)
        throw TypeError("this " + instance->record->name + " is gone");
    if (find_object(value, type) != nullptr)
        throw TypeError("this " + expected_name(value, type) + " is read-only");
    throw TypeError(expected_name(value, type), value);
}

void check_taking(const Value& value, const Taker& taker) { instance_to_take(value, taker); }

void* take_over(const Value& value, const Taker& taker) {
    Instance& instance = instance_to_take(value, taker);
    void* object = to_object(value, taker.type);
    if (instance.object.holding == Holding::unique) {
        Host& host = *instance.host;
        rt::raw_set(host.lua(), Access::raw(instance.record->known_objects).table(),
                    rt::light_userdata(instance.object.address), rt::nil);
        instance.object.box->let_go();
    } else {
        object = taker.move_to_heap(object);
    }
    instance.object.address = nullptr;
    return object;
}

Box& to_shared_box(const Value& value, const TypeKey& type) {
    const Object& object = instance_in(Access::raw(value))->object;
    if (object.holding != Holding::shared) throw TypeError("shared " + expected_name(value, type), value);
    return *object.box;
}

}  // namespace luapp::detail
