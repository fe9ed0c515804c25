#include "infer/world.hpp"

#include <algorithm>

#include "ssa/shapes.hpp"
#include "tuning.hpp"

namespace luapp::infer {

namespace {

/// Whether the operation works on a table that has no handler for it.
bool is_optional(rt::Event event) {
    using enum rt::Event;
    return event == index || event == newindex || event == len || event == eq || event == pairs ||
           event == ipairs || event == metatable;
}

}  // namespace

ObjectId World::add(TypeSet type) {
    objects_.emplace_back();
    return pool.add_object(type);
}

Name World::name(const std::string& text) {
    const auto [entry, is_new] = names_by_text_.try_emplace(text, static_cast<Name>(names_.size()));
    if (is_new) names_.push_back({&entry->first});
    return entry->second;
}

void World::set_methods(ObjectId of_strings, ObjectId of_files) {
    string_methods_ = of_strings;
    file_methods_ = of_files;
}

// Reading.

/// A copy from table to table keeps its key, so it is something that has been stored under this name.
Guess World::copied(Guess named, Guess keyed) {
    return pool.filter(pool.only(named, keyed.is_unknown() ? types::any : keyed.types()),
                       [&](ObjectId candidate) {
                           return keyed.has_strangers(pool.type_of(candidate)) || keyed.lists(candidate);
                       });
}

Guess World::own_field(ObjectId table, Name key) {
    Object& object = at(table);
    Field& field = object.fields[key];
    const Guess value = read(field);
    if (field.is_stored && object.builtin != rt::Builtin::none && field.is_initialised) return value;
    const Guess stray = object.is_lost ? read(info(key).stray) : Guess{};
    const Guess keyed = read(object.keyed);
    if (keyed.empty() && stray.empty()) return value;
    if (field.is_stored) {
        // Of what may replace it, only what is plainly seen counts; and for a module or a class, only its
        // like.
        const Guess copy =
            keyed.empty() ? Guess{} : copied(pool.listed(read(info(key).anywhere)), pool.listed(keyed));
        const bool is_member = object.is_singleton && value.types().is_only(types::function | types::table);
        const Guess others = pool.join(stray, copy);
        return pool.join(value, is_member ? pool.only(pool.listed(others), value.types()) : others);
    }
    if (!field.is_unnamed && !is_settled_) {
        unstored_.emplace(table, key);
        return value;
    }
    // Class libraries copy whole classes, which must not give each class every metamethod.
    const bool is_written = info(key).is_written;
    if (keyed.empty() || (!is_written && text(key).starts_with("__"))) return pool.join(value, stray);
    return pool.join(pool.join(value, stray), is_written ? copied(read(info(key).anywhere), keyed) : keyed);
}

void World::give_up_on_unstored_fields() {
    for (const auto& [table, key] : std::exchange(unstored_, {})) {
        Field& field = at(table).fields[key];
        field.is_unnamed = true;
        wake(field.readers);
    }
}

Guess World::own_value(ObjectId table, Guess key) {
    Object& object = at(table);
    const bool may_be_anything = key.is_unknown() || key.types().within(types::nil);
    Guess value;
    if (may_be_anything || key.types().meets(types::string))
        value = pool.join(read(object.all_fields), read(object.keyed));
    if (may_be_anything || !key.types().within(types::string | types::nil))
        value = pool.join(value, read(object.elements));
    return value;
}

Guess World::raw_field(Guess tables, Name key) {
    Guess value = tables.has_strangers(types::table) ? read(info(key).anywhere) : Guess{};
    // A field that the program names in a store is taken to be the program's own.
    if (tables.is_unknown() && !info(key).is_written) value = pool.join(value, pool.unknown());
    if (tables.is_unknown()) value = pool.with_either_number(value);
    for (const ObjectId table : tables.objects()) {
        if (is_table(table)) value = pool.join(value, own_field(table, key));
    }
    return value;
}

Guess World::raw_value(Guess tables, Guess key) {
    Guess value = tables.has_strangers(types::table) ? pool.unknown() : Guess{};
    for (const ObjectId table : tables.objects()) {
        if (is_table(table)) value = pool.join(value, own_value(table, key));
    }
    return value;
}

Guess World::contents(Guess cells) {
    Guess all;
    for (const ObjectId cell : cells.objects()) all = pool.join(all, read(at(cell).elements));
    return all;
}

Guess World::keys(Guess tables) {
    Guess all = tables.has_strangers(types::table) ? pool.unknown() : Guess{};
    for (const ObjectId table : tables.objects()) all = pool.join(all, read(at(table).keys));
    return all;
}

Guess World::own_metatables(Guess tables) {
    Guess all = tables.has_strangers(types::table) ? pool.of(types::table) : Guess{};
    for (const ObjectId table : tables.objects()) all = pool.join(all, read(at(table).metatables));
    return all;
}

Guess World::metatables(Guess tables) {
    const auto is_lost_table = [&](ObjectId id) { return at(id).is_lost && is_table(id); };
    const Guess own = own_metatables(tables);
    return std::ranges::any_of(tables.objects(), is_lost_table) ? pool.join(own, read(stray_metatables_))
                                                                : own;
}

Guess World::handlers(Guess operand, rt::Event event) {
    const Name key = name(key_of(event));
    const Guess any = pool.without(raw_field(metatables(operand), key), types::nil);
    if (!is_optional(event)) return any;
    // That some stranger has been given such a handler is no reason to expect it of every table that is lost.
    return pool.join(pool.without(raw_field(own_metatables(operand), key), types::nil),
                     event == rt::Event::index ? pool.without(any, types::function) : Guess{});
}

bool World::surely_has(ObjectId table, Name key) {
    Object& object = at(table);
    const Field& field = object.fields[key];
    if (field.contents.types().meets(types::nil)) return false;
    return field.is_initialised || (object.is_singleton && field.contents.types() == types::function);
}

template <typename Key>
void World::inherit(Guess tables, Key key, Lookup& lookup) {
    constexpr bool is_named = std::is_same_v<Key, Name>;
    for (Guess visited;;) {
        if constexpr (is_named)
            tables = pool.filter(tables, [&](ObjectId table) { return !surely_has(table, key); });
        if (!tables.types().meets(types::table) && !tables.is_unknown()) return;
        const Guess indexes = handlers(tables, rt::Event::index);
        lookup.handlers = pool.join(lookup.handlers, pool.only(indexes, types::function));
        lookup.may_be_absent |= indexes.empty();
        tables = pool.only(indexes, types::table);
        if (pool.join(visited, tables) == visited) break;
        visited = pool.join(visited, tables);
        if constexpr (is_named) {
            lookup.inherited = pool.join(lookup.inherited, raw_field(tables, key));
        } else {
            lookup.inherited = pool.join(lookup.inherited, raw_value(tables, key));
        }
    }
    lookup.may_be_absent = true;
}

Lookup World::look_up(Guess receiver, Name key) {
    Lookup lookup{.own = raw_field(receiver, key), .inherited = {}, .handlers = {}};
    inherit(pool.only(receiver, types::table), key, lookup);
    if (receiver.types().meets(types::string))
        lookup.inherited = pool.join(lookup.inherited, own_field(string_methods_, key));
    if (receiver.types().meets(types::userdata))
        lookup.inherited = pool.join(lookup.inherited, own_field(file_methods_, key));
    return lookup;
}

Lookup World::look_up(Guess receiver, Guess key) {
    Lookup lookup{.own = raw_value(receiver, key), .inherited = {}, .handlers = {}};
    // Classes have no numbered members, and an unlisted table's class could be anything.
    inherit(pool.only(receiver, types::table), key, lookup);
    if (key.types().is_only(types::number | types::nil) && lookup.inherited.is_unknown())
        lookup.inherited = {};
    return lookup;
}

Guess World::receivers(Guess receiver, Name method) {
    const bool is_of_strings = (receiver.is_unknown() || receiver.types().meets(types::string)) &&
                               at(string_methods_).fields[method].is_initialised;
    if (!info(method).is_written) return is_of_strings ? pool.of(types::string) : receiver;
    if (!receiver.has_strangers(types::table)) return receiver;
    duck_typed_.insert(method);
    const Guess listed = pool.listed(receiver);
    return pool.join(pool.join(listed, read(info(method).receivers)),
                     is_of_strings ? pool.of(types::string) : Guess{});
}

void World::find_receivers(Name method) {
    const Guess classes = info(name("__index")).anywhere.contents;
    const auto consider = [&](ObjectId table) {
        if (at(table).builtin != rt::Builtin::none) return;
        if (at(table).is_singleton && classes.lists(table)) return;
        if (look_up(pool.of(table), method).found(pool).types().meets(types::function))
            write(info(method).receivers, pool.of(table));
    };
    for (const ObjectId table : holders(method)) consider(table);
    for (const ObjectId table : instances_) consider(table);
}

// Writing.

void World::define(ObjectId table, Name key, Guess value) {
    Object& object = at(table);
    Field& field = object.fields[key];
    if (!std::exchange(field.is_stored, true)) {
        info(key).holders.push_back(table);
        write(object.keys, pool.of(types::string));
        if (object.shape && object.shape->size() < object.shape_limit) ssa::add_key(*object.shape, text(key));
        wake(field.readers);
    }
    write(field, value);
    write(object.all_fields, value);
    write(info(key).anywhere, value);
}

void World::initialise(ObjectId table, Name key, Guess value) {
    at(table).fields[key].is_initialised = true;
    define(table, key, value);
}

void World::store(Guess receiver, Name key, Guess value) {
    if (receiver.has_strangers(types::table)) {
        has_stray_keys_ = true;
        write(info(key).stray, value);
        write(info(key).anywhere, value);
    }
    const Guess tables = pool.only(receiver, types::table);
    const bool is_trusted = tables.objects().size() <= tuning::most_trusted_receivers;
    bool has_home = false;
    for (const ObjectId table : tables.objects()) {
        Field& field = at(table).fields[key];
        if (!is_trusted) depend(field.readers);
        if (!is_trusted && !field.is_stored) continue;
        define(table, key, value);
        has_home = true;
    }
    if (!has_home && !is_trusted) homeless_.push_back({tables, key, value});
}

void World::define_homeless_fields() {
    for (const HomelessStore& homeless : std::exchange(homeless_, {})) {
        const std::span<const ObjectId> tables = homeless.receiver.objects();
        const auto has_field = [&](ObjectId table) { return at(table).fields[homeless.key].is_stored; };
        if (std::any_of(tables.begin(), tables.end(), has_field)) continue;
        for (const ObjectId table : tables) define(table, homeless.key, homeless.value);
    }
}

void World::store(Guess receiver, Guess key, Guess value) {
    if (receiver.has_strangers(types::table)) lose(pool.join(key, value));
    const bool may_be_anything = key.is_unknown();
    for (const ObjectId table : receiver.objects()) {
        if (!is_table(table)) continue;
        Object& object = at(table);
        write(object.keys, pool.without(key, types::nil));
        if (may_be_anything || key.types().meets(types::string)) write(object.keyed, value);
        if (may_be_anything || !key.types().within(types::string | types::nil)) write(object.elements, value);
        if (object.is_lost) lose(value);
    }
}

void World::set_metatable(Guess tables, Guess metatable) {
    metatable = pool.only(metatable, types::table);
    if (tables.has_strangers(types::table)) write(stray_metatables_, metatable);
    for (const ObjectId table : tables.objects()) {
        if (!is_table(table)) continue;
        write(at(table).metatables, metatable);
        instances_.insert(table);
    }
}

void World::lose(Guess guess) {
    std::vector<Guess> unvisited{guess};
    while (!unvisited.empty()) {
        const Guess next = unvisited.back();
        unvisited.pop_back();
        for (const ObjectId id : next.objects()) {
            if (at(id).is_lost) continue;
            lose(id);
            unvisited.insert(unvisited.end(), {at(id).elements.contents, at(id).keyed.contents});
        }
    }
}

void World::lose(ObjectId id) {
    Object& object = at(id);
    object.is_lost = true;
    wake(object.keyed.readers);
    if (object.function) lost_functions_.push_back(id);
}

/// Known callers tell more about a function's arguments than that others may be anything.
void World::call_lost_functions() {
    for (const ObjectId id : std::exchange(lost_functions_, {})) {
        if (!at(id).arguments.contents.exists()) write(at(id).arguments, GuessList{{}, pool.unknown()});
        schedule(id);
    }
}

void World::write(Place<Guess>& place, Guess guess) {
    const Guess joined = pool.join(place.contents, guess);
    if (std::exchange(place.contents, joined) != joined) wake(place.readers);
}

void World::write(Place<GuessList>& place, const GuessList& list) {
    GuessList joined = place.contents.joined(pool, list);
    if (joined == place.contents) return;
    place.contents = std::move(joined);
    wake(place.readers);
}

// Scheduling.

void World::depend(std::vector<ObjectId>& readers) {
    if (!task_) return;
    const auto position = std::lower_bound(readers.begin(), readers.end(), *task_);
    if (position == readers.end() || *position != *task_) readers.insert(position, *task_);
}

std::optional<ObjectId> World::start_next_task() {
    for (const ObjectId dropped : pool.take_dropped()) lose(pool.of(dropped));
    // These go by what is absent, so they wait until all else is known.
    if (pending_.empty()) define_homeless_fields();
    if (pending_.empty()) give_up_on_unstored_fields();
    if (pending_.empty()) {
        task_.reset();
        for (const Name method : duck_typed_) find_receivers(method);
    }
    if (pending_.empty()) call_lost_functions();
    is_settled_ = pending_.empty();
    if (is_settled_) return std::nullopt;
    // Going round in order lets changes gather before a function runs again.
    auto next = task_ ? pending_.upper_bound(*task_) : pending_.begin();
    if (next == pending_.end()) next = pending_.begin();
    task_ = *next;
    pending_.erase(next);
    return task_;
}

}  // namespace luapp::infer
