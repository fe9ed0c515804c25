// What the parts of the lowering share. Only they include this.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ir/builder.hpp"
#include "ir/data_tables.hpp"
#include "ir/lower.hpp"
#include "ir/registers.hpp"
#include "syntax/ast.hpp"

namespace luapp::ir {

using Line = syntax::Line;
using Expressions = std::span<syntax::Expression* const>;

struct ChunkLowering {
    ChunkLowering(const syntax::Tree& tree, const LoweringOptions& chosen);

    bool in_cell(const syntax::Variable& variable) const {
        return variable.is_captured && (variable.is_assigned || options.hides_upvalues());
    }

    LoweringOptions options;
    Chunk chunk;
    DataTables data_tables{chunk.data_tables};
    /// By the variable's id.
    std::vector<Register> registers;
};

/// Fills in the function of the chunk that has the same id.
void lower_function(ChunkLowering& unit, const syntax::Function& source);

/// A value, or a variable that is yet to be read. Lua reads a local only when the instruction that needs it
/// runs, so `a + f()` sees what `f` assigned to `a`.
struct Source {
    Operand operand{};
    bool in_cell = false;
    ValueName name{};
};

/// The table and the key of an indexing.
struct Access {
    Source table, key;
};

/// Values in consecutive registers, and what follows them.
struct ValueList {
    Register first{};
    std::uint16_t count = 0;
    Tail tail = Tail::none;
};

/// A result goes to `dst`, which is either the top, and then joins the stack, or a local, which is written
/// only when all else is done.
class ExpressionLowering {
public:
    ExpressionLowering(ChunkLowering& unit, const syntax::Function& source, Builder& builder)
        : unit_(unit), source_(source), builder_(builder) {}

    void set_in_loop(bool is_in_loop) { is_in_loop_ = is_in_loop; }

    void evaluate(const syntax::Expression& expression, Register dst);
    Register push(const syntax::Expression& expression);
    /// Takes a temporary only if it must.
    Operand operand(const syntax::Expression& expression);
    Source source(const syntax::Expression& expression);
    Source variable(const syntax::VariableUse& use);
    Operand read(const Source& source, Line line);
    /// Reads the source into a new temporary.
    Source copy(Source source, Line line);
    /// Evaluates all but the last step of a global or of an indexing.
    Access access(const syntax::Expression& place);
    void closure(const syntax::Function& function, Register dst, Line line);

    /// Pushes every value; a final call or `...` becomes the tail.
    ValueList push_list(Expressions expressions);
    void push_exactly(Expressions expressions, std::size_t count, Line line);
    /// Returns the call that ends the expression, with the callee and the arguments in place.
    Instruction prepare_call(const syntax::Expression& call);
    /// Pushes the `results` of a call or of `...`.
    void push_results(const syntax::Expression& expression, std::uint16_t results);

    /// Jumps if the truth of the condition is `sense`.
    void branch(const syntax::Expression& condition, bool sense, Label target);

private:
    /// Where a logical operator leaves its value, and goes on.
    struct Outcome {
        Register dst;
        Label done;
    };

    // In lower_expressions.cpp.
    void lower(const syntax::Literal& literal, Register dst, Line line);
    void lower(syntax::Varargs, Register dst, Line line);
    void lower(const syntax::VariableUse& use, Register dst, Line line);
    void lower(const syntax::Global& global, Register dst, Line line);
    void lower(const syntax::Closure& node, Register dst, Line line);
    void lower(const syntax::Parenthesised& group, Register dst, Line line);
    void lower(const syntax::Unary& unary, Register dst, Line line);
    void lower(const syntax::Chain& chain, Register dst, Line line);
    void lower(const syntax::Suffixed& suffixed, Register dst, Line line);
    void read_into(const Source& source, Register dst, Line line);
    Source operand_source(const syntax::Expression& expression);
    void arithmetic(const syntax::Chain& chain, Register dst);
    void concat(const syntax::Chain& chain, Register dst);
    void varargs(Register dst, std::uint16_t results, Line line);
    Access access(const syntax::Global& global);
    Access access(Source table, const syntax::Expression& key);
    Operand get(const Access& access, Register dst, Register mark, Line line);
    Source prefix(const syntax::Suffixed& suffixed);
    Operand apply(const Source& object, const syntax::Suffix& suffix, Register dst, Register mark);
    Instruction prepare_call(const Source& callee, const syntax::Suffix& call, Register first);

    // In lower_conditions.cpp.
    void branch_on_logical(const syntax::Chain& chain, bool sense, Label target);
    Source compared_so_far(const syntax::Chain& chain);
    void compare(const Source& left, const syntax::Chain::Link& link, bool sense, Label target);
    void comparison_value(const Source& left, const syntax::Chain::Link& link, Register dst, Register mark);
    void logical_value(const syntax::Chain& chain, Register dst);
    void yield_if(const syntax::Expression& expression, bool sense, Outcome outcome);
    void yield(Operand value, Outcome outcome, Line line);

    // In lower_constructors.cpp.
    void lower(const syntax::Table& table, Register dst, Line line);
    void build_from_code(const syntax::Table& table, Line line);
    void build_from_data(const syntax::Table& table);
    void init_field(Operand table, const syntax::Table::Field& field);
    void init_list(Operand table, std::size_t position, ValueList items, Line line);

    ChunkLowering& unit_;
    const syntax::Function& source_;
    Builder& builder_;
    bool is_in_loop_ = false;
};

inline std::uint16_t registers_between(Register first, Register end) {
    return static_cast<std::uint16_t>(index_of(end) - index_of(first));
}

}  // namespace luapp::ir
