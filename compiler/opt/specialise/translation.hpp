// What the translations of several instructions have in common.
#pragma once

#include "opt/specialise/translator.hpp"

namespace luapp::opt {

/// Of the instruction that `code` is at.
struct Translation {
    explicit Translation(Translator& translator) : code(translator) {}

    Translator& code;
    Attempt& attempt = code.attempt;
    Builder& builder = attempt.builder;
    Frames& frames = attempt.frames;
    GuessPool& pool = attempt.guesses.pool();
    const infer::SiteGuesses guesses = code.guesses();
    const ir::Instruction& instruction = code.instruction();

    const infer::Origin& origin(ObjectId object) const { return attempt.guesses.origin(object); }
    const Dialect& dialect() const { return attempt.program.dialect; }
    /// Whether the value is expected to have one of these types, unless that is an error for being nil or
    /// false.
    bool seems(NodeId value, TypeSet among) const {
        return (builder.likely(value) - types::falsy).is_only(among);
    }
    /// The same, or nothing is known about the value and it may have one.
    bool may_seem(NodeId value, TypeSet among) const {
        const Guess guess = builder.guess(value);
        return builder.likely(value).meets(among) && (guess.types() - types::falsy).within(among);
    }
    /// Guards that the value is the kind of number that it seems to be.
    void expect_number(Detour& detour, NodeId value) const;
    /// For a value that seems to be a number of either kind.
    void bet_on_kind(NodeId number, TypeSet kind) const;
    /// Guards that a key is the number that it seems to be, and returns the best thing to index with.
    NodeId as_key(NodeId key) const;
    /// Guards that the value is a number that the library takes as an integer, and returns that.
    NodeId as_integer(Detour& detour, NodeId value) const;
    Detour firmly() const { return {builder, frames, true}; }
    NodeId metatable_of(NodeId table) const;
    /// Raw. `table` is known to be one.
    NodeId own_field(NodeId table, const std::string& name, bool is_likely_absent = false) const;
    NodeId lacks_event(NodeId table, rt::Event event) const;
    /// Goes with a store of `value` into `holder`.
    void barrier(NodeId holder, NodeId value) const;
};

}  // namespace luapp::opt
