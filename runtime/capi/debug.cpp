// The debug interface: activation records, variables and hooks.
#include <algorithm>
#include <cstring>
#include <utility>

#include "capi/api_state.hpp"
#include "capi/functions.hpp"
#include "core/control/attention.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/hooks.hpp"
#include "lib/library_state.hpp"
#include "lib/variables.hpp"

namespace luapp::rt {
namespace {

// A record has one word for its activation: the frame's address and, in the top byte, how many inlined
// functions of that frame are nearer the top of the stack.

constexpr int address_bits = 56;

std::uintptr_t encode(const Activation& activation) {
    std::uintptr_t depth = 0;
    Frame* frame = &activation.frame();
    for (auto inner = Activation::innermost(frame); inner->site() != activation.site();
         inner = inner->caller())
        ++depth;
    return reinterpret_cast<std::uintptr_t>(frame) | depth << address_bits;
}

Activation activation_of(const DebugRecord& record) {
    const std::uintptr_t address = record.activation & ((std::uintptr_t{1} << address_bits) - 1);
    return *Activation::at_level(__builtin_bit_cast(Frame*, address),
                                 static_cast<Integer>(record.activation >> address_bits));
}

void describe_source(DebugRecord& record, const Function& function) {
    if (function.is_native) {
        record.source = "=[C]";
        record.source_length = std::strlen(record.source);
        record.short_source = {"[C]"};
        record.first_line = record.last_line = -1;
        record.what = "C";
        return;
    }
    const String* chunk_name = function.pool->chunk_name;
    record.source = chunk_name->data();
    record.source_length = chunk_name->length;
    record.short_source = short_source(function.pool->context->dialect, chunk_name);
    record.first_line = static_cast<int>(function.prototype->first_line);
    record.last_line = static_cast<int>(function.prototype->last_line);
    record.what = record.first_line == 0 ? "main" : "Lua";
}

void describe_signature(DebugRecord& record, const Function& function) {
    record.upvalue_count = function.upvalue_count;
    record.parameter_count =
        function.is_native ? 0 : static_cast<std::uint8_t>(function.prototype->parameter_count);
    record.is_vararg = function.is_native || function.prototype->is_vararg;
}

void describe_name(DebugRecord& record, std::optional<ValueName> name) {
    record.name = name ? name->name : nullptr;
    record.name_kind = name ? name->kind : "";
}

void describe_transfer(DebugRecord& record, const Transfer& transfer) {
    record.first_transferred = static_cast<std::uint16_t>(transfer.first);
    record.transferred_count = static_cast<std::uint16_t>(transfer.count);
}

/// False for an unknown option.
bool describe(State& state, DebugRecord& record, char option, const Function& function,
              const std::optional<Activation>& activation) {
    switch (option) {
        case 'S': describe_source(record, function); break;
        case 'u': describe_signature(record, function); break;
        case 'l': record.current_line = activation ? activation->line() : -1; break;
        case 't': record.is_tail_call = activation && activation->is_tail_called(); break;
        case 'n': describe_name(record, activation ? activation->name() : std::nullopt); break;
        case 'r':
            describe_transfer(record, activation ? transfer_of(state, activation->frame()) : Transfer{});
            break;
        default: return option == 'f' || option == 'L';
    }
    return true;
}

const char* push_variable(lua_State* lua, const std::optional<Variable>& variable) {
    if (!variable) return nullptr;
    push(lua, variable->value());
    return variable->name;
}

std::optional<Variable> local_at(lua_State* lua, const DebugRecord& record, int number) {
    const Activation activation = activation_of(record);
    return has_debug_info(activation.function()) ? find_local(lua->state, activation, number) : std::nullopt;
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
    // To the hook, level 0 is the function that it watches.
    const std::optional<Activation> activation = Activation::innermost(state.frame);
    if (!activation) return;
    lua_State* lua = lua_state_of(state, state.thread);
    const auto hook = reinterpret_cast<HookFunction>(state.thread->hook.c_function);
    DebugRecord record{};
    record.event = static_cast<int>(event);
    record.current_line = line != no_line ? static_cast<int>(line) : -1;
    record.activation = encode(*activation);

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
    const auto activation = Activation::at_level(innermost_frame(lua->state, lua->thread), level);
    if (activation) record->activation = encode(*activation);
    return static_cast<int>(activation.has_value());
}

LUAPP_API int lua_getinfo(lua_State* lua, const char* options, DebugRecord* record) {
    std::optional<Activation> activation;
    if (*options == '>') {
        ++options;
    } else {
        activation = activation_of(*record);
    }
    const Function* function = activation ? activation->function() : pop(lua).function();
    bool are_all_known = true;
    for (const char option : std::string_view{options}) {
        are_all_known &= describe(lua->state, *record, option, *function, activation);
    }
    if (std::strchr(options, 'f') != nullptr) push(lua, value_of(function));
    if (std::strchr(options, 'L') != nullptr)
        push(lua,
             has_debug_info(function) ? active_lines(lua->state, function) : value_of(new_table(lua->state)));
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

LUAPP_API void* lua_upvalueid(lua_State* lua, int index, int number) {
    return upvalue_at(lua, index, number) ? upvalue_identity(lua->state, peek(lua, index).function(), number)
                                          : nullptr;
}

LUAPP_API void lua_upvaluejoin(lua_State* lua, int changed, int number, int source, int source_number) {
    join_upvalues(lua->state, peek(lua, changed).function(), number, peek(lua, source).function(),
                  source_number);
}

/// Safe in a signal handler.
LUAPP_API void lua_sethook(lua_State* lua, HookFunction hook, int mask, int period) {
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
