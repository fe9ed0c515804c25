// Runs the steps of a routine. Its frame is laid out as that of compiled code, so the collector, errors and
// coroutines treat the two alike.
#include "eval/interpreter.hpp"

#include "eval/routine.hpp"
#include "eval/shortcuts.hpp"

namespace luapp::eval {
namespace {

using namespace rt;

/// A frame up to this size fits in the reserve below the stack's limit.
constexpr std::size_t max_ordinary_registers = 128;

constexpr std::size_t frame_size(std::size_t register_count) {
    return sizeof(Frame) + register_count * sizeof(Value);
}

/// Lives in machine registers, as every member is inlined into one loop.
class Interpreter {
public:
    LUAPP_INLINE Interpreter(Frame& frame, const Routine& routine)
        : frame_(frame), constants_(reinterpret_cast<const char*>(routine.constants)), step_(routine.steps) {}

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
    /// Stops one short, as the loop goes on to the next step.
    LUAPP_INLINE void jump_if(bool condition) {
        if (!condition) return;
        const std::int32_t distance = step_->index;
        step_ += distance - 1;
        const bool begins_round = distance <= 0 && step_[1].action != Action::hook;
        if (begins_round && is_poll_due(frame_.context())) poll(frame_, step_[1].site);
    }
    LUAPP_INLINE void branch(bool truth) { jump_if(truth == (step_->sense != 0)); }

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

    Frame& frame_;
    const char* constants_;
    const Step* step_;
};

// clang-format off
LUAPP_INLINE Results Interpreter::run() {
    using shortcut::arithmetic, shortcut::bitwise, shortcut::division;
    using shortcut::bits_and, shortcut::bits_or, shortcut::bits_xor;
    for (;; ++step_) {
        const Step& step = *step_;
        switch (step.action) {
            case Action::move:            put(a()); continue;
            case Action::new_cell:        put(new_cell(frame_, a())); continue;
            case Action::get_cell:        put(load(at(step.a)->cell()->value)); continue;
            case Action::set_cell:        shortcut::set_cell(frame_, *at(step.a), b()); continue;
            case Action::get_upvalue:     put(load(upvalue().cell()->value)); continue;
            case Action::set_upvalue:     shortcut::set_cell(frame_, upvalue(), b()); continue;
            case Action::closure:         put(closure()); continue;

            case Action::new_table:       put(new_table(frame_, site(), nullptr, step.index, step.count)); continue;
            case Action::data_table:      break;  // Loaded code is lowered without them.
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

            case Action::jump:            jump_if(true); continue;
            case Action::jump_if:         branch(a().is_truthy()); continue;
            case Action::jump_if_equal:   branch(shortcut::equal(frame_, site(), a(), b())); continue;
            case Action::jump_if_less:    branch(shortcut::less(frame_, site(), a(), b())); continue;
            case Action::jump_if_at_most: branch(shortcut::at_most(frame_, site(), a(), b())); continue;
            case Action::for_prepare:     jump_if(!for_prepare(frame_, site(), first())); continue;
            case Action::for_next:        jump_if(shortcut::for_next(first())); continue;
            case Action::each_prepare:    each_prepare(frame_, site(), first()); continue;
            case Action::each_next:       jump_if(!each_next(frame_, site(), first(), step.results)); continue;

            case Action::call:            call(); continue;
            case Action::tail_call:       return tail_call(frame_, site(), first(), step.count, step.tail);
            case Action::return_value:    return load(*first());
            case Action::return_values:   return results();
            case Action::return_through_hook: return run_return_hook(frame_, site(), results());
            case Action::varargs:         copy_varargs(frame_, at(step.dst), step.results); continue;
            case Action::pack_varargs:    put(pack_varargs(frame_, site())); continue;
            case Action::unpack_varargs:  unpack_varargs(frame_, site(), a(), at(step.dst), step.results); continue;

            case Action::check_undefined: check_undefined(frame_, site(), a(), b()); continue;
            case Action::mark_close:      mark_close(frame_, site(), a()); continue;
            case Action::close:           close(frame_, site(), a(), step.tail == Tail::results ? first() : nullptr); continue;
            case Action::hook:            run_hooks(frame_, site()); continue;
        }
        __builtin_unreachable();
    }
}
// clang-format on

Results interpret(Caller caller, Function* self, Value* arguments, std::size_t count) {
    const Routine& routine = routine_of(*self);
    Frame& frame = *static_cast<Frame*>(__builtin_alloca(frame_size(routine.register_count)));
    if (enter(frame, caller, self, arguments, count) == not_entered) {
        return enter_slowly(caller, self, arguments, count);
    }
    frame.site = nullptr;
    return Interpreter(frame, routine).run();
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
