// Adds nodes to a graph along a path, and leaves out those whose results are known or at hand.
#pragma once

#include <deque>
#include <map>

#include "opt/specialise/path.hpp"
#include "opt/subject.hpp"

namespace luapp::opt {

enum class Odds : std::uint8_t { even, likely, unlikely };

class Builder {
public:
    Builder(GuessPool& pool, ssa::Graph& graph);

    ssa::Position position;

    ssa::Graph& graph() { return graph_; }

    // Literals.

    NodeId literal(const ssa::Literal& literal);
    NodeId constant(ir::Constant constant) { return literal(std::move(constant)); }
    NodeId nil() { return constant(ir::Nil{}); }
    template <std::integral Number>
    NodeId integer(Number number) {
        return constant(static_cast<std::int64_t>(number));
    }
    /// Empty unless the node is a constant of that type.
    template <typename Type>
    std::optional<Type> constant_of(NodeId node) const {
        const auto* constant = graph_.literal_if<ir::Constant>(node);
        const Type* value = constant != nullptr ? std::get_if<Type>(constant) : nullptr;
        return value != nullptr ? std::optional{*value} : std::nullopt;
    }

    // Knowledge.

    const Knowledge& knowledge(NodeId node) const;
    TypeSet types(NodeId node) const { return knowledge(node).types; }
    bool is(NodeId node, TypeSet among) const { return types(node).within(among); }
    /// Never empty, and agrees with what is certain.
    Guess guess(NodeId node);
    /// The types that the value is expected to have.
    TypeSet likely(NodeId node);
    Knowledge& refine(NodeId node);
    void narrow(NodeId node, TypeSet kept);
    Knowledge of(TypeSet types) { return {types, pool_.of(types)}; }
    Knowledge either(const Knowledge& a, const Knowledge& b);

    // Nodes.

    /// Virtual inputs escape. Without `result`, the signature says what is known.
    NodeId emit(Op op, std::vector<NodeId> inputs = {}, std::optional<Knowledge> result = {});
    NodeId has_type(NodeId node, TypeSet among);
    NodeId negation(NodeId condition);
    std::optional<bool> truth_of(NodeId condition) const;
    NodeId recall(const Computation& computation) const;
    /// The tests of that kind which have come out true on the path.
    std::vector<Computation> known_to_hold(Op test) const;
    void remember(const Computation& computation, NodeId result) { path_.available[computation] = result; }
    /// The constant key that a computation on fields is about.
    std::optional<std::string> field_name(const Computation& computation) const {
        return constant_of<std::string>(computation.inputs[1]);
    }

    // Blocks.

    BlockId add_block(bool is_cold);
    NodeId add_parameter(BlockId block, const Knowledge& knowledge);
    /// The path cannot be reached, and what is built on it is dropped.
    bool is_dead() const { return path_.is_dead; }
    /// Takes up a path that was put aside. The current one has ended.
    void go_on(Path other) { path_ = std::move(other); }
    /// Fills in the header of the frame, unless that has been done.
    void link_frame();
    bool is_cold() const { return graph_.at(path_.block).is_cold; }
    /// Goes on where the condition holds, and returns the path where it does not.
    Path split(NodeId condition, Odds odds = Odds::even);
    /// Goes on where the condition holds; `failure` gets the rest.
    void guard(NodeId condition, BlockId failure);
    /// The same for a test of a type, by changing a guard in this block that lets more types of that value
    /// pass and leads to `usual`. False if there is none.
    bool tighten_guard(NodeId condition, BlockId usual, BlockId failure);
    void jump(BlockId target, std::vector<NodeId> arguments = {});
    /// Runs `body` with `other` as the path.
    template <typename Body>
    void along(Path& other, Body body) {
        std::swap(path_, other);
        body();
        std::swap(path_, other);
    }

    // Virtual objects.

    NodeId add_virtual(Virtual object, const Knowledge& knowledge);
    /// Tells the collector of objects that have stayed virtual since then: see `rt::tick`.
    void pay_tick(SinceHeaders since);
    /// Null if the value is not virtual any more, or never was.
    Virtual* virtual_of(NodeId node);
    /// The node that stands for the same value now.
    NodeId resolve(NodeId node) const;
    /// Lets the value escape.
    NodeId real(NodeId node);
    /// Whether `part` is `whole`, or is in it through virtual objects.
    bool contains(NodeId whole, NodeId part);
    const ssa::Shape& shape_at(NodeId literal) const { return *graph_.literal_if<ssa::Shape>(literal); }

private:
    // These arrange control and frames. The translation of an instruction changes the path only through the
    // above.
    friend class Detour;
    friend class Frames;
    friend class LoopHeader;
    friend class Merger;
    friend class Translator;

    NodeId add_node(ssa::Node node, const Knowledge& knowledge);
    NodeId append(Op op, const std::vector<NodeId>& inputs, std::optional<Knowledge> result);
    void apply_effects(Op op, const std::vector<NodeId>& inputs);
    void forget(ssa::memory::Set written, const std::optional<std::string>& name);
    void learn(NodeId condition, bool truth);
    void abandon();
    NodeId make_table(Virtual& table, const Knowledge& knowledge);
    NodeId make_learnt_table(Virtual& table, const Knowledge& knowledge);
    NodeId make_closure(Virtual& closure, const Knowledge& knowledge);

    Path path_;
    GuessPool& pool_;
    ssa::Graph& graph_;
    /// By node.
    std::deque<Knowledge> at_birth_{1};
    std::map<ssa::Literal, NodeId, ssa::LiteralOrder> literals_;
};

/// Whether a store under this key may change an event or a builtin.
bool is_special_key(std::string_view key);

}  // namespace luapp::opt
