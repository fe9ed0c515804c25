// What is assumed at the top of a loop, and checked at its end.
#pragma once

#include "opt/specialise/translator.hpp"

namespace luapp::opt {

class LoopHeader {
public:
    LoopHeader(Attempt& attempt, const Scope& scope, const Loop& loop, LoopHints& hints)
        : attempt_(attempt), builder_(attempt.builder), scope_(scope), loop_(loop), hints_(hints) {}

    /// Takes the path into the loop. False if it does not get there. A poll comes back to a header that
    /// `is_polled`.
    bool enter(bool is_polled);
    /// Takes the path back to the top, and adds to the hints whatever does not hold on it. If the loop polls
    /// and `after_poll` is not null, a poll that is due leads there.
    void go_round(const LoopExtent& extent, LoopHeader* after_poll);
    void go_round_after_strip();
    /// Goes round if this round has made a float of a variable that was an integer.
    void go_round_if_turned_float();

private:
    /// A place that holds a new value each time round.
    struct Variable {
        /// `no_node` for a slot.
        NodeId object;
        std::size_t index;
        NodeId parameter = no_node;
        NodeId first_value = no_node;
        /// What the parameter is taken to have.
        TypeSet types{};
    };

    bool varies(std::size_t slot) const;
    void sharpen_variables();
    void let_escape();
    void find_variables(NodeId node);
    void forget_what_changes(bool is_polled);
    void add_parameter(Variable& variable, NodeId first_value);
    NodeId value_of(const Variable& variable);
    LoopHints::Place place_of(const Variable& variable) const;
    void jump_back();
    void check_values();
    void check_facts();
    void widen(const Variable& variable, NodeId value);
    void poll_if_due(LoopHeader& after_poll);
    void decide_on_peeling();
    void decide_on_polling(Polling needed);
    void decide_on_boldness();
    bool counts_up_to_constant();
    Polling needed_polling(const LoopExtent& extent);

    template <typename Hint>
    void learn(std::set<Hint>& known, const Hint& hint) {
        attempt_.has_learned |= known.insert(hint).second;
    }

    Attempt& attempt_;
    Builder& builder_;
    const Scope& scope_;
    const Loop& loop_;
    LoopHints& hints_;
    std::vector<Variable> variables_;
    /// Virtual on entry, and assumed to stay so.
    std::set<NodeId> objects_;
    Path top_;
    SinceHeaders own_bit_ = 0;
    std::size_t first_node_ = 0;
    std::size_t loops_before_ = 0;
    std::size_t chances_before_ = 0;
};

}  // namespace luapp::opt
