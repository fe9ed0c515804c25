// The debug interface: activation records, variables and hooks.
#include <algorithm>
#include <cstring>
#include <utility>

#include "capi/api_state.hpp"
#include "capi/functions.hpp"
#include "core/control/attention.hpp"
#include "core/control/chunk_names.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/hooks.hpp"
#include "lib/levels.hpp"
#include "lib/library_state.hpp"
#include "lib/variables.hpp"

namespace luapp::rt {
namespace {

// Each function that takes a record as `auto` uses the fields that this version's has.

/// None for the place of Lua 5.1's tail calls.
using Subject = std::optional<Activation>;

#if LUAPP_API_VERSION == 51

int levels_below(Level level) {
    int count = 0;
    for (std::optional<Level> below = level.next(); below; below = below->next()) ++count;
    return count;
}

bool point_at_level(DebugRecord& record, Frame* top, int number) {
    const std::optional<Level> level = Level::at(top, number);
    if (level) record.height = levels_below(*level);
    return level.has_value();
}

Subject subject_of(lua_State* lua, const DebugRecord& record) {
    Frame* top = innermost_frame(lua->state, lua->thread);
    return Level::at(top, levels_below(*Level::at(top, 0)) - record.height)->running();
}

#else

// In a record, a frame's address, and the depth of a call that is inlined there, share a word. With 32 bits,
// the address gives up the three that are zero by its alignment, and the one that is by the limit of memory.
constexpr int address_bits = sizeof(void*) > 4 ? 56 : 28;
constexpr int dropped_bits = sizeof(void*) > 4 ? 0 : 3;

std::uintptr_t encode(const Activation& activation) {
    std::uintptr_t depth = 0;
    Frame* frame = &activation.frame();
    for (auto inner = Activation::innermost(frame); inner->site() != activation.site();
         inner = inner->caller())
        ++depth;
    return reinterpret_cast<std::uintptr_t>(frame) >> dropped_bits | depth << address_bits;
}

bool point_at_level(DebugRecord& record, Frame* top, int number) {
    const std::optional<Activation> activation = Activation::at_level(top, number);
    if (activation) record.activation = encode(*activation);
    return activation.has_value();
}

Subject subject_of(lua_State* /*lua*/, const DebugRecord& record) {
    const std::uintptr_t address = record.activation & ((std::uintptr_t{1} << address_bits) - 1);
    return Activation::at_level(__builtin_bit_cast(Frame*, address << dropped_bits),
                                static_cast<Integer>(record.activation >> address_bits));
}

#endif

bool is_lost(const Function* function) { return api_dialect.tail_calls_are_levels() && function == nullptr; }

void set_source(auto& record, std::string_view source) {
    record.source = source.data();
    if constexpr (requires { record.source_length; }) record.source_length = source.size();
}

void describe_source(DebugRecord& record, const Function* function) {
    if (is_lost(function) || function->is_native) {
        set_source(record, is_lost(function) ? "=(tail call)" : "=[C]");
        record.short_source = is_lost(function) ? ShortSource{"(tail call)"} : ShortSource{"[C]"};
        record.first_line = record.last_line = -1;
        record.what = is_lost(function) ? "tail" : "C";
        return;
    }
    const String* chunk_name = function->pool->chunk_name;
    set_source(record, view(chunk_name));
    record.short_source = short_source(function->pool->context->dialect, chunk_name);
    record.first_line = static_cast<int>(function->prototype->first_line);
    record.last_line = static_cast<int>(function->prototype->last_line);
    record.what = record.first_line == 0 ? "main" : "Lua";
}

void describe_signature(auto& record, const Function* function) {
    if constexpr (requires { record.parameter_count; }) {
        record.upvalue_count = function->upvalue_count;
        record.parameter_count =
            function->is_native ? 0 : static_cast<std::uint8_t>(function->prototype->parameter_count);
        record.is_vararg = function->is_native || function->prototype->is_vararg;
    } else {
        record.upvalue_count = is_lost(function) ? 0 : static_cast<int>(visible_upvalue_count(function));
    }
}

void describe_name(DebugRecord& record, const Function* function, std::optional<ValueName> name) {
    record.name = name ? name->name : is_lost(function) ? "" : nullptr;
    record.name_kind = name ? name->kind : "";
}

bool describe_call(auto& record, const Subject& subject) {
    if constexpr (requires { record.extra_arguments; })
        record.extra_arguments = subject ? static_cast<std::uint8_t>(subject->extra_arguments()) : 0;
    if constexpr (requires { record.is_tail_call; })
        record.is_tail_call = subject && subject->is_tail_called();
    return api_dialect.marks_tail_calls();
}

bool describe_transfer(State& state, auto& record, const Subject& subject) {
    if constexpr (requires { record.first_transferred; }) {
        using Count = decltype(record.first_transferred);
        const Transfer transfer = subject ? transfer_of(state, subject->frame()) : Transfer{};
        record.first_transferred = static_cast<Count>(transfer.first);
        record.transferred_count = static_cast<Count>(transfer.count);
    }
    return api_dialect.has_transfer_information();
}

/// False for an unknown option.
bool describe(State& state, DebugRecord& record, char option, const Function* function,
              const Subject& subject) {
    switch (option) {
        case 'S': describe_source(record, function); return true;
        case 'u': describe_signature(record, function); return true;
        case 'l': record.current_line = subject ? subject->line() : -1; return true;
        case 't': return describe_call(record, subject);
        case 'n': describe_name(record, function, subject ? subject->name() : std::nullopt); return true;
        case 'r': return describe_transfer(state, record, subject);
        default: return option == 'f' || option == 'L';
    }
}

Value lines_of(State& state, const Function* function) {
    if (is_lost(function)) return nil;
    return has_debug_info(function) ? active_lines(state, function) : value_of(new_table(state));
}

const char* push_variable(lua_State* lua, const std::optional<Variable>& variable) {
    if (!variable) return nullptr;
    push(lua, variable->value());
    return variable->name;
}

std::optional<Variable> local_at(lua_State* lua, const DebugRecord& record, int number) {
    const Subject subject = subject_of(lua, record);
    return subject && has_debug_info(subject->function()) ? find_local(lua->state, *subject, number)
                                                          : std::nullopt;
}

std::optional<Variable> upvalue_at(lua_State* lua, int index, int number) {
    const Value value = peek(lua, index);
    return value.is_function() ? find_upvalue(lua->state, value.function(), number) : std::nullopt;
}

void yield_from_hook(State& state) {
    // The library's record is on this thread's stack, which others must not look at.
    const Transfer* transfer = std::exchange(library_state(state).transfer, nullptr);
    yield(state, no_results);
    library_state(state).transfer = transfer;
}

void run_c_hook(State& state, HookEvent event, std::uint32_t line) {
    DebugRecord record{};
    // To the hook, level 0 is the function that it watches.
    if (!point_at_level(record, state.frame, 0)) return;
    lua_State* lua = lua_state_of(state, state.thread);
    const auto hook = reinterpret_cast<HookFunction>(state.thread->hook.c_function);
    record.event = static_cast<int>(event);
    record.current_line = line != no_line ? static_cast<int>(line) : -1;

    Interruption interruption;
    interruption.is_deferred = true;
    const std::uint32_t forbids_yield = event == HookEvent::line || event == HookEvent::count ? 0 : 1;
    run_as_hook(state, [&] {
        ApiStack stack{state.frame, nullptr};
        stack.interruption = &interruption;
        state.frame = &stack;
        state.thread->nesting.unyieldable_calls += forbids_yield;
        run_c_code(lua, [&] { hook(lua, &record); });
        state.thread->nesting.unyieldable_calls -= forbids_yield;
    });
    if (interruption.next) yield_from_hook(state);
}

}  // namespace

LUAPP_API int lua_getstack(lua_State* lua, int level, DebugRecord* record) {
    return static_cast<int>(point_at_level(*record, innermost_frame(lua->state, lua->thread), level));
}

LUAPP_API int lua_getinfo(lua_State* lua, const char* options, DebugRecord* record) {
    const bool is_on_stack = *options == '>';
    const Subject subject = is_on_stack ? std::nullopt : subject_of(lua, *record);
    const Function* function = is_on_stack ? pop(lua).function() : subject ? subject->function() : nullptr;
    bool are_all_known = true;
    for (const char option : std::string_view{is_on_stack ? options + 1 : options}) {
        are_all_known &= describe(lua->state, *record, option, function, subject);
    }
    if (std::strchr(options, 'f') != nullptr) push(lua, is_lost(function) ? nil : value_of(function));
    if (std::strchr(options, 'L') != nullptr) push(lua, lines_of(lua->state, function));
    return static_cast<int>(are_all_known);
}

LUAPP_API const char* lua_getlocal(lua_State* lua, const DebugRecord* record, int number) {
    if (record != nullptr) return push_variable(lua, local_at(lua, *record, number));
    const Value top = peek(lua, -1);
    return top.is_function() && has_debug_info(top.function())
               ? parameter_name(lua->state, top.function(), number)
               : nullptr;
}

LUAPP_API const char* lua_setlocal(lua_State* lua, const DebugRecord* record, int number) {
    const std::optional<Variable> local = local_at(lua, *record, number);
    if (!local && version_number <= 502) pop(lua);
    if (!local) return nullptr;
    assign_local(lua->state, lua->thread, *local, pop(lua));
    return local->name;
}

LUAPP_API const char* lua_getupvalue(lua_State* lua, int index, int number) {
    return push_variable(lua, upvalue_at(lua, index, number));
}

LUAPP_API const char* lua_setupvalue(lua_State* lua, int index, int number) {
    const std::optional<Variable> upvalue = upvalue_at(lua, index, number);
    if (!upvalue) return nullptr;
    Function* function = peek(lua, index).function();
    assign_upvalue(lua->state, function, number, pop(lua));
    return upvalue->name;
}

LUAPP_API_FROM_52 void* lua_upvalueid(lua_State* lua, int index, int number) {
    return upvalue_at(lua, index, number) ? upvalue_identity(lua->state, peek(lua, index).function(), number)
                                          : nullptr;
}

LUAPP_API_FROM_52 void lua_upvaluejoin(lua_State* lua, int changed, int number, int source,
                                       int source_number) {
    join_upvalues(lua->state, peek(lua, changed).function(), number, peek(lua, source).function(),
                  source_number);
}

/// Safe in a signal handler.
LUAPP_API_FROM_53 void lua_sethook(lua_State* lua, HookFunction hook, int mask, int period) {
    if (period <= 0) mask &= ~on_count;
    if (hook == nullptr || mask == 0) return install_hook(lua->state, *lua->thread, {.period = period});
    if ((mask & (on_call | on_return)) != 0) lua->state.run_hooked_native = run_hooked_native;
    install_hook(lua->state, *lua->thread,
                 {.handler = run_c_hook,
                  .c_function = reinterpret_cast<void (*)()>(hook),
                  .mask = static_cast<std::uint8_t>(mask),
                  .period = period});
}

/// Null also for a hook that `debug.sethook` has set.
LUAPP_API HookFunction lua_gethook(lua_State* lua) {
    return reinterpret_cast<HookFunction>(lua->thread->hook.c_function);
}

LUAPP_API int lua_gethookmask(lua_State* lua) { return lua->thread->hook.mask; }
LUAPP_API int lua_gethookcount(lua_State* lua) { return lua->thread->hook.period; }

}  // namespace luapp::rt
