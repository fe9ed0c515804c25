// The translation of each kind of instruction. Each ends the path.
#pragma once

#include "opt/specialise/translation.hpp"

namespace luapp::opt {

// operators.cpp
void translate_arithmetic(Translator& code);
void translate_length(Translator& code);
void translate_concat(Translator& code);
void translate_equality(Translator& code);
void translate_order(Translator& code);

// hidden_integers.cpp
/// The operands are known to be numbers.
NodeId compute_as_floats(const Translation& here, Op op, std::vector<NodeId> operands);

// objects.cpp
void translate_new_cell(Translator& code);
void translate_get_cell(Translator& code);
void translate_set_cell(Translator& code);
void translate_closure(Translator& code);
void translate_new_table(Translator& code);
void translate_data_table(Translator& code);
void translate_init_list(Translator& code);

// reads.cpp
void translate_read(Translator& code);
/// `table[key]` for a table and an integer, as `ipairs` reads it: with `__index` tables followed, unless the
/// dialect's is raw.
NodeId read_element(const Translation& here, NodeId table, NodeId key);

// writes.cpp
void translate_write(Translator& code);

// for_loops.cpp
void translate_for_prepare(Translator& code);
void translate_for_next(Translator& code);
void translate_each_prepare(Translator& code);
void translate_each_next(Translator& code);
void translate_mark_close(Translator& code);
void translate_close(Translator& code);

// calls.cpp
struct Call {
    NodeId callee;
    Values arguments;
    /// Where generic code would put the results, and go on. Without `resume`, it cannot take over in the
    /// callee.
    ir::Register destination{};
    std::uint16_t wanted = 1;
    std::optional<ssa::ResumePoint> resume{};
    GuessList results{};
    Continuation then{};
};

void translate_call(Translator& code);
void make_call(Translator& code, const Call& call);
/// Calls a metamethod, whose result is that of the instruction.
void call_for_result(Translator& code, NodeId handler, std::vector<NodeId> arguments);

// inlining.cpp
bool should_inline(const Translation& here, const Call& call, ObjectId callee);
void inline_call(const Translation& here, const Call& call, ObjectId callee);

// intrinsics.cpp

/// Returns false, and leaves the path open, if the arguments do not suit.
bool expand_intrinsic(const Translation& here, const Call& call, rt::Builtin builtin);
NodeId builtin_value(const Translation& here, rt::Builtin builtin);

// words.cpp

/// `no_node`, with the path as it was, if the arguments do not suit. There is at least one.
NodeId expand_word_function(const Translation& here, rt::Builtin builtin, std::span<const NodeId> arguments);

}  // namespace luapp::opt
