// What the runtime may see of a specialised frame: roots at calls, and all registers at exits.
//
// A guard that fails goes back to the checkpoint, the first instruction after the last visible effect, and
// generic code starts again from there. So all the guards between two effects share one exit.
#pragma once

#include <set>
#include <stdexcept>

#include "opt/specialise/builder.hpp"

namespace luapp::opt {

/// The code cannot be specialised, for the reason given.
struct Unsuitable : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Register numbers are bytes.
inline constexpr std::size_t max_slots = 255;

/// A running function: the one that has the frame, or an inlined one.
struct Scope {
    ssa::FunctionRef ref;
    const Flow& flow;
    const Scope* outer = nullptr;
    /// Tells it from other inlined copies, in the same way on every attempt.
    std::size_t key = 0;
    std::size_t base = 0;
    std::size_t vararg_count = 0;
    std::optional<ssa::SiteId> inlined_at{};
    /// Only tail calls lie between it and the function that has the frame.
    bool returns_for_frame = true;
    /// Generic code could take over within it. If not, it must have no visible effect.
    bool is_resumable = true;
    std::size_t depth = 0;

    const ir::Function& function() const { return flow.function(); }
    std::size_t end() const { return base + function().register_count + 1; }
    /// Where its varargs, its closure and its registers start.
    std::size_t start() const { return outer != nullptr ? base - 1 - vararg_count : 0; }
};

struct Checkpoint {
    const Scope* scope;
    ir::Pc pc;
    Path start;
    std::optional<BlockId> exit;
    std::optional<BlockId> setback{};
};

/// A version of a loop or of a function that bets on what is merely likelier. A lost bet goes back to the
/// checkpoint, as a guard does, but on to the ordinary version.
struct BoldVersion {
    const Scope* scope;
    /// How many of the scope's loops are around it.
    unsigned depth;
    std::map<ir::Pc, std::vector<Path>> setbacks{};
};

class Frames {
public:
    explicit Frames(Builder& builder) : builder_(builder) {}

    /// The frame is that of generic code: its first `count` registers are valid at the start, and those that
    /// are not `assigned` stay as they are.
    void adopt(std::size_t count, const Registers& assigned);

    /// Makes that instruction the current one.
    void move_to(const Scope& scope, ir::Pc pc);
    /// The same, for a path that is about to run it.
    void arrive(const Scope& scope, ir::Pc pc);
    /// Drops the registers of the scope that are not `live`. A variable keeps its object alive to the end of
    /// its scope, as finalisers and weak tables can show that.
    void prune(const Scope& scope, ir::Pc pc, const Registers& live);
    /// The same between instructions, where a virtual object that nothing can read any more goes too.
    void forget_dead(const Scope& scope, ir::Pc pc);
    /// Makes room for the registers of an inlined function above those of `site`, the call, and returns its
    /// base.
    std::size_t push(const ssa::Site& site, std::span<const NodeId> varargs, NodeId callee,
                     std::span<const NodeId> parameters, std::size_t register_count);
    /// Whether a register holds the value, or a virtual object that contains it.
    bool holds(NodeId value);
    /// Leaves the registers that outlast the current instruction.
    void keep_survivors();

    void guard(NodeId condition);
    void expect(NodeId value, TypeSet types) { guard(builder_.has_type(value, types)); }
    /// Null in ordinary code.
    BoldVersion* bold = nullptr;
    bool can_bet() const;
    void bet(NodeId condition);
    /// Leaves the rest to generic code.
    void exit();
    /// The same, for a path that is on its way to that instruction.
    void exit_before(const Scope& scope, ir::Pc pc);

    /// Emits an operation whose first input is a site at the current instruction.
    NodeId call_out(Op op, std::vector<NodeId> inputs, std::optional<Knowledge> result = {},
                    NodeId also_kept = no_node);
    /// Stores the roots, and returns a literal of the site. Whatever is to escape must have done so.
    NodeId site(NodeId also_kept = no_node);
    /// The same, between instructions: all registers that are there stay.
    NodeId site_keeping_all();
    /// Stores the roots that a site would need, so that the sites on several paths need not.
    void store_roots_ahead();
    ssa::Site describe_site() const;
    ssa::SiteId add_site(ssa::Site site);

private:
    struct Root {
        NodeId node;
        std::optional<std::size_t> home;
    };

    bool can_be_missed(NodeId node);
    void find_kept(NodeId node, std::span<const NodeId> holders, std::set<NodeId>& kept);
    bool is_anchored(NodeId node) const;
    bool is_resident(std::size_t slot) const { return slot < adopted_ && !assigned_[slot]; }
    void collect_roots(NodeId node, std::optional<std::size_t> home, std::vector<Root>& roots);
    void let_observable_escape();
    void store_roots(ssa::Site& site, NodeId also_kept);
    void store(std::size_t slot, NodeId node);
    BlockId exit_block();
    void hand_over();

    Builder& builder_;
    const Scope* scope_ = nullptr;
    ir::Pc pc_{};
    std::size_t adopted_ = 0;
    Registers assigned_;
};

/// Conditions under which an instruction takes its quick way. If one fails, a firm detour exits, and any
/// other goes to a slow way that is built afterwards.
class Detour {
public:
    Detour(Builder& builder, Frames& frames, bool is_firm)
        : builder_(builder), frames_(frames), is_firm_(is_firm) {}

    void require(NodeId condition);
    void expect(NodeId value, TypeSet types) { require(builder_.has_type(value, types)); }
    /// Goes on along the slow way, if there is one.
    bool take();

private:
    Builder& builder_;
    Frames& frames_;
    bool is_firm_;
    std::optional<Path> slow_;
};

}  // namespace luapp::opt
