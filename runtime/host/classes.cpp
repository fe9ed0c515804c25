// The metatables of C++ classes.
#include <luapp/host/operations.hpp>

#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "host/callbacks.hpp"
#include "host/host.hpp"
#include "lib/arguments.hpp"

namespace luapp::detail {
namespace {

// The events. Each native has its class's record as its upvalue.

const ClassRecord& record_in(const rt::Call& call) {
    return *static_cast<const ClassRecord*>(call.upvalue(0).pointer());
}

rt::Value look_up(const Table& table, rt::Value key) { return rt::raw_get(Access::raw(table).table(), key); }

rt::Value fallback(const rt::Call& call, rt::Event event) {
    return rt::handler_in(call.state, Access::raw(record_in(call).events).table(), event);
}

/// Looked up at each use, since scripts may change the methods of a base.
rt::Value inherited_method(const ClassRecord& record, rt::Value key) {
    for (const ClassRecord::Base& base : record.bases) {
        if (!look_up(base.record->constructors, key).is_nil()) continue;
        rt::Value method = look_up(base.record->methods, key);
        if (method.is_nil()) method = inherited_method(*base.record, key);
        if (!method.is_nil()) return method;
    }
    return rt::nil;
}

rt::Results index_class(rt::Call& call) { return inherited_method(record_in(call), rt::argument(call, 2)); }

rt::Results construct(rt::Call& call) {
    const ClassRecord& record = record_in(call);
    const rt::Value constructor = Access::raw(record.usual_constructor);
    if (constructor.is_nil() || call.count() == 0)
        rt::raise_at_caller(call.state, "%s has no constructor", record.name.c_str());
    return run_callback(call.state, constructor.function(), call.arguments().subspan(1));
}

rt::Results index_object(rt::Call& call) {
    const ClassRecord& record = record_in(call);
    const rt::Value self = rt::argument(call, 1);
    const rt::Value key = rt::argument(call, 2);
    if (const rt::Value getter = look_up(record.getters, key); !getter.is_nil()) {
        return run_callback(call.state, getter.function(), {&self, 1}, key.string());
    }
    if (const rt::Value method = look_up(record.methods, key); !method.is_nil()) return method;
    if (const rt::Value method = inherited_method(record, key); !method.is_nil()) return method;
    const rt::Value handler = fallback(call, rt::Event::index);
    if (handler.is_nil()) return rt::nil;
    return run_callback(call.state, handler.function(), call.arguments());
}

rt::Results assign_to_object(rt::Call& call) {
    const ClassRecord& record = record_in(call);
    const rt::Value key = rt::argument(call, 2);
    if (const rt::Value setter = look_up(record.setters, key); !setter.is_nil()) {
        const std::array arguments{rt::argument(call, 1), rt::argument(call, 3)};
        return run_callback(call.state, setter.function(), arguments, key.string());
    }
    const char* name = key.is_string() ? key.string()->data() : "?";
    if (!look_up(record.getters, key).is_nil()) {
        rt::raise_at_caller(call.state, "field '%s' of %s is read-only", name, record.name.c_str());
    }
    const rt::Value handler = fallback(call, rt::Event::newindex);
    if (handler.is_nil()) rt::raise_at_caller(call.state, "%s has no field '%s'", record.name.c_str(), name);
    return run_callback(call.state, handler.function(), call.arguments());
}

/// Two userdata may stand for one object.
rt::Results is_same_object(rt::Call& call) {
    const Instance* a = instance_in(rt::argument(call, 1));
    const Instance* b = instance_in(rt::argument(call, 2));
    return rt::boolean(a != nullptr && b != nullptr && a->record == b->record &&
                       address_of(*a) == address_of(*b) && address_of(*a) != nullptr);
}

void set_native_event(const ClassRecord& record, const Table& metatable, const char* event,
                      rt::Native native) {
    Host& host = Access::host_of(record.metatable);
    const rt::Value upvalue = rt::light_userdata(&record);
    metatable.raw_set(event, host.allocate([&] {
        return rt::value_of(rt::new_native(host.lua(), native, {&upvalue, 1}));
    }));
}

/// Until a class needs this, its `__index` is the table of methods, which is quicker.
void index_through_native(const ClassRecord& record) {
    if (record.metatable.raw_get("__index").type() == Type::function) return;
    set_native_event(record, record.metatable, "__index", index_object);
}

// The members.

void add_event(const ClassRecord& record, std::string_view name, const Value& handler) {
    record.events.raw_set(name, handler);
    if (name == "__index") {
        index_through_native(record);
    } else if (name != "__newindex") {
        record.metatable.raw_set(name, handler);
    }
}

void set_member(const ClassRecord& record, std::string_view name, const Value& method, const Value& getter,
                const Value& setter) {
    record.methods.raw_set(name, method);
    record.getters.raw_set(name, getter);
    record.setters.raw_set(name, setter);
    if (getter) index_through_native(record);
}

void inherit_fields(const ClassRecord& record, const ClassRecord& base) {
    for (const auto& [key, getter] : base.getters) {
        const bool is_hidden = record.methods.raw_get(key) || record.getters.raw_get(key) ||
                               !inherited_method(record, Access::raw(key)).is_nil();
        if (!is_hidden) set_member(record, key.as<std::string>(), {}, getter, base.setters.raw_get(key));
    }
}

ClassRecord new_record(State& state, const TypeKey& type, std::string_view name) {
    ClassRecord record{&type, std::string(name)};
    for (Table* table : {&record.metatable, &record.methods, &record.constructors, &record.getters,
                         &record.setters, &record.events, &record.known_objects}) {
        *table = state.new_table();
    }
    const Table weak = state.new_table();
    weak.raw_set("__mode", "v");
    record.known_objects.set_metatable(weak);
    record.metatable.raw_set("__name", name);
    record.metatable.raw_set("__index", record.methods);
    return record;
}

/// A signature ends in "[with T = Name]" or "[T = Name]".
std::string cpp_name_of(const TypeKey& type) {
    constexpr std::string_view lead = "T = ";
    const std::string_view signature = type.signature;
    const std::size_t start = signature.find(lead) + lead.size();
    return std::string(signature.substr(start, signature.rfind(']') - start));
}

}  // namespace

ClassRecord& class_of(Host& host, const TypeKey& type) {
    const auto found = host.classes.find(&type);
    if (found == host.classes.end()) {
        throw Error("class '" + cpp_name_of(type) + "' is not defined in this Lua state");
    }
    return found->second;
}

std::string name_of(const Host& host, const TypeKey& type) {
    const auto found = host.classes.find(&type);
    return found != host.classes.end() ? found->second.name : cpp_name_of(type);
}

Value define_class(State& state, const TypeKey& type, std::string_view name) {
    const auto [place, is_new] = Access::host_of(state).classes.emplace(&type, new_record(state, type, name));
    if (!is_new) throw Error("class '" + cpp_name_of(type) + "' is already defined in this Lua state");
    const ClassRecord& record = place->second;
    set_native_event(record, record.metatable, "__newindex", assign_to_object);
    set_native_event(record, record.metatable, "__eq", is_same_object);
    record.methods.set_metatable(state.new_table());
    set_native_event(record, record.methods.metatable(), "__call", construct);
    return record.methods;
}

void add_base(State& state, const TypeKey& type, const TypeKey& base, Upcast upcast) {
    ClassRecord& record = class_of(Access::host_of(state), type);
    const ClassRecord& base_record = class_of(Access::host_of(state), base);
    inherit_fields(record, base_record);
    record.bases.push_back({&base_record, upcast});
    set_native_event(record, record.methods.metatable(), "__index", index_class);
    for (const auto& [name, handler] : base_record.events) {
        if (!record.events.raw_get(name)) add_event(record, name.as<std::string>(), handler);
    }
}

void add_method(State& state, const TypeKey& type, std::string_view name, const Value& function) {
    const ClassRecord& record = class_of(Access::host_of(state), type);
    if (name.starts_with("__")) return add_event(record, name, function);
    set_member(record, name, function, {}, {});
}

void add_constructor(State& state, const TypeKey& type, std::string_view name, const Value& function) {
    ClassRecord& record = class_of(Access::host_of(state), type);
    set_member(record, name, function, {}, {});
    record.constructors.raw_set(name, true);
    if (name == "new" || !record.usual_constructor) record.usual_constructor = function;
}

void set_outside_size(State& state, const TypeKey& type, Measure measure, void (*function)()) {
    ClassRecord& record = class_of(Access::host_of(state), type);
    record.measure = measure;
    record.outside_size = function;
}

void add_property(State& state, const TypeKey& type, std::string_view name, const Value& getter,
                  const Value& setter) {
    set_member(class_of(Access::host_of(state), type), name, {}, getter, setter);
}

}  // namespace luapp::detail
