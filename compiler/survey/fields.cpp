// Reading and writing tables: the library's, those that the chunk makes, and those of other modules.
#include <algorithm>

#include "ir/registers.hpp"
#include "survey/reader.hpp"

namespace luapp::survey {
namespace {

using Item = Possibilities::Item;
using rt::Builtin;
constexpr std::size_t most_guessed_elements = 32;

/// As the interpreter might be given it.
std::string with_folder(const std::string& path) {
    return path.find('/') == std::string::npos ? "./" + path : path;
}

Possibilities path_or_unknown(const std::string& prefix, const std::string& path, Sources sources) {
    return path.empty() ? Possibilities::unknown(sources)
                        : Possibilities(NamePattern::exactly(prefix + with_folder(path)), sources);
}

}  // namespace

/// An `_ENV` of the program's own usually inherits from the globals.
Possibilities Reader::table_of(const ir::Instruction& instruction) {
    Possibilities table = value_of(instruction.a);
    const bool is_environment = !instruction.names.empty() && names_environment(instruction.names.front());
    if (is_environment && !table.may_be(Builtin::globals)) {
        table.add(Builtin::globals);
        table.add(Possibilities::unknown());
    }
    return table;
}

// Reading.

Possibilities Reader::field_of(const Possibilities& table, const Possibilities& key) {
    if (table.may_be(Special::arguments) && key.may_be(std::int64_t{0}))
        return path_or_unknown("", reading_.surroundings.script_path, {.command = true});
    if (!key.is_literal()) {
        note_unfollowed(table);
        Possibilities value = elements_of(table);
        value.add(ir::Nil{});
        return value;
    }
    Possibilities value = table.is_open() ? Possibilities::unknown() : Possibilities();
    for (const Item& item : table.items()) {
        for (const NamePattern& name : key.texts()) value.add(named_field_of(item, name.prefix()));
    }
    return value;
}

Possibilities Reader::named_field_of(const Item& table, const std::string& key) {
    if (const auto* home = std::get_if<Builtin>(&table)) return library_field(*home, key);
    if (const auto* imported = std::get_if<Imported>(&table); imported != nullptr && !imported->key)
        return Possibilities(Imported{imported->module, key});
    if (table == Item{Special::function_info} && (key == "source" || key == "short_src")) {
        if (key == "source") refer(Kind::own_source, key);
        return path_or_unknown(key == "source" ? "@" : "", reading_.surroundings.path, {.own_source = true});
    }
    Possibilities value = Possibilities::unknown();
    const auto* made = std::get_if<Made>(&table);
    const TableSummary* known = made != nullptr ? known_table(*made) : nullptr;
    if (known == nullptr || !known->fields.contains(key)) return value;
    // What else was stored has escaped, and needs no following.
    for (const NamePattern& text : known->fields.at(key).all<NamePattern>()) value.add(text);
    return value;
}

Possibilities Reader::library_field(Builtin home, const std::string& key) {
    if (home == Builtin::package_loaded) {
        Possibilities loaded = library::is_library(key, reading_.lua.dialect())
                                   ? library_field(Builtin::globals, key)
                                   : Possibilities(Imported{key});
        loaded.add(Possibilities::unknown());
        return loaded;
    }
    const bool is_global = home == Builtin::globals;
    if (!is_global && library::member(home).home != Builtin::globals) return Possibilities::unknown();
    if (library::member(home).is_function()) return Possibilities::unknown();
    const bool is_stored =
        program_ != nullptr && (is_global ? program_->stores.globals : program_->stores.fields).contains(key);
    Possibilities value = is_stored ? Possibilities::unknown() : Possibilities();
    const library::Member* member = library::find_member(home, key, reading_.lua.dialect());
    if (member != nullptr) {
        const Builtin builtin = member->builtin;
        const bool is_text = builtin == Builtin::base_version || builtin == Builtin::package_config;
        findings_.minds_versions |= builtin == Builtin::base_version;
        findings_.depends_on_others |= is_text;
        value.add(is_text ? Item{NamePattern::exactly(reading_.lua.text_of(builtin))}
                  : builtin == Builtin::base_globals ? Builtin::globals
                                                     : builtin);
    } else if (is_global && key == "arg") {
        value.add(Special::arguments);
        value.add(Possibilities::unknown());
    } else {
        findings_.depends_on_others = true;
        const bool may_be_set =
            program_ == nullptr ||
            ((program_->has_unseen_code || program_->stores.open_libraries.contains(home)) &&
             !library::belongs_to_other_lua(home, key));
        value.add(may_be_set ? Possibilities::unknown()
                             : Possibilities(Absent{home, key, instruction_->line}));
    }
    return value;
}

const TableSummary* Reader::known_table(Made table) const {
    if (reading_.earlier == nullptr) return nullptr;
    const auto found = reading_.earlier->tables.find(table);
    return found != reading_.earlier->tables.end() ? &found->second : nullptr;
}

Possibilities Reader::elements_of(const Possibilities& table) const {
    const Made* made = table.only<Made>();
    Possibilities elements = made == nullptr ? Possibilities::unknown() : Possibilities();
    // Only strings are followed through tables.
    const auto add = [&](const Possibilities& element) {
        if (elements.is_open() && elements.items().size() >= most_guessed_elements) return;
        for (const NamePattern& text : element.texts()) elements.add(text);
        if (!element.is_literal()) elements.add(Possibilities::unknown());
        elements.sources = elements.sources | element.sources;
    };
    for (const Made each : table.all<Made>()) {
        const TableSummary* known = known_table(each);
        if (known == nullptr || known->is_open || known->is_exported || known->is_receiver)
            elements.add(Possibilities::unknown());
        if (known == nullptr) continue;
        std::ranges::for_each(known->list, add);
        for (const auto& field : known->fields) add(field.second);
        if (known->has_computed_keys) add(known->others);
    }
    return elements;
}

Possibilities Reader::method_of(const Possibilities& receiver, const Possibilities& key) {
    const bool may_be_text = !receiver.all<NamePattern>().empty() || receiver.sources.any() ||
                             receiver.may_be(Builtin::package_path) ||
                             receiver.may_be(Builtin::package_cpath);
    if (!may_be_text) return field_of(receiver, key);
    Possibilities method = field_of(Possibilities(Builtin::string), key);
    if (!receiver.is_literal() && method.only<Absent>() != nullptr) return Possibilities::unknown();
    return method;
}

Possibilities Reader::joined_list(const Possibilities& table, const Possibilities& separator) const {
    const Made* made = table.only<Made>();
    const TableSummary* known = made != nullptr ? known_table(*made) : nullptr;
    if (known == nullptr) return Possibilities::unknown();
    Values pieces = known->list;
    if (known->has_computed_keys) {
        for (const NamePattern& text : known->others.texts())
            pieces.emplace_back(text, known->others.sources);
    }
    if (pieces.empty()) return Possibilities::unknown();
    Possibilities joined = Possibilities(NamePattern::exactly("")).concatenated(pieces.front());
    for (const Possibilities& piece : std::span(pieces).subspan(1))
        joined = joined.concatenated(separator).concatenated(piece);
    if (known->has_computed_keys || known->is_open || known->is_exported)
        joined.add(Possibilities::unknown());
    return joined;
}

// Writing.

void Reader::assign(const Possibilities& table, const Possibilities& key, const Possibilities& value) {
    note_package_store(table, key, value);
    escape(value);
    escape(key);
    if (need() == Need::ruled_out) return;
    for (const Item& item : table.items()) store_in(item, key, value);
    const bool is_globals = table.only<Builtin>() != nullptr && table.may_be(Builtin::globals);
    if (table.only<Made>() == nullptr && !is_globals) {
        reading_.has_blind_stores |= !key.is_literal();
        for (const NamePattern& name : key.all<NamePattern>()) findings_.stores.fields.insert(name.prefix());
    }
}

void Reader::note_package_store(const Possibilities& table, const Possibilities& key,
                                const Possibilities& value) {
    if (table.may_be(Builtin::package) && key.may_be(NamePattern::exactly("path")))
        refer(Kind::lua_path, value);
    if (table.may_be(Builtin::package) && key.may_be(NamePattern::exactly("cpath")))
        refer(Kind::c_path, value);
    // Until the chunk calls something, none of its functions can have required the module.
    const bool comes_first = table.may_be(Builtin::package_preload) && id_ == ir::main_function &&
                             !has_called_ && !value.all<ir::FunctionId>().empty();
    if (table.may_be(Builtin::package_preload) || table.may_be(Builtin::package_loaded))
        refer(Kind::provided_module, key, comes_first ? Need::certain : Need::possible);
}

void Reader::store_in(const Item& table, const Possibilities& key, const Possibilities& value) {
    Stores& stores = findings_.stores;
    if (const auto* made = std::get_if<Made>(&table)) {
        TableSummary& summary = reading_.summary.tables[*made];
        summary.has_computed_keys |= !key.is_literal();
        if (!key.is_literal()) return summary.others.gather(value);
        for (const NamePattern& name : key.texts()) summary.fields[name.prefix()].gather(value);
    } else if (const auto* home = std::get_if<Builtin>(&table)) {
        if (!key.is_literal()) stores.open_libraries.insert(*home);
        for (const NamePattern& name : key.all<NamePattern>()) {
            if (*home == Builtin::globals) stores.globals.insert(name.prefix());
        }
    } else if (const auto* imported = std::get_if<Imported>(&table);
               imported != nullptr && !key.is_literal()) {
        stores.open_modules.insert(imported->module);
    }
}

Possibilities Reader::data_table(const ir::Instruction& instruction) {
    const ir::DataTable& data = reading_.chunk.data_tables[instruction.index];
    TableSummary& summary = reading_.summary.tables[&instruction];
    const auto value_in = [](const ir::DataTable::Item& item) {
        const auto* constant = std::get_if<ir::Constant>(&item);
        return constant != nullptr ? Possibilities::of(*constant) : Possibilities::unknown();
    };
    // Every use of the table would go through all of a longer one.
    constexpr std::size_t most_followed = 256;
    summary.is_open |= data.list.size() + data.fields.size() > most_followed;
    if (summary.is_open) return Possibilities(&instruction);
    for (const ir::DataTable::Item& item : data.list) summary.list.push_back(value_in(item));
    for (const ir::DataTable::Field& field : data.fields)
        store_in(&instruction, Possibilities::of(field.key), value_in(field.value));
    return Possibilities(&instruction);
}

void Reader::initialise_list(const ir::Instruction& instruction) {
    const Values items = list_read_by(instruction);
    escape(items);
    for (const Made table : value_of(instruction.a).all<Made>()) {
        TableSummary& summary = reading_.summary.tables[table];
        summary.list.insert(summary.list.end(), items.begin(), items.end());
        summary.is_open |= instruction.tail != ir::Tail::none;
    }
}

}  // namespace luapp::survey
