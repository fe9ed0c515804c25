// Lowers a function's declarations, scopes and control flow.
#include <unordered_map>

#include "ir/assignments.hpp"
#include "ir/hooks.hpp"
#include "ir/lowering.hpp"

namespace luapp::ir {
namespace {

using syntax::Block;
using syntax::For;
using syntax::Variable;

constexpr const char* loop_state_name = "(for state)";

class FunctionLowering {
public:
    FunctionLowering(ChunkLowering& unit, const syntax::Function& source)
        : unit_(unit), source_(source), builder_(unit.chunk.functions[source.id], unit.options.dialect) {}

    void lower() {
        const Scope scope = open_scope();
        declare_parameters();
        const Pc body_start = builder_.here();
        lower_statements(source_.body);
        close_values(scope.open_values, source_.body.last_line);
        open_values_.clear();
        bind_final_labels(source_.body);
        // A function's last line is active even if nothing reaches it.
        if (builder_.is_reached() || unit_.options.debug) return_values({}, source_.body.last_line);
        leave(scope);
        builder_.finish();
        if (unit_.options.debug) insert_hooks(builder_.function(), body_start);
    }

private:
    /// How things stood when a scope began.
    struct Scope {
        Register top;
        std::size_t locals, open_values;
    };
    struct Loop {
        Label exit;
        std::size_t open_values;
    };

    const Dialect& dialect() const { return unit_.options.dialect; }

    // Scopes.

    Scope open_scope() const { return {builder_.top(), locals_.size(), open_values_.size()}; }

    void close_scope(const Scope& scope, Line line) {
        close_values(scope.open_values, line);
        leave(scope);
    }

    void leave(const Scope& scope) {
        for (; locals_.size() > scope.locals; locals_.pop_back()) {
            builder_.function().locals[locals_.back()].to = builder_.here();
        }
        open_values_.resize(scope.open_values);
        builder_.set_top(scope.top);
    }

    /// Closes all but the first `remaining`. Open results in `pending` outlast that.
    void close_values(std::size_t remaining, Line line, ValueList pending = {}) {
        if (!builder_.is_reached()) return;
        for (std::size_t i = open_values_.size(); i-- > remaining;) {
            Instruction close{.op = Opcode::close, .a = operand_of(open_values_[i]), .line = line};
            if (pending.tail == Tail::results) {
                close.tail = Tail::results;
                close.first = pending.first + pending.count;
            }
            builder_.emit(std::move(close));
        }
    }

    void lower_statements(const Block& block) {
        for (const syntax::Statement* statement : block.statements) {
            std::visit([&](const auto& node) { lower(node, statement->line); }, statement->node);
        }
    }

    void lower_block(const Block& block) { finish_block(open_scope(), block); }

    void finish_block(const Scope& scope, const Block& block) {
        lower_statements(block);
        close_scope(scope, block.last_line);
        bind_final_labels(block);
    }

    // Declarations.

    void add_local(std::string name, Register reg, bool in_cell) {
        locals_.push_back(builder_.function().locals.size());
        builder_.function().locals.push_back({std::move(name), reg, builder_.here(), {}, in_cell});
    }

    /// The variables' values are in the registers from `first` on.
    void declare(std::span<Variable* const> variables, Register first, Line line) {
        for (std::size_t i = 0; i < variables.size(); ++i) give_home(*variables[i], first + i, line);
        for (const Variable* variable : variables) {
            add_local(variable->name, unit_.registers[variable->id], unit_.in_cell(*variable));
        }
    }

    void give_home(const Variable& variable, Register value, Line line) {
        // `close` needs the value itself, so then the cell goes elsewhere.
        const bool is_closed = variable.attribute == syntax::Attribute::close;
        const Register home = is_closed && unit_.in_cell(variable) ? builder_.top() : value;
        unit_.registers[variable.id] = home;
        if (!unit_.in_cell(variable)) return;
        builder_.emit_value({.op = Opcode::new_cell, .dst = home, .a = operand_of(value), .line = line},
                            builder_.top());
    }

    void declare_parameters() {
        const Register end = Register{} + source_.parameters.size();
        builder_.set_top(end);
        declare(source_.parameters, Register{}, source_.first_line);
        const Instruction pack{.op = Opcode::pack_varargs, .dst = end, .line = source_.first_line};
        if (source_.vararg_table) {
            builder_.emit_value(pack, end);
            declare({&source_.vararg_table, 1}, end, source_.first_line);
        } else if (source_.arg_table && (source_.arg_table->is_used || unit_.options.debug)) {
            if (source_.uses_varargs) builder_.move(end, builder_.constant(Nil{}), source_.first_line);
            if (!source_.uses_varargs) builder_.emit_value(pack, end);
            declare({&source_.arg_table, 1}, end, source_.first_line);
        } else if (unit_.options.debug && source_.is_vararg && source_.id != 0 &&
                   dialect().has_named_varargs()) {
            // `debug.getlocal` numbers the locals as if the table were there.
            builder_.move(end, builder_.constant(Nil{}), source_.first_line);
            add_local("(vararg table)", end, false);
        }
    }

    void lower(const syntax::LocalDeclaration& declaration, Line line) {
        const std::size_t folded = declaration.variables.back()->is_folded ? 1 : 0;
        const auto variables = std::span(declaration.variables).first(declaration.variables.size() - folded);
        const Register first = builder_.top();
        expressions_.push_exactly(Expressions(declaration.values).first(declaration.values.size() - folded),
                                  variables.size(), line);
        declare(variables, first, line);
        for (std::size_t i = 0; i < variables.size(); ++i) {
            if (variables[i]->attribute != syntax::Attribute::close) continue;
            builder_.emit({.op = Opcode::mark_close,
                           .a = operand_of(first + i),
                           .line = line,
                           .names = {{ValueName::Kind::local, variables[i]->name}}});
            open_values_.push_back(first + i);
        }
    }

    void lower(const syntax::LocalFunction& declaration, Line line) {
        const Register home = builder_.top();
        const bool in_cell = unit_.in_cell(*declaration.variable);
        unit_.registers[declaration.variable->id] = home;
        if (in_cell) {
            builder_.emit_value(
                {.op = Opcode::new_cell, .dst = home, .a = builder_.constant(Nil{}), .line = line}, home);
            expressions_.closure(*declaration.function, home + 1, line);
            builder_.emit(
                {.op = Opcode::set_cell, .a = operand_of(home), .b = operand_of(home + 1), .line = line});
            builder_.set_top(home + 1);
        } else {
            expressions_.closure(*declaration.function, home, line);
        }
        add_local(declaration.variable->name, home, in_cell);
    }

    // Simple statements.

    void lower(const syntax::Assignment& assignment, Line line) {
        lower_assignment(assignment, line, expressions_, builder_);
    }

    void lower(const syntax::CallStatement& statement, Line) {
        expressions_.push_results(*statement.call, 0);
    }

    void lower(const syntax::Do& statement, Line) { lower_block(statement.body); }

    void lower(const syntax::Return& statement, Line line) {
        const Register mark = builder_.top();
        const syntax::Expression* only = statement.values.size() == 1 ? statement.values[0] : nullptr;
        if (only && is_call(*only) && open_values_.empty()) {
            Instruction call = expressions_.prepare_call(*only);
            call.op = Opcode::tail_call;
            builder_.emit(std::move(call));
        } else {
            const bool is_single = only && !has_multiple_values(*only);
            const ValueList values =
                is_single ? ValueList{in_register(*only), 1} : expressions_.push_list(statement.values);
            close_values(0, line, values);
            return_values(values, line);
        }
        builder_.set_top(mark);
    }

    Register in_register(const syntax::Expression& expression) {
        const Operand value = expressions_.operand(expression);
        return register_of(
            value.kind == Operand::Kind::reg ? value : expressions_.copy({value}, expression.line).operand);
    }

    void return_values(ValueList values, Line line) {
        builder_.emit({.op = Opcode::return_values,
                       .tail = values.tail,
                       .first = values.first,
                       .count = values.count,
                       .line = line});
    }

    // Jumps.

    Label label_for(const syntax::Label& label) {
        const auto known = labels_.find(&label);
        return known != labels_.end() ? known->second : labels_[&label] = builder_.new_label();
    }

    void bind_final_labels(const Block& block) {
        for (const syntax::Label* label : block.final_labels) builder_.bind(label_for(*label));
    }

    void lower(const syntax::LabelStatement& statement, Line) {
        builder_.bind_loop_start(label_for(*statement.label));
    }

    void lower(const syntax::Goto& jump, Line line) {
        close_values(jump.label->open_values, line);
        builder_.jump(label_for(*jump.label), line);
    }

    void lower(syntax::Break, Line line) {
        close_values(loops_.back().open_values, line);
        builder_.jump(loops_.back().exit, line);
    }

    void lower(const syntax::If& statement, Line) {
        const Label done = builder_.new_label();
        for (const syntax::If::Clause& clause : statement.clauses) {
            const Label next = builder_.new_label();
            if (clause.condition) expressions_.branch(*clause.condition, false, next);
            lower_block(clause.body);
            if (&clause != &statement.clauses.back() && builder_.is_reached())
                builder_.jump(done, clause.body.last_line);
            builder_.bind(next);
        }
        builder_.bind(done);
    }

    // Loops.

    Label start_here() {
        const Label start = builder_.new_label();
        builder_.bind_loop_start(start);
        return start;
    }

    Label open_loop() {
        expressions_.set_in_loop(true);
        return loops_.emplace_back(Loop{builder_.new_label(), open_values_.size()}).exit;
    }

    void close_loop() {
        builder_.bind(loops_.back().exit);
        loops_.pop_back();
        expressions_.set_in_loop(!loops_.empty());
    }

    void lower(const syntax::While& loop, Line) {
        const Label start = start_here();
        expressions_.branch(*loop.condition, false, open_loop());
        lower_block(loop.body);
        builder_.jump(start, loop.body.last_line);
        close_loop();
    }

    void lower(const syntax::Repeat& loop, Line) {
        const Label start = start_here(), finished = builder_.new_label();
        const Line line = loop.condition->line;
        open_loop();
        const Scope scope = open_scope();
        lower_statements(loop.body);
        expressions_.branch(*loop.condition, true, finished);
        close_values(scope.open_values, line);
        builder_.jump(start, line);
        builder_.bind(finished);
        close_scope(scope, line);
        close_loop();
    }

    void lower(const For& loop, Line line) {
        const Scope scope = open_scope();
        loop.kind == For::Kind::numeric ? numeric_loop(loop) : generic_loop(loop);
        close_scope(scope, line);
    }

    void numeric_loop(const For& loop) {
        const Register first = builder_.top();
        for (const syntax::Expression* value : loop.values) expressions_.push(*value);
        if (loop.values.size() == numeric_for::step) {
            builder_.move(first + numeric_for::step, builder_.constant(std::int64_t{1}),
                          loop.values.back()->line);
        }
        name_loop_state(first, {"(for index)", "(for limit)", "(for step)"});
        builder_.emit_jump({.op = Opcode::for_prepare, .first = first, .line = loop.start_line}, open_loop());
        const Label body = start_here();
        lower_loop_body(loop);
        builder_.emit_jump({.op = Opcode::for_next, .first = first, .line = loop.step_line}, body);
        close_loop();
    }

    void generic_loop(const For& loop) {
        const Register first = builder_.top(), closing = first + generic_for::closing;
        const bool closes = dialect().has_closing_values();
        expressions_.push_exactly(loop.values, closes ? generic_for::cursor : generic_for::closing,
                                  loop.start_line);
        if (!closes) builder_.move(closing, builder_.constant(Nil{}), loop.start_line);
        name_loop_state(first, {"(for generator)", "(for state)", "(for control)"});
        if (closes && unit_.options.debug) add_local(loop_state_name, closing, false);
        builder_.emit({.op = Opcode::each_prepare,
                       .first = first,
                       .line = loop.start_line,
                       .names = {{ValueName::Kind::local, loop_state_name}}});
        builder_.set_top(first + generic_for::variables);
        if (closes) open_values_.push_back(closing);

        const Label start = start_here();
        builder_.emit_jump({.op = Opcode::each_next,
                            .first = first,
                            .results = static_cast<std::uint16_t>(loop.variables.size()),
                            .line = loop.step_line,
                            .names = {{ValueName::Kind::for_iterator, "for iterator"}}},
                           open_loop());
        lower_loop_body(loop);
        builder_.jump(start, loop.step_line);
        close_loop();
    }

    void name_loop_state(Register first, std::vector<const char*> distinct_names) {
        if (!unit_.options.debug) return;
        if (dialect().loop_variable_is_loop_state()) distinct_names.pop_back();
        for (std::size_t i = 0; i < distinct_names.size(); ++i) {
            add_local(dialect().loop_state_has_distinct_names() ? distinct_names[i] : loop_state_name,
                      first + i, false);
        }
    }

    void lower_loop_body(const For& loop) {
        const Scope scope = open_scope();
        builder_.set_top(scope.top + loop.variables.size());
        declare(loop.variables, scope.top, loop.start_line);
        finish_block(scope, loop.body);
    }

    ChunkLowering& unit_;
    const syntax::Function& source_;
    Builder builder_;
    ExpressionLowering expressions_{unit_, source_, builder_};
    /// Those in scope, as positions in `Function::locals`.
    std::vector<std::size_t> locals_;
    /// The registers that are to be closed.
    std::vector<Register> open_values_;
    std::vector<Loop> loops_;
    std::unordered_map<const syntax::Label*, Label> labels_;
};

}  // namespace

void lower_function(ChunkLowering& unit, const syntax::Function& source) {
    FunctionLowering(unit, source).lower();
}

}  // namespace luapp::ir
