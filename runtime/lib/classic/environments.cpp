// `getfenv` and `setfenv`.
#include "lib/classic/environments.hpp"

#include "core/control/error.hpp"
#include "core/module.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/chunk.hpp"
#include "lib/levels.hpp"
#include "lib/libraries.hpp"
#include "lib/library_state.hpp"

namespace luapp::rt::classic {
namespace {

bool is_lua_function(Value value) { return value.is_function() && !value.function()->is_native; }

Value& cell_of_environment(State& state, Function* function) {
    const Capture* first = function->upvalue_count > 0 ? function->prototype->captures : nullptr;
    if (first == nullptr || first->source != Capture::Source::environment ||
        first->holding != Capture::Holding::in_cell)
        raise_at_caller(state, "the environment of this function needs a program built with --load always");
    return function->upvalues()[0];
}

/// Null unless it is a userdata with room for its environment.
Value* user_value_of(Value value) {
    return value.is_userdata() && value.userdata()->user_value_count > 0
               ? value.userdata()->user_values().data()
               : nullptr;
}

/// The first argument, or the function at that level.
Value check_subject(const Call& call, Integer level_otherwise) {
    if (argument(call, 1).is_function()) return argument(call, 1);
    const Integer number =
        level_otherwise >= 0 ? optional_integer(call, 1, level_otherwise) : check_integer(call, 1);
    check_argument(call, number >= 0 || call.state.dialect.words_as_luajit(), 1,
                   "level must be non-negative");
    const std::optional<Level> level = Level::at(call.state.frame, number);
    if (!level) raise_argument_error(call.state, 1, "invalid level");
    const std::optional<Activation> running = level->running();
    if (!running)
        raise_at_caller(call.state, "no function environment for tail call at level %d",
                        static_cast<int>(number));
    return value_of(running->function());
}

[[noreturn]] void raise_unchangeable(State& state) {
    raise_at_caller(state, "'setfenv' cannot change environment of given object");
}

Results base_getfenv(Call& call) {
    const Value subject = check_subject(call, 1);
    return is_lua_function(subject) ? environment_of(call.state, subject) : current_globals(call.state);
}

Results base_setfenv(Call& call) {
    State& state = call.state;
    Table* environment = check_table(call, 2);
    const Value subject = check_subject(call, -1);
    if (!argument(call, 1).is_function() && check_real(call, 1) == 0) {
        set_environment_of(state, value_of(state.thread), environment);
        return no_results;
    }
    if (!is_lua_function(subject)) raise_unchangeable(state);
    set_environment_of(state, subject, environment);
    return subject;
}

Results debug_getfenv(Call& call) { return environment_of(call.state, check_any(call, 1)); }

Results debug_setfenv(Call& call) {
    if (!set_environment_of(call.state, argument(call, 1), check_table(call, 2)))
        raise_unchangeable(call.state);
    return argument(call, 1);
}

}  // namespace

Table* new_table_with_weak_keys(State& state) {
    Table* table = new_table(state);
    Table* metatable = new_table(state);
    raw_set(state, metatable, "__mode", string_value(state, "k"));
    set_metatable(state, value_of(table), metatable);
    return table;
}

Value environment_of(State& state, Value value) {
    if (is_lua_function(value)) return cell_of_environment(state, value.function()).cell()->value;
    if (!value.is_function() && !value.is_userdata() && !value.is_thread()) return nil;
    Table* environments = library_state(state).environments;
    const Value* place = user_value_of(value);
    const Value own = place != nullptr          ? *place
                      : environments != nullptr ? raw_get(environments, value)
                                                : nil;
    return own.is_nil() ? value_of(state.globals) : own;
}

bool set_environment_of(State& state, Value value, Table* environment) {
    if (!value.is_function() && !value.is_userdata() && !value.is_thread()) return false;
    if (is_lua_function(value)) {
        Value& place = cell_of_environment(state, value.function());
        place = value_of(make_cell(state, value_of(environment)));
        write_barrier(state, value.object());
    } else if (Value* place = user_value_of(value)) {
        *place = value_of(environment);
        write_barrier(state, value.object());
    } else {
        Table*& environments = library_state(state).environments;
        if (environments == nullptr) pin(state, environments = new_table_with_weak_keys(state));
        raw_set(state, environments, value, value_of(environment));
    }
    return true;
}

void inherit_environment(State& state, Thread* thread) {
    Table* environments = library_state(state).environments;
    const Value own = environments != nullptr ? raw_get(environments, value_of(state.thread)) : nil;
    if (!own.is_nil()) set_environment_of(state, value_of(thread), own.table());
}

LUAPP_DEFINE_ONE(base_getfenv)
LUAPP_DEFINE_ONE(base_setfenv)
LUAPP_DEFINE_ONE(debug_getfenv)
LUAPP_DEFINE_ONE(debug_setfenv)

}  // namespace luapp::rt::classic
