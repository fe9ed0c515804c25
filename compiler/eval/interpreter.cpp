// Runs the steps of a routine. Its frame is laid out as that of compiled code, so the collector, errors and
// coroutines treat the two alike.
#include "eval/interpreter.hpp"

#include "core/control/thread.hpp"
#include "eval/routine.hpp"
#include "eval/shortcuts.hpp"

#include <algorithm>

namespace luapp::eval {
namespace {

using namespace rt;

/// A frame up to this size fits in the reserve below the stack's limit.
constexpr std::size_t max_ordinary_registers = 128;

constexpr std::size_t frame_size(std::size_t register_count) {
    return sizeof(Frame) + register_count * sizeof(Value);
}

/// Any hook raises the limit, so that this is cheap without one.
LUAPP_INLINE bool needs_tracing(const Frame& frame) {
    return LUAPP_UNLIKELY(is_all_ones(frame.context().stack_limit)) &&
           state_of(frame).thread->hook.needs_tracing();
}

const Site& hook_before(const Frame& frame, const Step& step) {
    const auto precedes = [&](const Step& other) {
        return other.action != Action::hook || other.site.pc + 1 < step.site.pc;
    };
    return std::ranges::partition_point(routine_of(*frame.function).steps, precedes)->site;
}

/// Runs the rest of the function, from `step` on, and reports to the hook.
Results trace(Frame& frame, const Step* step);

/// Lives in machine registers, as every member is inlined into one loop.
template <bool is_traced>
class Interpreter {
public:
    LUAPP_INLINE Interpreter(Frame& frame, const Routine& routine, const Step* step)
        : frame_(frame), constants_(reinterpret_cast<const char*>(routine.constants)), step_(step) {}

    LUAPP_INLINE Results run();

private:
    LUAPP_INLINE Value* at(Slot slot) const {
        return reinterpret_cast<Value*>(reinterpret_cast<char*>(frame_.registers()) +
                                        static_cast<std::size_t>(slot));
    }
    LUAPP_INLINE Value operand(Slot slot) const {
        const auto offset = static_cast<std::size_t>(slot);
        const char* base = (offset & 1) != 0 ? constants_ : reinterpret_cast<const char*>(frame_.registers());
        return load(*reinterpret_cast<const Value*>(base + (offset & ~std::size_t{1})));
    }
    LUAPP_INLINE Value a() const { return operand(step_->a); }
    LUAPP_INLINE Value b() const { return operand(step_->b); }
    LUAPP_INLINE Value c() const { return operand(step_->c); }
    LUAPP_INLINE String* key() const {
        return reinterpret_cast<const Value*>(constants_ + (static_cast<std::size_t>(step_->b) - 1))
            ->string();
    }
    LUAPP_INLINE Value upvalue() const { return load(frame_.function->upvalues()[step_->index]); }
    LUAPP_INLINE Value* first() const { return at(step_->first); }
    LUAPP_INLINE const Site& site() const { return step_->site; }

    LUAPP_INLINE void put(Value result) const { store(*at(step_->dst), result); }
    template <shortcut::BinaryOperation operation>
    LUAPP_INLINE void binary() const {
        put(operation(frame_, site(), a(), b()));
    }
    LUAPP_INLINE void put_method(Value object, Value method) const {
        put(method);
        store(at(step_->dst)[1], object);
    }
    /// Stops one short, as the loop goes on to the next step. Returns whether tracing must take over.
    LUAPP_INLINE bool jump_if(bool condition) {
        if (!condition) return false;
        const std::int32_t distance = step_->index;
        step_ += distance - 1;
        if (distance > 0 || (is_traced && step_[1].has_hook) || !is_poll_due(frame_.context())) return false;
        poll(frame_, step_[1].site);
        return must_trace();
    }

    LUAPP_INLINE bool branch(bool truth) { return jump_if(truth == step_->sense); }
    LUAPP_INLINE bool must_trace() const { return !is_traced && needs_tracing(frame_); }

    LUAPP_INLINE Value closure() const {
        const Value made = new_closure(frame_, site(), (&routine_of(*frame_.function))[step_->index]);
        adopt(*made.function());
        return made;
    }
    LUAPP_INLINE void call() const {
        if (step_->tail == Tail::none) return rt::call(frame_, site(), first(), step_->count, step_->results);
        rt::call(frame_, site(), first(), step_->count, step_->tail, step_->results);
    }
    LUAPP_INLINE Results results() const { return return_values(frame_, first(), step_->count, step_->tail); }
    LUAPP_INLINE Results leave(Results values) const {
        return is_traced ? run_return_hook(frame_, site(), values) : values;
    }

    Frame& frame_;
    const char* constants_;
    const Step* step_;
};

// clang-format off
template <bool is_traced>
LUAPP_INLINE Results Interpreter<is_traced>::run() {
    using shortcut::arithmetic, shortcut::bitwise, shortcut::division, shortcut::as_floats;
    using shortcut::bits_and, shortcut::bits_or, shortcut::bits_xor;
    for (;; ++step_) {
        const Step& step = *step_;
        if (is_traced && step.has_hook) run_hooks(frame_, hook_before(frame_, step));
        if (step.action > Action::return_value) __builtin_unreachable();
        switch (step.action) {
            case Action::move:            put(a()); continue;
            case Action::new_cell:        put(new_cell(frame_, a())); continue;
            case Action::get_cell:        put(load(at(step.a)->cell()->value)); continue;
            case Action::set_cell:        shortcut::set_cell(frame_, *at(step.a), b()); continue;
            case Action::get_upvalue:     put(load(upvalue().cell()->value)); continue;
            case Action::set_upvalue:     shortcut::set_cell(frame_, upvalue(), b()); continue;
            case Action::closure:         put(closure()); continue;

            case Action::new_table:       put(new_table(frame_, site(), nullptr, step.index, step.count)); continue;
            case Action::data_table:      __builtin_unreachable();  // Loaded code is lowered without them.
            case Action::init_field:      init_field(frame_, site(), a().table(), b(), c()); continue;
            case Action::init_list:       init_list(frame_, a().table(), step.index, first(), step.count, step.tail); continue;
            case Action::get_index:       binary<shortcut::get_index>(); continue;
            case Action::set_index:       shortcut::set_index(frame_, site(), a(), b(), c()); continue;
            case Action::set_used_index:  set_used_index(frame_, site(), a(), b(), c()); continue;
            case Action::get_upvalue_field: put(load(upvalue().cell()->value)); ++step_; [[fallthrough]];
            case Action::get_field:       put(shortcut::get_field(frame_, site(), a(), key())); continue;
            case Action::set_field:       shortcut::set_field(frame_, site(), a(), key(), c()); continue;
            case Action::method:          put_method(a(), get_index(frame_, site(), a(), b())); continue;
            case Action::field_method:    put_method(a(), get_field(frame_, site(), a(), key())); continue;

            case Action::add:             binary<arithmetic<add, add, add>>(); continue;
            case Action::subtract:        binary<arithmetic<subtract, subtract, subtract>>(); continue;
            case Action::multiply:        binary<arithmetic<multiply, multiply, multiply>>(); continue;
            case Action::modulo:          binary<division<modulo, modulo>>(); continue;
            case Action::power:           binary<power>(); continue;
            case Action::divide:          binary<shortcut::divide>(); continue;
            case Action::floor_divide:    binary<division<floor_divide, floor_divide>>(); continue;
            case Action::bit_and:         binary<bitwise<bits_and, bit_and>>(); continue;
            case Action::bit_or:          binary<bitwise<bits_or, bit_or>>(); continue;
            case Action::bit_xor:         binary<bitwise<bits_xor, bit_xor>>(); continue;
            case Action::shift_left:      binary<bitwise<shift_left, shift_left>>(); continue;
            case Action::shift_right:     binary<bitwise<shift_right, shift_right>>(); continue;
            case Action::negate:          put(shortcut::negate(frame_, site(), a())); continue;
            case Action::bit_not:         put(bit_not(frame_, site(), a())); continue;
            case Action::length:          put(shortcut::length(frame_, site(), a())); continue;
            case Action::logical_not:     put(boolean(!a().is_truthy())); continue;
            case Action::concat:          put(concat(frame_, site(), first(), step.count)); continue;

            case Action::add_as_floats:      binary<as_floats<add_as_floats, add_as_floats>>(); continue;
            case Action::subtract_as_floats: binary<as_floats<subtract_as_floats, subtract_as_floats>>(); continue;
            case Action::multiply_as_floats: binary<as_floats<multiply_as_floats, multiply_as_floats>>(); continue;
            case Action::modulo_as_floats:   binary<modulo_as_floats>(); continue;
            case Action::negate_as_floats:   put(negate_as_floats(frame_, site(), a())); continue;
            case Action::for_prepare_as_floats: if (jump_if(!for_prepare_as_floats(frame_, site(), first()))) break; continue;

            case Action::jump:            if (jump_if(true)) break; continue;
            case Action::jump_if:         if (branch(a().is_truthy())) break; continue;
            case Action::jump_if_equal:   if (branch(shortcut::equal(frame_, site(), a(), b()))) break; continue;
            case Action::jump_if_less:    if (branch(shortcut::less(frame_, site(), a(), b()))) break; continue;
            case Action::jump_if_at_most: if (branch(shortcut::at_most(frame_, site(), a(), b()))) break; continue;
            case Action::for_prepare:     if (jump_if(!for_prepare(frame_, site(), first()))) break; continue;
            case Action::for_next:        if (jump_if(shortcut::for_next(first()))) break; continue;
            case Action::each_prepare:    each_prepare(frame_, site(), first()); continue;
            case Action::each_next:       if (jump_if(!each_next(frame_, site(), first(), step.results))) break; continue;

            case Action::call:            call(); if (must_trace()) break; continue;
            case Action::tail_call:       return tail_call(frame_, site(), first(), step.count, step.tail);
            case Action::return_value:    return leave(load(*first()));
            case Action::return_values:   return leave(results());
            case Action::varargs:         copy_varargs(frame_, at(step.dst), step.results); continue;
            case Action::pack_varargs:    put(pack_varargs(frame_, site())); continue;
            case Action::unpack_varargs:  unpack_varargs(frame_, site(), a(), at(step.dst), step.results); continue;

            case Action::check_undefined: check_undefined(frame_, site(), a(), b()); continue;
            case Action::mark_close:      mark_close(frame_, site(), a()); continue;
            case Action::close:           close(frame_, site(), a(), step.tail == Tail::results ? first() : nullptr); continue;
            case Action::hook:            __builtin_unreachable();
        }
        return trace(frame_, step_ + 1);
    }
}
// clang-format on

[[gnu::noinline]] Results trace(Frame& frame, const Step* step) {
    return Interpreter<true>(frame, routine_of(*frame.function), step).run();
}

Results interpret(Caller caller, Function* self, Value* arguments, std::size_t count) {
    const Routine& routine = routine_of(*self);
    Frame& frame = *static_cast<Frame*>(__builtin_alloca(frame_size(routine.register_count)));
    if (enter(caller, self, arguments, count, frame) == not_entered) return enter_again(frame);
    frame.site = nullptr;
    if (needs_tracing(frame)) return trace(frame, routine.steps.data());
    return Interpreter<false>(frame, routine, routine.steps.data()).run();
}

Results interpret_with_large_frame(Caller caller, Function* self, Value* arguments, std::size_t count) {
    State& state = state_of(*self->pool->context);
    state.frame = caller.frame();
    Results results = no_results;
    with_stack(state, frame_size(self->prototype->register_count + max_ordinary_registers),
               [&] { results = interpret(caller, self, arguments, count); });
    return results;
}

}  // namespace

Entry entry_for(std::size_t register_count) {
    return register_count <= max_ordinary_registers ? interpret : interpret_with_large_frame;
}

}  // namespace luapp::eval
