// Lowers assignments. As in Lua, the targets and then the values are evaluated from the left, and the stores
// are done from the right.
#include "ir/assignments.hpp"

namespace luapp::ir {
namespace {

using syntax::Expression;

using Target = std::variant<Source, Access>;

class AssignmentLowering {
public:
    AssignmentLowering(const syntax::Assignment& assignment, Line line, ExpressionLowering& expressions,
                       Builder& builder)
        : assignment_(assignment), line_(line), expressions_(expressions), builder_(builder) {}

    void lower() {
        for (const Expression* target : assignment_.targets) add_target(*target);
        const bool is_balanced = assignment_.values.size() == targets_.size();
        const std::vector<Operand> values = is_balanced ? assign_last() : push_values();
        for (std::size_t i = values.size(); i-- > 0;) store(targets_[i], values[i]);
    }

private:
    void add_target(const Expression& target) {
        const auto* use = as<syntax::VariableUse>(target);
        if (!use) {
            targets_.emplace_back(expressions_.access(target));
            return;
        }
        const Source variable = expressions_.variable(*use);
        for (Target& earlier : targets_) {
            auto* access = std::get_if<Access>(&earlier);
            if (!access) continue;
            // That store comes after this one, and must see the old value.
            for (Source* part : {&access->table, &access->key}) {
                if (part->operand == variable.operand) *part = expressions_.copy(*part, target.line);
            }
        }
        targets_.emplace_back(variable);
    }

    std::vector<Operand> push_values() {
        const Register first = builder_.top();
        expressions_.push_exactly(assignment_.values, targets_.size(), line_);
        std::vector<Operand> values;
        for_each_register({first, targets_.size()},
                          [&](Register value) { values.push_back(operand_of(value)); });
        return values;
    }

    /// Returns the values of the other targets.
    std::vector<Operand> assign_last() {
        std::vector<Operand> values;
        for (const Expression* value : Expressions(assignment_.values).first(targets_.size() - 1)) {
            const Operand held = expressions_.operand(*value);
            values.push_back(is_assigned(held) ? expressions_.copy({held}, value->line).operand : held);
        }
        const Register mark = builder_.top();
        const auto* variable = std::get_if<Source>(&targets_.back());
        if (variable && !variable->in_cell) {
            expressions_.evaluate(*assignment_.values.back(), register_of(variable->operand));
        } else {
            store(targets_.back(), expressions_.operand(*assignment_.values.back()));
        }
        builder_.set_top(mark);
        return values;
    }

    bool is_assigned(Operand operand) const {
        return std::any_of(targets_.begin(), targets_.end(), [&](const Target& target) {
            const auto* variable = std::get_if<Source>(&target);
            return variable && variable->operand == operand;
        });
    }

    void store(const Target& target, Operand value) {
        const Register mark = builder_.top();
        std::visit([&](const auto& place) { store_in(place, value); }, target);
        builder_.set_top(mark);
    }

    void store_in(const Source& variable, Operand value) {
        if (!variable.in_cell) return builder_.move(register_of(variable.operand), value, line_);
        builder_.emit({.op = Opcode::set_cell, .a = variable.operand, .b = value, .line = line_});
    }

    void store_in(const Access& access, Operand value) {
        const Instruction set{.op = Opcode::set_index,
                              .a = expressions_.read(access.table, line_),
                              .b = expressions_.read(access.key, line_),
                              .c = value,
                              .line = line_,
                              .names = {access.table.name}};
        if (assignment_.defines_globals) check_undefined(set);
        builder_.emit(set);
    }

    void check_undefined(const Instruction& set) {
        const Register dst = builder_.top();
        const Operand current = builder_.emit_value(
            {.op = Opcode::get_index, .dst = dst, .a = set.a, .b = set.b, .line = line_, .names = set.names},
            dst);
        builder_.emit({.op = Opcode::check_undefined, .a = current, .b = set.b, .line = line_});
    }

    const syntax::Assignment& assignment_;
    Line line_;
    ExpressionLowering& expressions_;
    Builder& builder_;
    std::vector<Target> targets_;
};

}  // namespace

void lower_assignment(const syntax::Assignment& assignment, Line line, ExpressionLowering& expressions,
                      Builder& builder) {
    const Register mark = builder.top();
    AssignmentLowering(assignment, line, expressions, builder).lower();
    builder.set_top(mark);
}

}  // namespace luapp::ir
