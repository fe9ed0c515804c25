// The debug library.
#include <cstdio>
#include <cstring>

#include "core/control/chunk_names.hpp"
#include "core/control/thread.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/chunk.hpp"
#include "lib/hooks.hpp"
#include "lib/levels.hpp"
#include "lib/libraries.hpp"
#include "lib/library_state.hpp"
#include "lib/tostring.hpp"
#include "lib/traceback.hpp"
#include "lib/variables.hpp"

namespace luapp::rt {
namespace {

/// The thread that a function is asked about, which is an optional first argument.
struct Target {
    explicit Target(const Call& call)
        : thread(argument(call, 1).is_thread() ? argument(call, 1).thread() : call.state.thread),
          first(argument(call, 1).is_thread() ? 2 : 1) {}

    std::optional<Level> at_level(const State& state, Integer level) const {
        return Level::at(innermost_frame(state, thread), level);
    }

    Thread* thread;
    /// The position of the next argument.
    std::size_t first;
};

// `debug.getinfo`.

class Description {
public:
    /// Without a function, it describes the place of tail calls.
    Description(State& state, Function* function, std::optional<Activation> activation)
        : state_(state), function_(function), activation_(activation), table_(new_table(state)) {}

    Table* table() const { return table_; }

    /// False for an unknown option.
    bool add(char option) {
        switch (option) {
            case 'S': add_source(); return true;
            case 'l': set("currentline", integer(activation_ ? activation_->line() : -1)); return true;
            case 'u': add_signature(); return true;
            case 'n': add_name(); return true;
            case 't': add_call(); return state_.dialect.marks_tail_calls();
            case 'r': add_transfer(); return state_.dialect.has_transfer_information();
            case 'L':
                set("activelines", function_ != nullptr ? active_lines(state_, function_) : nil);
                return true;
            case 'f': set("func", function_ != nullptr ? value_of(function_) : nil); return true;
            default: return false;
        }
    }

private:
    void set(std::string_view key, Value value) { raw_set(state_, table_, key, value); }
    void set(std::string_view key, const char* text) { set(key, string_value(state_, text)); }

    void add_source_without_lines(const char* source, const char* what) {
        set("source", source);
        set("short_src", source + 1);
        set("linedefined", integer(-1));
        set("lastlinedefined", integer(-1));
        set("what", what);
    }

    void add_source() {
        if (function_ == nullptr) return add_source_without_lines("=(tail call)", "tail");
        if (function_->is_native) return add_source_without_lines("=[C]", "C");
        const LibraryState& library = library_state(state_);
        const Pool& pool = *function_->pool;
        const bool is_script = library.script != nullptr && pool.image == library.script && !pool.is_stripped;
        const String* source = is_script ? library.script_source : pool.chunk_name;
        set("source", value_of(source));
        // The executable's path may be longer than the script's would have been.
        is_script ? set("short_src", source->data() + 1)
                  : set("short_src", short_source(state_.dialect, source).text);
        set("linedefined", integer(function_->prototype->first_line));
        set("lastlinedefined", integer(function_->prototype->last_line));
        set("what", function_->prototype->first_line == 0 ? "main" : "Lua");
    }

    void add_signature() {
        set("nups", integer(function_ != nullptr ? visible_upvalue_count(function_) : 0));
        if (!state_.dialect.describes_parameters()) return;
        set("nparams", integer(function_->is_native ? 0 : function_->prototype->parameter_count));
        set("isvararg", boolean(function_->is_native || function_->prototype->is_vararg));
    }

    void add_name() {
        const std::optional<ValueName> name = activation_ ? activation_->name() : std::nullopt;
        if (name || function_ == nullptr) set("name", name ? name->name : "");
        set("namewhat", name ? name->kind : "");
    }

    void add_call() {
        set("istailcall", boolean(activation_ && activation_->is_tail_called()));
        if (state_.dialect.counts_extra_arguments())
            set("extraargs", integer(activation_ ? wrap(activation_->extra_arguments()) : 0));
    }

    void add_transfer() {
        const Transfer transfer = activation_ ? transfer_of(state_, activation_->frame()) : Transfer{};
        set("ftransfer", integer(transfer.first));
        set("ntransfer", integer(transfer.count));
    }

    State& state_;
    Function* function_;
    std::optional<Activation> activation_;
    Table* table_;
};

Results debug_getinfo(Call& call) {
    State& state = call.state;
    const Target target{call};
    const char* const all = state.dialect.has_transfer_information() ? "flnSrtu"
                            : state.dialect.marks_tail_calls()       ? "flnStu"
                                                                     : "flnSu";
    const std::string_view options = optional_text(call, target.first + 1, all);
    check_argument(call, !options.starts_with('>'), target.first + 1, "invalid option '>'");
    const Value subject = argument(call, target.first);
    Function* function = subject.is_function() ? subject.function() : nullptr;
    std::optional<Activation> activation;
    if (function == nullptr) {
        check_argument(call, !state.dialect.words_as_lua52() || !to_number(state.dialect, subject).is_nil(),
                       target.first, "function or level expected");
        const std::optional<Level> level = target.at_level(state, check_integer(call, target.first));
        if (!level) return nil;
        activation = level->running();
        if (activation) function = activation->function();
    }
    Description description{state, function, activation};
    for (const char option : options)
        check_argument(call, description.add(option), target.first + 1, "invalid option");
    return value_of(description.table());
}

Results debug_traceback(Call& call) {
    State& state = call.state;
    const Target target{call};
    const Value message = argument(call, target.first);
    const bool is_absent =
        state.dialect.gives_lua52_results() ? message.is_nil() : target.first > call.count();
    if (!is_absent && !message.is_string() && !message.is_number()) return message;
    const Integer level = optional_integer(call, target.first + 1, target.thread == state.thread ? 1 : 0);
    return value_of(traceback(state, target.thread, optional_string(call, target.first, nullptr), level));
}

// Variables.

Results name_and_value(State& state, const Variable& variable) {
    return results_of(state, string_value(state, variable.name), variable.value());
}

std::optional<Activation> check_level(const Call& call, const Target& target) {
    const std::optional<Level> level = target.at_level(call.state, check_integer(call, target.first));
    if (!level) raise_argument_error(call.state, target.first, "level out of range");
    return level->running();
}

/// `pcall(debug.getlocal, level, 1)` asks whether the stack is that deep. The build points out other uses.
bool only_probes_depth(Call& call, const Activation& activation, Integer number) {
    const Function* function = activation.function();
    const std::optional<Activation> caller = Activation::at_level(&call, 1);
    return number == 1 && !function->is_native && function->prototype->debug == nullptr && caller &&
           caller->function()->builtin == Builtin::base_pcall;
}

Results debug_getlocal(Call& call) {
    State& state = call.state;
    const Target target{call};
    const Integer number = check_integer(call, target.first + 1);
    if (const Value subject = argument(call, target.first);
        subject.is_function() && state.dialect.describes_parameters()) {
        const char* name = parameter_name(state, subject.function(), number);
        return name != nullptr ? string_value(state, name) : nil;
    }
    const std::optional<Activation> activation = check_level(call, target);
    if (!activation || only_probes_depth(call, *activation, number)) return nil;
    const std::optional<Variable> local = find_local(state, *activation, number);
    return local ? name_and_value(state, *local) : nil;
}

Results debug_setlocal(Call& call) {
    State& state = call.state;
    const Target target{call};
    check_integer(call, target.first);
    const Integer number = check_integer(call, target.first + 1);
    const std::optional<Activation> activation = check_level(call, target);
    const Value value = check_any(call, target.first + 2);
    const std::optional<Variable> local = activation ? find_local(state, *activation, number) : std::nullopt;
    if (!local) return nil;
    assign_local(state, target.thread, *local, value);
    return string_value(state, local->name);
}

/// A function at some position among the arguments, and a number after it.
struct UpvalueArguments {
    UpvalueArguments(const Call& call, std::size_t position)
        : number(check_integer(call, position + 1)),
          function(check_function(call, position)),
          upvalue(function->is_native && !call.state.dialect.shows_native_upvalues()
                      ? std::nullopt
                      : find_upvalue(call.state, function, number)) {}

    Integer number;
    Function* function;
    std::optional<Variable> upvalue;
};

Results debug_getupvalue(Call& call) {
    const UpvalueArguments given{call, 1};
    return given.upvalue ? name_and_value(call.state, *given.upvalue) : no_results;
}

Results debug_setupvalue(Call& call) {
    const Value value = check_any(call, 3);
    const UpvalueArguments given{call, 1};
    if (!given.upvalue) return no_results;
    assign_upvalue(call.state, given.function, given.number, value);
    return string_value(call.state, given.upvalue->name);
}

UpvalueArguments check_upvalue(const Call& call, std::size_t position) {
    const UpvalueArguments given{call, position};
    check_argument(call, given.upvalue.has_value(), position + 1, "invalid upvalue index");
    return given;
}

Results debug_upvalueid(Call& call) {
    const UpvalueArguments given =
        call.state.dialect.upvalueid_may_fail() ? UpvalueArguments{call, 1} : check_upvalue(call, 1);
    return given.upvalue ? light_userdata(upvalue_identity(call.state, given.function, given.number)) : nil;
}

Results debug_upvaluejoin(Call& call) {
    const UpvalueArguments changed = check_upvalue(call, 1);
    const UpvalueArguments source = check_upvalue(call, 3);
    check_argument(call, !changed.function->is_native, 1, "Lua function expected");
    check_argument(call, !source.function->is_native, 3, "Lua function expected");
    join_upvalues(call.state, changed.function, changed.number, source.function, source.number);
    return no_results;
}

// Hooks.

/// In the order of the bits of a mask.
constexpr std::string_view hook_letters = "crl";

Results debug_sethook(Call& call) {
    const Target target{call};
    if (argument(call, target.first).is_nil()) {
        set_hook(call.state, target.thread, nil, 0, 0);
        return no_results;
    }
    const char* letters = check_string(call, target.first + 1)->data();
    const Value function = value_of(check_function(call, target.first));
    const auto period = static_cast<int>(optional_integer(call, target.first + 2, 0));
    std::uint8_t mask = period > 0 ? on_count : 0;
    for (std::size_t bit = 0; bit < hook_letters.size(); ++bit) {
        if (std::strchr(letters, hook_letters[bit]) != nullptr) mask |= 1U << bit;
    }
    const bool is_watched = call.state.native_entry != nullptr || call.state.thread->hook.needs_tracing();
    set_hook(call.state, target.thread, function, mask, period);
    return is_watched ? no_results : report_return_if_wanted(call, no_results);
}

Results debug_gethook(Call& call) {
    State& state = call.state;
    const Hook& hook = Target{call}.thread->hook;
    if (hook.handler == nullptr && !state.dialect.gethook_always_gives_a_mask()) return nil;
    std::array<char, hook_letters.size()> letters{};
    std::size_t count = 0;
    for (std::size_t bit = 0; bit < hook_letters.size(); ++bit) {
        if ((hook.mask >> bit & 1) != 0) letters[count++] = hook_letters[bit];
    }
    const Value function = hook.c_function != nullptr ? string_value(state, "external hook") : hook.function;
    return results_of(state, {function, string_value(state, {letters.data(), count}), integer(hook.period)});
}

// Metatables, user values and the rest.

Results debug_getmetatable(Call& call) {
    const Table* metatable = exposed_metatable(call.state, check_any(call, 1));
    return metatable != nullptr ? value_of(metatable) : nil;
}

Results debug_setmetatable(Call& call) {
    set_metatable(call.state, argument(call, 1), check_metatable(call, 2));
    return call.state.dialect.gives_lua52_results() ? argument(call, 1) : boolean(true);
}

Results debug_getregistry(Call& call) { return value_of(call.state.registry); }

/// Of the first argument, by the number at `position`. Null if there is none.
Value* find_user_value(const Call& call, std::size_t position) {
    const Integer number =
        call.state.dialect.has_numbered_user_values() ? optional_integer(call, position, 1) : 1;
    const Value owner = argument(call, 1);
    if (!owner.is_userdata() || number < 1 || number > owner.userdata()->user_value_count) return nullptr;
    return &owner.userdata()->user_values()[to_size(number - 1)];
}

Results debug_getuservalue(Call& call) {
    const Value* place = find_user_value(call, 2);
    if (place == nullptr) return nil;
    return call.state.dialect.has_numbered_user_values() ? results_of(call.state, *place, boolean(true))
                                                         : *place;
}

Results debug_setuservalue(Call& call) {
    Value* place = find_user_value(call, 3);
    check_argument(call, argument(call, 1).tag != Tag::light_userdata || !call.state.dialect.words_as_lua52(),
                   1, "full userdata expected, got light userdata");
    const Value owner = check_tag(call, 1, Tag::userdata, "userdata");
    const Value value = !call.state.dialect.user_values_are_tables() ? check_any(call, 2)
                        : argument(call, 2).is_nil()                 ? nil
                                                                     : value_of(check_table(call, 2));
    if (place == nullptr) return nil;
    *place = value;
    write_barrier(call.state, owner.object(), value);
    return owner;
}

/// Lua 5.4.8 ignores the limit too, and always gives this answer.
Results debug_setcstacklimit(Call& call) {
    check_integer(call, 1);
    return integer(200);
}

void run_command(State& state, std::string_view command) {
    const Outcome outcome = protect(state, [&] {
        const Loaded loaded = load_chunk(state, command, new_string(state, "=(debug command)"));
        if (loaded.failed()) raise(state, loaded.value);
        call_with(state, loaded.value);
    });
    if (outcome.failed()) std::fprintf(stderr, "%s\n", to_display_string(state, outcome.error)->data());
}

Results debug_debug(Call& call) {
    char line[250];
    for (;;) {
        std::fputs("lua_debug> ", stderr);
        if (std::fgets(line, sizeof line, stdin) == nullptr || std::strcmp(line, "cont\n") == 0)
            return no_results;
        run_command(call.state, line);
    }
}

}  // namespace

LUAPP_DEFINE_LIBRARY(debug, debug, LUAPP_DEBUG_LIBRARY, new_library)

}  // namespace luapp::rt
