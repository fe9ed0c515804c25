// The locals and upvalues of functions.
#include "lib/variables.hpp"

#include <algorithm>

#include "core/control/error.hpp"
#include "core/control/thread.hpp"
#include "core/module.hpp"
#include "core/tables/table.hpp"
#include "lib/hooks.hpp"

namespace luapp::rt {
namespace {

const DebugInfo& debug_info_of(State& state, const Function* function, const char* feature) {
    if (function->prototype->debug == nullptr) raise_without_debug_build(state, feature);
    static constexpr DebugInfo stripped;
    return function->pool->is_stripped ? stripped : *function->prototype->debug;
}

/// The locals in scope come first, then the temporaries above them.
class Scope {
public:
    Scope(State& state, Frame& frame)
        : frame_(frame), locals_(debug_info_of(state, frame.function, "access to local variables").locals) {
        for (const LocalInfo& local : locals_) {
            if (!is_in_scope(local)) continue;
            ++named_count_;
            first_temporary_ = std::max<Integer>(first_temporary_, local.reg + 1);
        }
    }

    Integer size() const { return named_count_ + std::max<Integer>(frame_.site->live - first_temporary_, 0); }

    /// `number` is from 1 to the size.
    Variable at(Integer number, const char* temporary_name) const {
        for (const LocalInfo& local : locals_) {
            if (is_in_scope(local) && --number == 0)
                return {frame_.function->pool->text + local.name, &frame_.registers()[local.reg]};
        }
        return {temporary_name, &frame_.registers()[first_temporary_ + number - 1]};
    }

private:
    bool is_in_scope(const LocalInfo& local) const {
        const std::uint32_t pc = static_cast<const DebugSite*>(frame_.site)->pc;
        return local.from <= pc && pc < local.to;
    }

    Frame& frame_;
    List<LocalInfo> locals_;
    Integer named_count_ = 0;
    Integer first_temporary_ = 0;
};

const char* temporary_name(const State& state, const Function* function) {
    if (state.dialect.library_has_old_wording()) return "(*temporary)";
    return function->is_native ? "(C temporary)" : "(temporary)";
}

std::optional<Variable> find_extra_argument(const State& state, const Frame& frame, Unsigned index) {
    if (frame.function->is_native || !frame.function->prototype->is_vararg || index >= frame.vararg_count)
        return std::nullopt;
    return Variable{state.dialect.library_has_old_wording() ? "(*vararg)" : "(vararg)",
                    &frame.varargs[index]};
}

bool is_hidden(const Function* function, std::size_t index) {
    return !function->is_native &&
           function->prototype->captures[index].source == Capture::Source::environment;
}

/// Of an upvalue that exists.
std::size_t index_of_upvalue(const Function* function, Integer number) {
    std::size_t index = 0;
    while (is_hidden(function, index) || --number > 0) ++index;
    return index;
}

Value& upvalue_slot(Function* function, Integer number) {
    return function->upvalues()[index_of_upvalue(function, number)];
}

/// A variable that is never assigned is copied into closures, where the build sees no way to tell.
Cell* cell_of_upvalue(State& state, Function* function, Integer number) {
    const Value upvalue = upvalue_slot(function, number);
    if (upvalue.tag != Tag::cell)
        raise_at_caller(state, "changing or comparing this upvalue needs a program built with --load always");
    return upvalue.cell();
}

}  // namespace

void raise_without_debug_build(State& state, const char* feature) {
    raise_at_caller(state, "%s needs a program built with --debug", feature);
}

std::optional<Variable> find_local(State& state, const Activation& activation, Integer number) {
    const Function* function = activation.function();
    if (!function->is_native) debug_info_of(state, function, "access to local variables");
    Frame& frame = activation.frame();
    if (number <= 0) return find_extra_argument(state, frame, ~bits_of(number));
    const char* temporary = temporary_name(state, function);
    const Integer count = local_count(state, frame);
    if (number <= count) {
        return function->is_native ? Variable{temporary, &frame.varargs[number - 1]}
                                   : Scope{state, frame}.at(number, temporary);
    }
    const std::span<Value> results = transfer_of(state, frame).results;
    if (bits_of(number - count) > results.size()) return std::nullopt;
    return Variable{temporary, &results[to_size(number - count - 1)]};
}

void assign_local(State& state, Thread* thread, Variable local, Value value) {
    const bool is_in_cell = local.slot->tag == Tag::cell;
    (is_in_cell ? local.slot->cell()->value : *local.slot) = value;
    write_barrier(state, is_in_cell ? local.slot->object() : thread, value);
}

Integer local_count(State& state, Frame& frame) {
    return frame.function->is_native ? wrap(frame.vararg_count) : Scope{state, frame}.size();
}

const char* parameter_name(State& state, const Function* function, Integer number) {
    if (function->is_native || number < 1 || number > function->prototype->parameter_count) return nullptr;
    const List<LocalInfo> locals = debug_info_of(state, function, "naming parameters").locals;
    return bits_of(number) <= locals.size ? function->pool->text + locals.items[number - 1].name : nullptr;
}

Value active_lines(State& state, const Function* function) {
    if (function->is_native) return nil;
    Table* lines = new_table(state);
    for (const std::uint32_t line : debug_info_of(state, function, "listing active lines").active_lines) {
        raw_set(state, lines, Integer{line}, boolean(true));
    }
    return value_of(lines);
}

Integer visible_upvalue_count(const Function* function) {
    Integer count = 0;
    for (std::size_t index = 0; index < function->upvalue_count; ++index)
        count += is_hidden(function, index) ? 0 : 1;
    return count;
}

std::optional<Variable> find_upvalue(State& state, Function* function, Integer number) {
    if (number < 1 || number > visible_upvalue_count(function)) return std::nullopt;
    Value* slot = &upvalue_slot(function, number);
    if (function->is_native) return Variable{"", slot};
    const char* name =
        function->pool->text + function->prototype->captures[index_of_upvalue(function, number)].name;
    if (*name == '\0' || function->pool->is_stripped)
        name = state.dialect.library_has_old_wording() ? "(*no name)" : "(no name)";
    return Variable{name, slot};
}

void assign_upvalue(State& state, Function* function, Integer number, Value value) {
    if (!function->is_native) cell_of_upvalue(state, function, number);
    set_upvalue(state, function, index_of_upvalue(function, number), value);
}

void* upvalue_identity(State& state, Function* function, Integer number) {
    if (function->is_native) return &upvalue_slot(function, number);
    return cell_of_upvalue(state, function, number);
}

void join_upvalues(State& state, Function* changed, Integer number, Function* source, Integer source_number) {
    cell_of_upvalue(state, changed, number);
    upvalue_slot(changed, number) = value_of(cell_of_upvalue(state, source, source_number));
    write_barrier(state, changed);
}

}  // namespace luapp::rt
