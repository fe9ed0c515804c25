// Runs each function over guesses in place of values, again and again, until nothing changes.
#include <algorithm>

#include <luapp/objects.hpp>

#include "infer/arithmetic.hpp"
#include "infer/calls.hpp"
#include "infer/growth.hpp"
#include "infer/sharpening.hpp"
#include "ir/registers.hpp"
#include "profile/points.hpp"
#include "ssa/shapes.hpp"
#include "tuning.hpp"

namespace luapp::infer {
namespace {

using ir::index_of;
using ir::Instruction;
using ir::Opcode;

/// Handlers that only the runtime calls.
bool is_called_unseen(std::string_view key) {
    return key == "__gc" || key == "__close" || key == "__tostring";
}

/// One pass over a function.
class Sweep {
public:
    Sweep(Solution& solution, Library& library, ObjectId id)
        : solution_(solution),
          library_(library),
          world_(solution.world),
          pool_(world_.pool),
          self_(world_.at(id)),
          known_(solution.of(id)),
          function_(known_.flow.function()),
          registers_(function_.register_count + 1U) {}

    void run() {
        known_.is_reached = true;
        const GuessList arguments = world_.read(self_.arguments);
        for (std::size_t i = 0; i < function_.parameter_count; ++i)
            registers_[i] = parameter_guess(solution_, known_.object, i);
        varargs_ = arguments.from(function_.parameter_count);
        bool falls_through = true;
        for (pc_ = ir::Pc{0}; index_of(pc_) < function_.code.size(); pc_ = pc_ + 1) {
            if (known_.flow.is_target(pc_)) {
                if (falls_through) flow_to(pc_);
                registers_ = joined_at(pc_);
            }
            const Instruction& instruction = function_.at(pc_);
            if (!known_.flow.is_ruled_out(pc_)) {
                execute(instruction);
                sharpen_results(instruction);
            }
            falls_through = !has_effect(instruction.op, ir::effect::stops) &&
                            !known_.flow.is_ruled_out(pc_) &&
                            known_.flow.outlook(pc_) != ir::Outlook::always_jumps;
        }
        if (self_.is_lost) world_.lose(self_.results.contents.any(pool_));
    }

private:
    Guess& reg(ir::Register r) { return registers_[index_of(r)]; }
    CallSite site() { return {solution_, library_, known_, pc_}; }

    Guess value(ir::Operand operand) {
        switch (operand.kind) {
            case ir::Operand::Kind::reg: return registers_[operand.index];
            case ir::Operand::Kind::upvalue: return world_.read(self_.upvalues[operand.index]);
            case ir::Operand::Kind::constant:
                return pool_.of(ir::type_of(function_.constants[operand.index]));
            case ir::Operand::Kind::none: break;
        }
        return {};
    }

    void narrow(ir::Operand operand, TypeSet kept) {
        if (operand.kind == ir::Operand::Kind::reg)
            registers_[operand.index] = pool_.only(registers_[operand.index], kept);
    }

    void sharpen_results(const Instruction& instruction) {
        const ir::RegisterRange results = profile::observed_results(instruction);
        for (std::size_t index = 0; index < results.count; ++index) {
            const profile::Point point = profile::point_at(profile::Point::Kind::result, pc_, index);
            Guess& result = reg(results.first + index);
            result = sharpened(solution_, *self_.function, point, result);
            known_.expected[point] = result;
        }
    }

    // Control flow.

    std::vector<Guess>& joined_at(ir::Pc target) {
        return known_.joins.try_emplace(target, registers_.size()).first->second;
    }

    void flow_to(ir::Pc target) {
        std::vector<Guess>& joined = joined_at(target);
        bool has_changed = false;
        for (std::size_t i = 0; i < joined.size(); ++i) {
            if (known_.flow.is_regular() && !known_.flow.live(target)[i]) continue;
            const Guess before = joined[i];
            joined[i] = pool_.join(before, registers_[i]);
            has_changed |= joined[i] != before;
        }
        if (has_changed && target <= pc_ && has_effect(function_.at(pc_).op, ir::effect::jumps))
            world_.schedule(known_.object);
    }

    /// The condition holds only if `subject` is among `when_true`, and fails only if it is among
    /// `when_false`.
    void branch(const Instruction& jump, ir::Operand subject, TypeSet when_true, TypeSet when_false) {
        const Guess whole = value(subject);
        narrow(subject, jump.sense ? when_true : when_false);
        flow_to(jump.target);
        if (subject.kind == ir::Operand::Kind::reg) registers_[subject.index] = whole;
        narrow(subject, jump.sense ? when_false : when_true);
    }

    void compare_equal(const Instruction& jump) {
        const auto [variable, constant] = jump.a.kind == ir::Operand::Kind::constant
                                              ? std::pair{jump.b, jump.a}
                                              : std::pair{jump.a, jump.b};
        if (constant.kind != ir::Operand::Kind::constant) return compare(jump);
        if (value(constant).types() == types::nil)
            return branch(jump, variable, types::nil, types::any - types::nil);
        const std::string* text = ssa::field_name(function_, constant);
        if (text != nullptr && variable.kind == ir::Operand::Kind::reg && !types::named(*text).empty()) {
            if (const auto subject = known_.flow.type_subject(register_of(variable), pc_)) {
                return branch(jump, operand_of(*subject), types::named(*text),
                              types::any - types::named(*text));
            }
        }
        flow_to(jump.target);
    }

    void compare(const Instruction& jump) {
        if (may_be_table(jump)) site().apply(event_of(jump.op), value(jump.a), value(jump.b));
        flow_to(jump.target);
    }

    void step_numeric_loop(const Instruction& i) {
        const auto at = [&](std::size_t offset) -> Guess& { return reg(i.first + offset); };
        const TypeSet counted = arithmetic_type(Opcode::add, numbers_in(at(ir::numeric_for::counter)),
                                                numbers_in(at(ir::numeric_for::step)));
        const Guess state = pool_.computed(counted, at(ir::numeric_for::counter), at(ir::numeric_for::step));
        for (std::size_t offset = 0; offset <= ir::numeric_for::variable; ++offset) at(offset) = state;
        flow_to(i.target);
    }

    void step_generic_loop(const Instruction& i) {
        const auto at = [&](std::size_t offset) -> Guess& { return reg(i.first + offset); };
        const GuessList results =
            site().call(at(ir::generic_for::iterator),
                        GuessList{{at(ir::generic_for::state), at(ir::generic_for::control)}});
        known_.results[pc_] = results;
        flow_to(i.target);
        for (std::size_t n = 0; n < i.results; ++n) at(ir::generic_for::variables + n) = results.at(pool_, n);
        at(ir::generic_for::control) = at(ir::generic_for::variables) =
            pool_.without(results.at(pool_, 0), types::nil);
    }

    // Values.

    bool may_be_table(const Instruction& i) {
        const Guess either =
            pool_.join(pool_.only(value(i.a), types::table), pool_.only(value(i.b), types::table));
        return !either.empty();
    }

    Guess grown(Guess result) {
        known_.whole_remainders.erase(pc_);
        if (!result.types().meets(types::integer)) return result;
        switch (growth_at(known_.flow, pc_)) {
            case Growth::stays_integer:
            case Growth::ends_as_float: break;
            case Growth::may_leave:
            case Growth::leaves: return pool_.join(result, pool_.of(types::number));
            case Growth::comes_back:
                // Growth makes only whole floats. One from elsewhere may have a fraction.
                if (result.likelier_number() == types::real) break;
                known_.whole_remainders.insert(pc_);
                return pool_.of(types::integer);
        }
        return result;
    }

    Guess arithmetic(const Instruction& i) {
        const Guess a = value(i.a);
        const Guess b = is_binary_arithmetic(i.op) ? value(i.b) : a;
        const bool is_measurable = a.is_unknown() || a.types().meets(types::string | types::table);
        const TypeSet length = is_measurable ? types::integer : TypeSet{};
        Guess plain = pool_.computed(
            i.op == Opcode::length ? length : arithmetic_type(i.op, numbers_in(a), numbers_in(b)), a, b);
        const Dialect& dialect = solution_.program.dialect;
        if (!dialect.has_integers()) plain = grown(plain);
        const bool may_be_handled =
            may_be_table(i) && (i.op != Opcode::length || dialect.tables_have_len_and_gc());
        const Guess handled = may_be_handled ? site().apply(event_of(i.op), a, b) : Guess{};
        narrow(i.a, types::truthy);
        narrow(i.b, types::truthy);
        return i.op == Opcode::length && !plain.empty() ? plain : pool_.join(plain, handled);
    }

    Guess concat(const Instruction& i) {
        Guess pieces;
        for (std::size_t n = 0; n < i.count; ++n) pieces = pool_.join(pieces, reg(i.first + n));
        const Guess handled =
            pieces.types().meets(types::table) ? site().apply(rt::Event::concat, pieces, pieces) : Guess{};
        return pool_.join(pool_.of(types::string), handled);
    }

    Guess new_cell(const Instruction& i) {
        const auto [entry, is_new] = known_.allocations.try_emplace(pc_);
        if (is_new) entry->second = world_.add(types::cell);
        world_.write(world_.at(entry->second).elements, value(i.a));
        return pool_.of(entry->second);
    }

    Guess closure(const Instruction& i) {
        const FunctionState& inner =
            solution_.of({self_.function->module, static_cast<ir::FunctionId>(i.index)});
        const Guess made = pool_.of(inner.object);
        const std::vector<ir::Upvalue>& upvalues = inner.flow.function().upvalues;
        for (std::size_t n = 0; n < upvalues.size(); ++n) {
            const bool is_itself = upvalues[n].source == operand_of(i.dst);
            world_.write(world_.at(inner.object).upvalues[n], is_itself ? made : value(upvalues[n].source));
        }
        return made;
    }

    // Tables.

    Guess new_table(const Instruction& i) {
        const ObjectId id = site().allocate_table();
        Object& table = world_.at(id);
        if (!table.shape) {
            table.is_singleton = self_.function->function == ir::main_function && known_.flow.depth(pc_) == 0;
            table.shape = ssa::shape_of(function_.constructors[i.index]);
            table.shape_limit =
                table.is_singleton ? rt::Shape::max_keys : table.shape->size() + tuning::most_added_fields;
        }
        return pool_.of(id);
    }

    /// Nested tables of one shape become one object.
    Guess data_item(const ir::DataTable::Item& item, std::map<ssa::Shape, ObjectId>& nested) {
        if (const auto* constant = std::get_if<ir::Constant>(&item)) return pool_.of(ir::type_of(*constant));
        const ir::DataTable& data = data_table_at(std::get<ir::DataTableId>(item));
        const auto [entry, is_new] = nested.try_emplace(ssa::shape_of(data));
        if (is_new) entry->second = world_.add(types::table);
        fill(entry->second, data, nested);
        return pool_.of(entry->second);
    }

    void fill(ObjectId table, const ir::DataTable& data, std::map<ssa::Shape, ObjectId>& nested) {
        world_.at(table).shape = ssa::shape_of(data);
        const bool is_record = !world_.at(table).shape->empty();
        for (const ir::DataTable::Field& field : data.fields) {
            const auto* name = std::get_if<std::string>(&field.key);
            const Guess contents = data_item(field.value, nested);
            if (name != nullptr && is_record) {
                world_.initialise(table, world_.name(*name), contents);
            } else {
                world_.store(pool_.of(table), pool_.of(ir::type_of(field.key)), contents);
            }
        }
        for (const ir::DataTable::Item& item : data.list)
            world_.store(pool_.of(table), pool_.of(types::integer), data_item(item, nested));
    }

    const ir::DataTable& data_table_at(ir::DataTableId id) const {
        return solution_.program.at(self_.function->module).chunk.data_tables[index_of(id)];
    }

    Guess data_table(const Instruction& i) {
        const ObjectId table = site().allocate_table();
        std::map<ssa::Shape, ObjectId> nested;
        if (!world_.at(table).shape)
            fill(table, data_table_at(static_cast<ir::DataTableId>(i.index)), nested);
        return pool_.of(table);
    }

    Guess get_index(const Instruction& i) {
        narrow(i.a, types::truthy);
        const std::string* name = ssa::field_name(function_, i.b);
        if (name != nullptr) return site().index(value(i.a), world_.name(*name), value(i.b));
        return site().index(value(i.a), value(i.b), value(i.b));
    }

    void store(const Instruction& i, Guess receiver) {
        const std::string* name = ssa::field_name(function_, i.b);
        if (name == nullptr) return world_.store(receiver, value(i.b), value(i.c));
        if (is_called_unseen(*name)) world_.lose(pool_.only(value(i.c), types::function));
        if (i.op == Opcode::set_index) return world_.store(receiver, world_.name(*name), value(i.c));
        for (const ObjectId table : receiver.objects())
            world_.initialise(table, world_.name(*name), value(i.c));
    }

    void set_index(const Instruction& i) {
        narrow(i.a, types::truthy);
        const Guess handlers = world_.handlers(value(i.a), rt::Event::newindex);
        const bool is_unlisted = value(i.a).has_strangers(types::table);
        store(i, is_unlisted ? value(i.a) : pool_.join(value(i.a), pool_.only(handlers, types::table)));
        site().call_with(site().listed(handlers), {value(i.a), value(i.b), value(i.c)});
    }

    // Calls.

    GuessList list(const Instruction& i, ir::Register first) {
        std::vector<Guess> fixed(registers_.begin() + static_cast<std::ptrdiff_t>(index_of(first)),
                                 registers_.begin() + static_cast<std::ptrdiff_t>(list_read_by(i).end()));
        if (i.tail == ir::Tail::none) return GuessList{std::move(fixed)};
        return (i.tail == ir::Tail::results ? open_ : varargs_).after(pool_, std::move(fixed));
    }

    void deliver(const GuessList& values, ir::Register first, std::size_t wanted) {
        if (wanted == ir::open_results) open_ = values;
        for (std::size_t n = 0; wanted != ir::open_results && n < wanted; ++n)
            reg(first + n) = values.at(pool_, n);
    }

    void method(const Instruction& i) {
        const Guess found = get_index(i);
        reg(i.dst + 1) = value(i.a);
        reg(i.dst) = found;
        const std::string* name = ssa::field_name(function_, i.b);
        if (name == nullptr) return;
        methods_[i.dst] = world_.name(*name);
        if (i.a.kind == ir::Operand::Kind::reg && register_of(i.a) < i.dst)
            reg(register_of(i.a)) = world_.receivers(value(i.a), methods_[i.dst]);
    }

    const GuessList& call(const Instruction& i) {
        const auto method = methods_.extract(i.first);
        return known_.results[pc_] =
                   method ? site().call_method(reg(i.first + 1), method.mapped(), list(i, i.first + 2))
                          : site().call(reg(i.first), list(i, i.first + 1));
    }

    Guess pack_varargs() {
        const Guess packed = pool_.of(site().allocate_table());
        world_.store(packed, pool_.of(types::integer), varargs_.any(pool_));
        world_.store(packed, world_.name("n"), pool_.of(types::integer));
        return packed;
    }

    void execute(const Instruction& i) {
        switch (i.op) {
            case Opcode::move: reg(i.dst) = value(i.a); break;
            case Opcode::new_cell: reg(i.dst) = new_cell(i); break;
            case Opcode::get_cell: reg(i.dst) = world_.contents(value(i.a)); break;
            case Opcode::set_cell:
                for (const ObjectId cell : value(i.a).objects())
                    world_.write(world_.at(cell).elements, value(i.b));
                break;
            case Opcode::closure: reg(i.dst) = closure(i); break;
            case Opcode::new_table: reg(i.dst) = new_table(i); break;
            case Opcode::data_table: reg(i.dst) = data_table(i); break;
            case Opcode::init_field: store(i, value(i.a)); break;
            case Opcode::init_list:
                world_.store(value(i.a), pool_.of(types::integer), list(i, i.first).any(pool_));
                break;
            case Opcode::get_index: reg(i.dst) = get_index(i); break;
            case Opcode::set_index: set_index(i); break;
            case Opcode::method: method(i); break;
            case Opcode::logical_not: reg(i.dst) = pool_.of(types::boolean); break;
            case Opcode::concat: reg(i.dst) = concat(i); break;
            case Opcode::jump: flow_to(i.target); break;
            case Opcode::jump_if: branch(i, i.a, types::truthy, types::falsy); break;
            case Opcode::jump_if_equal: compare_equal(i); break;
            case Opcode::jump_if_less:
            case Opcode::jump_if_at_most: compare(i); break;
            case Opcode::call: deliver(call(i), i.first, i.results); break;
            case Opcode::tail_call: world_.write(self_.results, call(i)); break;
            case Opcode::return_values: world_.write(self_.results, list(i, i.first)); break;
            case Opcode::varargs: deliver(varargs_, i.dst, i.results); break;
            case Opcode::pack_varargs: reg(i.dst) = pack_varargs(); break;
            case Opcode::unpack_varargs:
                deliver({{}, world_.raw_value(value(i.a), pool_.of(types::integer))}, i.dst, i.results);
                break;
            case Opcode::for_prepare:
            case Opcode::for_next: step_numeric_loop(i); break;
            case Opcode::each_prepare: reg(i.first + ir::generic_for::cursor) = {}; break;
            case Opcode::each_next: step_generic_loop(i); break;
            case Opcode::check_undefined:
            case Opcode::mark_close:
            case Opcode::close:
            case Opcode::hook: break;
            case Opcode::add:
            case Opcode::subtract:
            case Opcode::multiply:
            case Opcode::modulo:
            case Opcode::power:
            case Opcode::divide:
            case Opcode::floor_divide:
            case Opcode::bit_and:
            case Opcode::bit_or:
            case Opcode::bit_xor:
            case Opcode::shift_left:
            case Opcode::shift_right:
            case Opcode::negate:
            case Opcode::bit_not:
            case Opcode::length: reg(i.dst) = arithmetic(i); break;
        }
    }

    Solution& solution_;
    Library& library_;
    World& world_;
    GuessPool& pool_;
    Object& self_;
    FunctionState& known_;
    const ir::Function& function_;
    ir::Pc pc_{};
    std::vector<Guess> registers_;
    GuessList varargs_;
    GuessList open_;
    /// The methods that have been looked up and are yet to be called.
    std::map<ir::Register, Name> methods_;
};

void note_written_names(Solution& solution, const ir::Function& function) {
    for (const ir::Instruction& instruction : function.code) {
        const std::string* name = ssa::field_name(function, instruction.b);
        const bool is_store = instruction.op == Opcode::set_index || instruction.op == Opcode::init_field;
        if (name != nullptr && is_store) solution.world.note_written_name(*name);
    }
}

void add_function(Solution& solution, ssa::FunctionRef ref) {
    const Flow& flow = solution.flows.of(ref);
    const ObjectId id = solution.world.add(types::function);
    solution.world.at(id).function = ref;
    solution.world.at(id).upvalues.resize(flow.function().upvalues.size());
    solution.functions.emplace_back(flow, id);
    note_written_names(solution, flow.function());
}

void give_environment(Solution& solution, const Library& library, ssa::FunctionRef main) {
    World& world = solution.world;
    Guess environment = world.pool.of(library.object(rt::Builtin::globals));
    if (function_at(solution.program, main).upvalues.empty()) return;
    if (function_at(solution.program, main).upvalues.front().in_cell) {
        const ObjectId cell = world.add(types::cell);
        world.write(world.at(cell).elements, environment);
        environment = world.pool.of(cell);
    }
    world.write(solution.object_of(main).upvalues.front(), environment);
}

void run_to_fixed_point(Solution& solution, Library& library) {
    while (const std::optional<ObjectId> function = solution.world.start_next_task()) {
        FunctionState& state = solution.of(*function);
        const std::size_t allowed =
            tuning::least_sweeps + tuning::instructions_for_more_sweeps / state.flow.function().code.size();
        if (state.sweeps++ < allowed) Sweep{solution, library, *function}.run();
    }
}

}  // namespace

Guess parameter_guess(Solution& solution, ObjectId function, std::size_t index) {
    World& world = solution.world;
    const Guess passed = world.at(function).arguments.contents.at(world.pool, index);
    const Guess given =
        sharpened(solution, *world.at(function).function,
                  profile::point_at(profile::Point::Kind::parameter, ir::Pc{0}, index),
                  world.at(function).is_lost ? world.pool.with_either_number(passed) : passed);
    const std::string& name = solution.of(function).flow.function().name;
    const std::size_t colon = name.find(':');
    if (index != 0 || colon == std::string::npos || !given.has_strangers(types::table)) return given;
    const Name method = world.name(name.substr(colon + 1));
    return world.pool.filter(world.receivers(given, method), [&](ObjectId object) {
        const Guess methods = world.look_up(world.pool.of(object), method).found(world.pool);
        return given.lists(object) || methods.lists(function);
    });
}

void solve(Solution& solution) {
    const std::vector<ir::Module>& modules = solution.program.modules;
    for (const ssa::FunctionRef function : solution.flows.functions()) add_function(solution, function);
    World& world = solution.world;
    Library library = model_library(world, solution.program.dialect);
    solution.builtins = library.objects;
    for (std::size_t i = 0; i < modules.size(); ++i) {
        const ssa::FunctionRef main{static_cast<ir::ModuleId>(i), ir::main_function};
        give_environment(solution, library, main);
        world.write(solution.object_of(main).arguments, GuessList{{}, world.pool.of(types::string)});
        if (!solution.program.seems_preloaded(modules[i].name)) world.schedule(solution.of(main).object);
        if (modules[i].role == ir::Module::Role::file) world.lose(world.pool.of(solution.of(main).object));
    }
    for (const ssa::FunctionRef function : solution.flows.functions()) {
        const profile::ObservedFunction* observed = solution.flows.observations().of(function);
        if (observed != nullptr && observed->calls() > 0) world.schedule(solution.of(function).object);
    }
    run_to_fixed_point(solution, library);

    const auto is_script = [](const ir::Module& module) { return module.role == ir::Module::Role::script; };
    if (std::any_of(modules.begin(), modules.end(), is_script)) return;
    // A host may call whatever the library itself does not.
    for (const FunctionState& function : solution.functions) {
        if (!function.is_reached) world.lose(world.pool.of(function.object));
        run_to_fixed_point(solution, library);
    }
}

}  // namespace luapp::infer
