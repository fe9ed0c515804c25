// `luapp::State`: its libraries, modules and memory.
#include <memory>
#include <utility>

#include <luapp/host/operations.hpp>

#include "core/control/thread.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "host/host.hpp"
#include "lib/collection.hpp"
#include "lib/libraries.hpp"

namespace luapp {
namespace {

using detail::Access;
using detail::Host;

struct Library {
    Libraries flag;
    rt::Builtin table;
    /// Null for one that only the classic versions have.
    rt::Table* (*open)(rt::State&);
};

constexpr Library plain_libraries[] = {
    {Libraries::base, rt::Builtin::globals, rt::open_base},
    {Libraries::coroutine, rt::Builtin::coroutine, rt::open_coroutine},
    {Libraries::table, rt::Builtin::table, rt::open_table},
    {Libraries::io, rt::Builtin::io, rt::open_io},
    {Libraries::os, rt::Builtin::os, rt::open_os},
    {Libraries::string, rt::Builtin::string, rt::open_string},
    {Libraries::math, rt::Builtin::math, rt::open_math},
    {Libraries::utf8, rt::Builtin::utf8, rt::open_utf8},
    {Libraries::debug, rt::Builtin::debug, rt::open_debug},
    {Libraries::bit32, rt::Builtin::bit32, rt::open_bit32},
    {Libraries::bit32, rt::Builtin::bit, nullptr},
    {Libraries::base, rt::Builtin::jit, nullptr},
};

bool contains(Libraries set, Libraries library) { return (set & library) != Libraries::none; }

/// The host needs `require` even where scripts may not have it, so this returns it.
rt::Value open_package(rt::State& lua, bool is_visible) {
    rt::Table* package = rt::open_package(lua);
    const rt::Value require = rt::raw_get(lua, lua.globals, "require");
    if (is_visible) {
        rt::publish_library(lua, "package", package);
    } else {
        for (const char* name : {"require", "module"}) rt::raw_set(lua, lua.globals, name, rt::nil);
    }
    return require;
}

/// Returns `require`.
rt::Value open_libraries(rt::State& lua, Libraries chosen) {
    rt::use_standard_warnings(lua);
    for (const auto& [flag, table, open] : plain_libraries) {
        if (!contains(chosen, flag) || !place_of(table).exists_in(lua.dialect)) continue;
        rt::publish_library(lua, name_of_library(table),
                            open != nullptr ? open(lua) : open_classic_library(lua, table));
    }
    const rt::Value require = open_package(lua, contains(chosen, Libraries::package));
    return require;
}

Host* new_host(State& state, const StateOptions& options, const rt::Bundle* bundle, rt::Extension extension) {
    auto host = std::make_unique<Host>(state, bundle != nullptr ? bundle->dialect : options.dialect);
    rt::set_memory_limit(host->lua(), options.memory_limit);
    // First, so that hooks see the library's functions if the bundle was built with --debug.
    if (bundle != nullptr) host->run([&] { rt::add_bundle(host->lua(), *bundle); });
    if (extension != nullptr) host->run([&] { extension(host->lua()); });
    host->require = host->evaluate([&] { return open_libraries(host->lua(), options.libraries); });
    return host.release();
}

}  // namespace

State::State(const rt::Bundle* bundle, const StateOptions& options, rt::Extension extension)
    : host_(new_host(*this, options, bundle, extension)) {}

State::State(State&& other) noexcept : host_(std::exchange(other.host_, nullptr)) {
    if (host_ != nullptr) host_->move_to(*this);
}

State& State::operator=(State&& other) noexcept {
    State taken(std::move(other));
    std::swap(host_, taken.host_);
    for (State* owner : {this, &taken}) {
        if (owner->host_ != nullptr) owner->host_->move_to(*owner);
    }
    return *this;
}

State::~State() {
    if (host_ != nullptr && host_->close()) delete host_;
}

void State::add(const rt::Bundle& bundle) {
    Host& host = Access::host_of(*this);
    host.run([&] { rt::add_bundle(host.lua(), bundle); });
}

void State::set_module(std::string_view name, const Value& module) {
    Host& host = Access::host_of(*this);
    const rt::Value raw = Access::raw_for(host, module);
    host.run([&] { rt::raw_set(host.lua(), rt::registry_table(host.lua(), rt::loaded_key), name, raw); });
}

Value State::require(std::string_view name) { return Access::host_of(*this).require(name); }

Value State::reload(std::string_view name) {
    Host& host = Access::host_of(*this);
    const Value loaded =
        host.allocate([&] { return rt::value_of(rt::registry_table(host.lua(), rt::loaded_key)); });
    const Value old = loaded[name];
    loaded[name] = nullptr;
    try {
        return require(name);
    } catch (const Error&) {
        loaded[name] = old;
        throw;
    }
}

Table State::globals() {
    Host& host = Access::host_of(*this);
    return detail::unchecked<Table>(Access::wrap(host, rt::value_of(host.lua().globals)));
}

Field State::operator[](std::string_view global) { return globals()[global]; }

Table State::new_table() {
    Host& host = Access::host_of(*this);
    return detail::unchecked<Table>(host.allocate([&] { return rt::value_of(rt::new_table(host.lua())); }));
}

Coroutine State::new_coroutine(const Function& body) {
    Host& host = Access::host_of(*this);
    detail::check_type(body, Type::function);
    const rt::Value raw = Access::raw_for(host, body);
    return detail::unchecked<Coroutine>(
        host.allocate([&] { return rt::value_of(rt::new_thread(host.lua(), raw)); }));
}

void State::collect_garbage() {
    Host& host = Access::host_of(*this);
    host.run([&] {
        rt::collect(host.lua(), rt::Generation::all);
        rt::run_finalisers(host.lua());
    });
}

bool State::collect_for(std::chrono::nanoseconds duration) {
    constexpr std::size_t step_size = 4096;
    const auto deadline = std::chrono::steady_clock::now() + duration;
    Host& host = Access::host_of(*this);
    bool has_ended = false;
    host.run([&] {
        do {
            has_ended = rt::step_collector(host.lua(), step_size);
        } while (!has_ended && std::chrono::steady_clock::now() < deadline);
    });
    return has_ended;
}

void State::collect_automatically(bool does) { Access::host_of(*this).lua().collector.is_stopped = !does; }

std::size_t State::memory_in_use() const { return rt::bytes_in_use(Access::host_of(*this).lua()); }

}  // namespace luapp
