// Runs one function, inlined or not, abstractly.
//
// An instruction may fork the path. Each fork ends by going to an instruction, where it waits for the others.
#pragma once

#include <functional>
#include <set>

#include "opt/specialise/frames.hpp"
#include "opt/specialise/ranges.hpp"
#include "opt/specialise/specialise.hpp"
#include "tuning.hpp"

namespace luapp::opt {

class LoopHeader;

/// How often a loop asks whether anything wants attention. Each serves wherever those before it would.
enum class Polling : std::uint8_t {
    never,
    /// After each run of many rounds, which costs those rounds nothing.
    by_strips,
    each_round,
};

/// What is known at its start about how long a loop runs.
struct LoopExtent {
    /// By a small number, or by the size of something in memory.
    bool is_bounded = false;
    /// The same, unless the loop lengthens a table.
    bool follows_list = false;
    /// It counts by one.
    bool is_counted = false;
    /// It counts up by one, from a start that is not known to be positive.
    bool may_count_from_zero = false;
    /// Only where every number is a float.
    Range counter{};
};

enum class Choice : std::uint8_t { undecided, yes, no };

/// What earlier attempts have found not to hold all the way round a loop.
struct LoopHints {
    /// A slot, or a part of the virtual objects of one origin.
    struct Place {
        std::optional<std::size_t> origin;
        std::size_t index;

        auto operator<=>(const Place&) const = default;
    };

    std::map<Place, Knowledge> varying;
    std::set<std::size_t> escaping_origins;
    /// Loads whose results change, by operation and field.
    std::set<std::pair<Op, std::optional<std::string>>> stale;
    std::set<std::size_t> overwritten_roots;
    bool calls = false;
    Choice peeling = Choice::undecided;
    /// Of a peeled loop: whether a `BoldVersion` comes first.
    Choice boldness = Choice::undecided;
    Polling polling = Polling::never;
};

struct Hints {
    /// Numbers for an instruction of a scope, and for a function that is inlined there.
    std::map<std::tuple<std::size_t, ir::Pc, std::optional<ObjectId>>, std::size_t> keys;
    /// By key, and by `Attempt::version`.
    std::map<std::pair<std::size_t, unsigned>, LoopHints> loops;
    /// Of the whole function.
    Choice boldness = Choice::undecided;

    std::size_t key(const Scope& scope, ir::Pc pc, std::optional<ObjectId> callee = {}) {
        return keys.try_emplace({scope.key, pc, callee}, keys.size() + 1).first->second;
    }
};

/// A key that is a loop's counter plus or minus something fixed, and a size that it stays within.
struct Bound {
    NodeId counter;
    Op op;
    /// `no_node` if the key is the counter.
    NodeId offset;
    NodeId size;

    bool operator==(const Bound&) const = default;
};

/// One attempt at a graph.
struct Attempt : Subject {
    Effort effort;
    Hints& hints;
    ssa::Graph& graph;
    Builder builder{guesses.pool(), graph};
    Frames frames{builder};
    /// Checkpoints outlive the functions that they are in.
    std::deque<Scope> scopes{};
    std::size_t loop_depth = 0;
    std::size_t loop_count = 0;
    /// How often a bold version could have bet: on a kind of number, and on the form of a list.
    std::size_t number_chances = 0;
    std::size_t list_chances = 0;
    /// Which of these hold.
    static constexpr unsigned in_bold_loop = 1, in_bold_function = 2;
    unsigned version = 0;
    /// Of the loops that are bounded.
    std::set<NodeId> modest_counters{};
    CounterRanges counter_ranges{};
    /// What the rounds of the current strip need not check.
    std::vector<Bound> bounds{};
    /// The hints have changed, so the graph is wrong.
    bool has_learned = false;
    std::vector<Remark> remarks{};

    const tuning::Allowance& allowance() const {
        return effort == Effort::generous ? tuning::generous : tuning::frugal;
    }

    void remark(std::string text) {
        if (!builder.is_dead())
            remarks.push_back({builder.position.module, builder.position.line, std::move(text)});
    }
};

/// Takes the results of a call, once for each path that has some. It must not guard.
using Continuation = std::function<void(const Values&)>;

class Translator {
public:
    /// Without `on_return`, the function is the one that has the frame.
    Translator(Attempt& current, const Scope& running, Continuation on_return)
        : attempt(current), scope(running), builder_(current.builder), on_return_(std::move(on_return)) {}

    void run_function();
    void run_loop(const Loop& loop);
    /// The slots hold the arguments.
    void run_inlined();

    Attempt& attempt;
    const Scope& scope;

    ir::Pc pc() const { return pc_; }
    const ir::Instruction& instruction() const { return scope.function().at(pc_); }
    infer::SiteGuesses guesses() const { return attempt.guesses.at({scope.ref, pc_}); }

    NodeId value(ir::Operand operand);
    NodeId get(ir::Register reg) const;
    void set(ir::Register reg, NodeId node) { builder_.path_.slots[scope.base + ir::index_of(reg)] = node; }
    NodeId closure();
    Values varargs();
    /// The instruction's values from `first` on, with its tail.
    Values list(ir::Register first);

    /// Lets the registers that the instruction has set be what a profile has seen there.
    void sharpen_results();

    // Each of these ends the path.
    void go_to(ir::Pc target);
    void next() { go_to(pc_ + 1); }
    /// With the result of the instruction.
    void finish(NodeId result);
    void deliver(const Values& values, ir::Register first, std::uint16_t wanted);
    /// As a conditional jump whose condition this is.
    void branch(NodeId condition);
    void give(const Values& results);
    /// For a `for_next` that has reached `end_of_strip` but not the limit.
    void start_next_strip();

    /// Of the loop whose `for_next` this is: `no_node` unless it polls by strips.
    NodeId end_of_strip() const;

private:
    struct Strip {
        ir::Pc for_next;
        NodeId end;
        LoopHeader* restart;
    };
    NodeId upvalue(std::size_t index);
    void run_bold_function();
    bool take_arrivals(ir::Pc at);
    void run_range(ir::Pc first, ir::Pc last);

    // loops.cpp
    void run_nested_loop(const Loop& loop);
    void run_rounds(const Loop& loop, LoopHints& hints, LoopExtent extent, LoopHeader* restart,
                    NodeId peeled_counter = no_node);
    void run_with_bold_version(const Loop& loop, LoopHints& hints, LoopHeader& restart,
                               const LoopExtent& extent);
    bool finish_round(const Loop& loop, BoldVersion& bold);
    NodeId run_body(const Loop& loop, const LoopExtent& extent);
    void restart_unless(NodeId condition, LoopHeader& restart);
    void execute(ir::Pc at);

    Builder& builder_;
    Continuation on_return_;
    ir::Pc pc_{};
    std::map<ir::Pc, std::vector<Path>> arrivals_;
    std::optional<Strip> strip_;
};

}  // namespace luapp::opt
