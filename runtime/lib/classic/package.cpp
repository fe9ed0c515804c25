// `module`, and what else the package library of the classic versions has of its own.
#include "lib/classic/package.hpp"

#include "core/control/activation.hpp"
#include "core/control/error.hpp"
#include "core/module.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/chunk.hpp"
#include "lib/classic/environments.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/search_path.hpp"
#include "lib/variables.hpp"
#include "platform/module_paths.hpp"

namespace luapp::rt::classic {
namespace {

ModulePaths default_paths(const Dialect& dialect) {
    if (dialect.has_lua52_functions()) return lua52_paths;
    return dialect.has_luajit_libraries() ? luajit_paths : lua51_paths;
}

void set_named(State& state, Value table, std::string_view key, Value value) {
    with_roots(state, {&value, 1}, [&] { set_index(state, table, string_value(state, key), value); });
}

void describe_module(State& state, Value module, std::string_view name) {
    set_named(state, module, "_M", module);
    set_named(state, module, "_NAME", string_value(state, name));
    set_named(state, module, "_PACKAGE", string_value(state, name.substr(0, name.rfind('.') + 1)));
}

void enter_module(State& state, Table* module) {
    const std::optional<Activation> caller = Activation::at_level(state.frame, 1);
    if (!caller || caller->function()->is_native)
        raise_at_caller(state, "'module' not called from a Lua function");
    if (state.dialect.has_function_environments()) {
        set_environment_of(state, value_of(caller->function()), module);
    } else if (caller->function()->upvalue_count > 0) {
        assign_upvalue(state, caller->function(), 1, value_of(module));
    }
}

Results package_module(Call& call) {
    State& state = call.state;
    const std::string_view name = view(check_name(call, 1));
    Value module = value_of(table_of_module(state, name));
    with_roots(state, {&module, 1}, [&] {
        if (get_index(state, module, string_value(state, "_NAME")).is_nil())
            describe_module(state, module, name);
        enter_module(state, module.table());
        for (const Value& option : arguments_from(call, 2)) {
            // Lua 5.2 passes the file's name along with the module's.
            if (option.is_function() || !state.dialect.gives_lua52_results())
                call_with(state, option, module);
        }
    });
    return state.dialect.gives_lua52_results() ? module : no_results;
}

Results package_seeall(Call& call) {
    State& state = call.state;
    const Value module = value_of(check_table(call, 1));
    if (module.table()->metatable == nullptr) set_metatable(state, module, new_table(state));
    set_named(state, value_of(exposed_metatable(state, module)), "__index", current_globals(state));
    return no_results;
}

Value package_loaders(State& state, Table* library) {
    return state.dialect.require_uses_loaders() ? package_searchers(state, library)
                                                : raw_get(state, library, "searchers");
}

Value package_config(State& state, Table* /*library*/) {
    std::string_view lines = module_configuration;
    if (!state.dialect.has_some_lua52_functions()) lines.remove_suffix(1);
    return string_value(state, lines);
}

Value package_cpath(State& state, Table* /*library*/) {
    return value_of(initial_c_path(state, default_paths(state.dialect).c));
}

Value package_path(State& state, Table* /*library*/) {
    return value_of(initial_lua_path(state, default_paths(state.dialect).lua));
}

}  // namespace

Table* table_at_path(State& state, Table* root, std::string_view path) {
    std::array<Value, 2> held{value_of(root), nil};
    return with_roots(state, held, [&]() -> Table* {
        auto& [outer, inner] = held;
        for (std::size_t start = 0, end = 0; start <= path.size(); start = end + 1, outer = inner) {
            end = std::min(path.find('.', start), path.size());
            const std::string_view key = path.substr(start, end - start);
            inner = raw_get(state, outer.table(), key);
            if (inner.is_nil()) set_named(state, outer, key, inner = value_of(new_table(state)));
            if (!inner.is_table()) return nullptr;
        }
        return inner.table();
    });
}

Table* table_of_module(State& state, std::string_view name) {
    if (const Value known = raw_get(state, registry_table(state, loaded_key), name); known.is_table())
        return known.table();
    Table* module = table_at_path(state, current_globals(state).table(), name);
    if (module == nullptr)
        raise_at_caller(state, "name conflict for module '%.*s'", static_cast<int>(name.size()), name.data());
    raw_set(state, registry_table(state, loaded_key), name, value_of(module));
    return module;
}

LUAPP_DEFINE_ONE(package_config)
LUAPP_DEFINE_ONE(package_cpath)
LUAPP_DEFINE_ONE(package_path)
LUAPP_CLASSIC_PACKAGE_LIBRARY(LUAPP_DEFINE)

}  // namespace luapp::rt::classic
