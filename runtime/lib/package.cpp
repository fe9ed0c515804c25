// `require` and the package library. There are the usual four searchers: what is inside the executable is
// found by the one that would have found its file. Each has the `package` table as its upvalue.
#include <cstring>

#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/c_api.hpp"
#include "lib/chunk.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/search_path.hpp"
#include "platform/module_paths.hpp"

namespace luapp::rt {
namespace {

constexpr char without_c_api[] =
    "this program cannot load C modules at run time (name the module with --module or --link)";

/// The first item of that list, in any bundle, that `is_wanted`.
template <typename Item, typename Predicate>
const Item* find_in_bundles(const State& state, List<Item> Bundle::*list, Predicate is_wanted) {
    for (const Bundle* bundle : state.bundles) {
        for (const Item& item : bundle->*list) {
            if (is_wanted(item)) return &item;
        }
    }
    return nullptr;
}

const char* line_start(const State& state) {
    return state.dialect.searchers_start_their_own_lines() ? "\n\t" : "";
}

Value package_field(const Call& call, std::string_view key) {
    return get_index(call.state, call.upvalue(0), string_value(call.state, key));
}

std::string_view package_path_in(const Call& call, const char* key) {
    Value path = package_field(call, key);
    if (path.is_number()) path = value_of(number_to_string(call.state, path));
    if (!path.is_string()) raise_at_caller(call.state, "'package.%s' must be a string", key);
    return path.string()->data();
}

/// Searches for the first `length` characters of the module's name.
Searched search_c_path(const Call& call, std::size_t length) {
    const std::string_view path = package_path_in(call, "cpath");
    return search_path(
        call.state,
        view(replace_all(call.state, {check_string(call, 1)->data(), length}, ".", module_separator)), path);
}

/// `loader` is a function, or else the reason why `file` gave none.
Results found_loader(const Call& call, Value loader, const String* file) {
    if (loader.is_function()) return results_of(call.state, loader, value_of(file));
    raise_at_caller(call.state, "error loading module '%s' from file '%s':\n\t%s",
                    check_string(call, 1)->data(), file->data(), loader.string()->data());
}

Results search_preloaded(Call& call) {
    State& state = call.state;
    const String* name = check_name(call, 1);
    const bool is_field = state.dialect.require_uses_loaders();
    const Value loaders =
        is_field ? package_field(call, "preload") : raw_get(state, state.registry, preload_key);
    if (is_field && !loaders.is_table()) raise_at_caller(state, "'package.preload' must be a table");
    const Value loader = get_index(state, loaders, value_of(name));
    if (loader.is_nil())
        return value_of(
            format_string(state, "%sno field package.preload['%s']", line_start(state), name->data()));
    return state.dialect.require_gives_loader_data()
               ? results_of(state, loader, string_value(state, ":preload:"))
               : loader;
}

Results search_lua(Call& call) {
    State& state = call.state;
    const String* name = check_name(call, 1);
    const std::string_view path = package_path_in(call, "path");
    const Searched file = search_for_require(
        state, view(name), view(replace_all(state, view(name), ".", module_separator)), path);
    if (!file.is_found) return value_of(file.text);
    const Loaded loaded = file.compiled != nullptr ? load_compiled_file(state, *file.compiled, file.text)
                                                   : load_file(state, file.text->data());
    return found_loader(call, loaded.value, file.text);
}

LoadedSymbol load_symbol(State& state, const char* path, const char* symbol) {
    if (state.c_api == nullptr || state.c_api->load_symbol == nullptr)
        return {LoadedSymbol::Failure::no_library, string_value(state, without_c_api)};
    return state.c_api->load_symbol(state, path, symbol);
}

/// The names that a module's opening function may have: without the part of the module's name from a hyphen
/// on, or else without the part up to it.
std::array<const char*, 2> opener_symbols(State& state, const String* module) {
    const char* name = replace_all(state, view(module), ".", "_")->data();
    const auto length = static_cast<int>(std::strcspn(name, "-"));
    const char* symbol = format_string(state, "luaopen_%.*s", length, name)->data();
    return {symbol,
            name[length] == '-' ? format_string(state, "luaopen_%s", name + length + 1)->data() : symbol};
}

LoadedSymbol load_opener(State& state, const String* file, const String* module) {
    const auto [first, second] = opener_symbols(state, module);
    const LoadedSymbol loaded = load_symbol(state, file->data(), first);
    return loaded.failure == LoadedSymbol::Failure::no_symbol && second != first
               ? load_symbol(state, file->data(), second)
               : loaded;
}

const LinkedModule* find_linked(State& state, const String* module) {
    const std::array<const char*, 2> symbols = opener_symbols(state, module);
    return find_in_bundles(state, &Bundle::linked_modules, [&](const LinkedModule& linked) {
        return std::strcmp(linked.symbol, symbols[0]) == 0 || std::strcmp(linked.symbol, symbols[1]) == 0;
    });
}

Results search_c(Call& call) {
    State& state = call.state;
    const String* name = check_name(call, 1);
    if (const LinkedModule* linked = state.c_api != nullptr ? find_linked(state, name) : nullptr) {
        return results_of(state, state.c_api->wrap(state, linked->open), string_value(state, ":linked:"));
    }
    Searched file = search_c_path(call, name->length);
    if (!file.is_found) {
        const auto has_name = [&](const SharedModule& module) { return module.name == view(name); };
        const SharedModule* shared = find_in_bundles(state, &Bundle::shared_modules, has_name);
        if (shared == nullptr) return value_of(file.text);
        file.text = new_string(state, shared->path);
    }
    return found_loader(call, load_opener(state, file.text, name).value, file.text);
}

/// For a submodule in the shared object of its root.
Results search_c_root(Call& call) {
    State& state = call.state;
    const String* name = check_name(call, 1);
    const std::size_t dot = view(name).find('.');
    if (dot == std::string_view::npos) return no_results;
    const Searched file = search_c_path(call, dot);
    if (!file.is_found) return value_of(file.text);
    const LoadedSymbol opener = load_opener(state, file.text, name);
    if (opener.failure != LoadedSymbol::Failure::no_symbol)
        return found_loader(call, opener.value, file.text);
    return value_of(format_string(state, "%sno module '%s' in file '%s'", line_start(state), name->data(),
                                  file.text->data()));
}

struct Loader {
    Value function;
    Value data;
};

Loader ask_searchers(State& state, Table* searchers, Value name, Buffer& reasons) {
    for (Integer index = 1; !raw_get(searchers, index).is_nil(); ++index) {
        Value argument = name;
        const Results found = call(state, raw_get(searchers, index), {&argument, 1});
        const Value answer = found.first();
        if (answer.is_function()) return {answer, found.count() > 1 ? state.results[1] : nil};
        if (!answer.is_string() && !answer.is_number()) continue;
        if (!state.dialect.searchers_start_their_own_lines()) reasons.append("\n\t");
        reasons.append_if_text(answer);
    }
    raise_at_caller(state, "module '%s' not found:%s", name.string()->data(), reasons.finish()->data());
}

Loader find_loader(const Call& call, Value name) {
    State& state = call.state;
    const char* key = state.dialect.require_uses_loaders() ? "loaders" : "searchers";
    Value searchers = package_field(call, key);
    if (!searchers.is_table()) raise_at_caller(state, "'package.%s' must be a table", key);
    Buffer reasons{state};
    return with_roots(state, {&searchers, 1}, [&] {
        return reasons.across([&] { return ask_searchers(state, searchers.table(), name, reasons); });
    });
}

/// What `package.loaded` holds for a module until it has loaded, where `require` uses loaders.
Value loading_mark() { return light_userdata(without_c_api); }

/// Returns what `loaded` holds for the module afterwards.
Value run_loader(State& state, const Loader& loader, Value name, Value loaded) {
    const bool is_marked = state.dialect.require_uses_loaders();
    Value function = loader.function;
    if (is_marked) with_roots(state, {&function, 1}, [&] { set_index(state, loaded, name, loading_mark()); });
    std::array arguments{name, loader.data};
    const Value returned = call(state, function, std::span{arguments}.first(is_marked ? 1 : 2)).first();
    if (!returned.is_nil()) set_index(state, loaded, name, returned);
    const Value module = get_index(state, loaded, name);
    if (!module.is_identical_to(is_marked ? loading_mark() : nil)) return module;
    set_index(state, loaded, name, boolean(true));
    return boolean(true);
}

Results require_into(const Call& call, Value loaded) {
    State& state = call.state;
    const Value name = value_of(check_name(call, 1));
    const Value known = get_index(state, loaded, name);
    if (known.is_identical_to(loading_mark()))
        raise_at_caller(state, "loop or previous error loading module '%s'", name.string()->data());
    if (known.is_truthy()) return known;
    Loader loader = find_loader(call, name);
    const Value module =
        with_roots(state, {&loader.data, 1}, [&] { return run_loader(state, loader, name, loaded); });
    return state.dialect.require_gives_loader_data() ? results_of(state, module, loader.data) : module;
}

/// A sandbox may put another table of loaded modules in the registry.
Results require(Call& call) {
    Value loaded = raw_get(call.state, call.state.registry, loaded_key);
    return with_roots(call.state, {&loaded, 1}, [&] { return require_into(call, loaded); });
}

Results package_loadlib(Call& call) {
    State& state = call.state;
    const char* path = check_string(call, 1)->data();
    const LoadedSymbol loaded = load_symbol(state, path, check_string(call, 2)->data());
    if (loaded.failure == LoadedSymbol::Failure::none) return loaded.value;
    const char* step = loaded.failure == LoadedSymbol::Failure::no_symbol ? "init" : "open";
    return results_of(state,
                      {nil, loaded.value, string_value(state, state.c_api != nullptr ? step : "absent")});
}

Results package_searchpath(Call& call) {
    State& state = call.state;
    const String* name = check_name(call, 1);
    const String* path = check_name(call, 2);
    const std::string_view separator = optional_text(call, 3, ".");
    const std::string_view replacement = optional_text(call, 4, module_separator);
    const String* file_name =
        separator.empty() ? name : replace_all(state, view(name), separator, replacement);
    const Searched file = search_lua_path(state, view(name), view(file_name), view(path));
    return file.is_found ? value_of(file.text) : results_of(state, nil, value_of(file.text));
}

Value package_require(State& state, Table* library) {
    const Value package = value_of(library);
    return value_of(new_native(state, require, {&package, 1}));
}

Value package_config(State& state, Table* /*library*/) { return string_value(state, module_configuration); }
Value package_cpath(State& state, Table* /*library*/) {
    return value_of(initial_c_path(state, usual_paths.c));
}
Value package_path(State& state, Table* /*library*/) {
    return value_of(initial_lua_path(state, usual_paths.lua));
}
Value package_loaded(State& state, Table* /*library*/) { return value_of(registry_table(state, loaded_key)); }
Value package_preload(State& state, Table* /*library*/) {
    return value_of(registry_table(state, preload_key));
}

}  // namespace

Value package_searchers(State& state, Table* library) {
    const Value package = value_of(library);
    Table* searchers = new_table(state);
    for (const Native searcher : {search_preloaded, search_lua, search_c, search_c_root}) {
        raw_set(state, searchers, raw_length(searchers) + 1,
                value_of(new_native(state, searcher, {&package, 1})));
    }
    return value_of(searchers);
}

LUAPP_DEFINE_LIBRARY(package, package, LUAPP_PACKAGE_LIBRARY, new_library)

}  // namespace luapp::rt
