#include "opt/specialise/builder.hpp"

#include <algorithm>

#include "library/members.hpp"

namespace luapp::opt {
namespace {

namespace memory = ssa::memory;
using ssa::Rep;

TypeSet types_held_by(Rep rep) {
    switch (rep) {
        case Rep::integer: return types::integer;
        case Rep::real: return types::real;
        case Rep::number: return types::number;
        case Rep::boolean: return types::boolean;
        case Rep::string: return types::string;
        case Rep::table: return types::table | types::nil;
        case Rep::function: return types::function;
        case Rep::cell: return types::cell;
        default: return types::any;
    }
}

}  // namespace

bool is_special_key(std::string_view key) {
    return key.starts_with("__") ||
           std::ranges::any_of(library::members(), [&](const library::Member& member) {
               return member.is_watched() && member.key == key;
           });
}

Builder::Builder(GuessPool& pool, ssa::Graph& graph) : pool_(pool), graph_(graph) { add_block(false); }

NodeId Builder::add_node(ssa::Node node, const Knowledge& knowledge) {
    graph_.nodes.push_back(std::move(node));
    at_birth_.push_back(knowledge);
    return static_cast<NodeId>(graph_.nodes.size() - 1);
}

NodeId Builder::literal(const ssa::Literal& literal) {
    const auto [entry, is_new] = literals_.try_emplace(literal);
    if (!is_new) return entry->second;
    const auto* constant = std::get_if<ir::Constant>(&literal);
    const TypeSet type = constant != nullptr ? ir::type_of(*constant) : types::any;
    return entry->second =
               add_node({.rep = constant != nullptr ? ssa::rep_for(type) : Rep::literal, .literal = literal},
                        of(type));
}

// Knowledge.

const Knowledge& Builder::knowledge(NodeId node) const {
    node = resolve(node);
    const auto refined = path_.refined.find(node);
    return refined != path_.refined.end() ? refined->second : at_birth_[ir::index_of(node)];
}

Guess Builder::guess(NodeId node) {
    const Knowledge& known = knowledge(node);
    const Guess possible = pool_.only(known.guess, known.types);
    return !possible.empty() ? possible : pool_.only(pool_.unknown(), known.types);
}

TypeSet Builder::likely(NodeId node) {
    const Guess guessed = guess(node);
    return guessed.is_unknown() ? types(node) : guessed.types();
}

Knowledge& Builder::refine(NodeId node) {
    node = resolve(node);
    return path_.refined.try_emplace(node, at_birth_[ir::index_of(node)]).first->second;
}

void Builder::narrow(NodeId node, TypeSet kept) {
    if (!is(node, kept) && types(node).meets(kept)) refine(node).types = types(node) & kept;
}

Knowledge Builder::either(const Knowledge& a, const Knowledge& b) {
    return {a.types | b.types, pool_.join(pool_.only(a.guess, a.types), pool_.only(b.guess, b.types)),
            a.shape == b.shape ? a.shape : no_node, a.identity == b.identity ? a.identity : std::nullopt};
}

// Nodes.

NodeId Builder::emit(Op op, std::vector<NodeId> inputs, std::optional<Knowledge> result) {
    for (NodeId& input : inputs) input = real(input);
    if (!effects_of(op).is_repeatable) {
        const NodeId node = append(op, inputs, result);
        apply_effects(op, inputs);
        return node;
    }
    Computation computation{op, {}};
    std::copy(inputs.begin(), inputs.end(), computation.inputs.begin());
    const auto [entry, is_new] = path_.available.try_emplace(computation);
    if (is_new) entry->second = append(op, inputs, result);
    return entry->second;
}

NodeId Builder::append(Op op, const std::vector<NodeId>& inputs, std::optional<Knowledge> result) {
    ssa::Node node{.op = op, .position = position};
    for (const NodeId input : inputs) node.inputs.push_back({input, types(input)});
    node.rep = result_rep(node);
    if (!result) result = node.rep == Rep::value ? Knowledge{} : of(types_held_by(node.rep));
    const NodeId id = add_node(std::move(node), *result);
    graph_.at(path_.block).nodes.push_back(id);
    return id;
}

void Builder::apply_effects(Op op, const std::vector<NodeId>& inputs) {
    const ssa::Effects& effects = effects_of(op);
    if (effects.allocates) path_.has_allocated = ~SinceHeaders{0};
    if ((effects.writes & memory::lengths) != 0) path_.has_lengthened = ~SinceHeaders{0};
    if (effects.is_visible) path_.checkpoint.reset();
    if (effects.writes == memory::everything) {
        path_.has_called = ~SinceHeaders{0};
        forget(memory::everything, {});
    } else if ((effects.writes & memory::fields) != 0) {
        const TypeSet key = types(inputs[1]);
        if (key.meets(types::string)) forget(memory::fields, constant_of<std::string>(inputs[1]));
        if (key != types::string) forget(memory::lists, {});
    } else if (effects.writes != memory::nothing) {
        forget(effects.writes, {});
    }
}

void Builder::forget(memory::Set written, const std::optional<std::string>& name) {
    const bool is_special = (written & memory::fields) != 0 && (!name || is_special_key(*name));
    std::erase_if(path_.available, [&](const auto& entry) {
        const Computation& computation = entry.first;
        const memory::Set read = effects_of(computation.op).reads;
        // A chain of `__index` tables depends on events, but not on builtins.
        const bool minds_special = !name || name->starts_with("__") || computation.op == Op::is_in_place;
        if (is_special && minds_special && (read & memory::special_fields) != 0) return true;
        if ((read & written) != memory::fields) return (read & written) != 0;
        return types(computation.inputs[1]).meets(types::string) &&
               (!name || field_name(computation).value_or(*name) == *name);
    });
}

NodeId Builder::recall(const Computation& computation) const {
    const auto found = path_.available.find(computation);
    return found != path_.available.end() ? found->second : no_node;
}

std::vector<Computation> Builder::known_to_hold(Op test) const {
    std::vector<Computation> found;
    for (const auto& [computation, result] : path_.available) {
        if (computation.op == test && truth_of(result) == true) found.push_back(computation);
    }
    return found;
}

NodeId Builder::has_type(NodeId node, TypeSet among) {
    if (is(node, among)) return constant(true);
    return types(node).meets(among) ? emit(Op::has_type, {node, literal(among)}) : constant(false);
}

NodeId Builder::negation(NodeId condition) {
    const std::optional<bool> truth = truth_of(condition);
    return truth ? constant(!*truth) : emit(Op::logical_not, {condition});
}

std::optional<bool> Builder::truth_of(NodeId condition) const {
    if (types(condition) == types::boolean) return std::nullopt;
    return types(condition) == types::true_value;
}

void Builder::learn(NodeId condition, bool truth) {
    narrow(condition, truth ? types::true_value : types::false_value);
    const ssa::Node& test = graph_.at(condition);
    if (test.op == Op::logical_not) return learn(test.inputs[0].node, !truth);
    if (test.op == Op::has_shape && truth) refine(test.inputs[0].node).shape = test.inputs[1].node;
    if (test.op != Op::has_type) return;
    const NodeId subject = test.inputs[0].node;
    const TypeSet among = *graph_.literal_if<TypeSet>(test.inputs[1].node);
    narrow(subject, truth ? among : types::any - among);
}

// Blocks.

BlockId Builder::add_block(bool is_cold) {
    graph_.blocks.push_back({.is_cold = is_cold});
    return static_cast<BlockId>(graph_.blocks.size() - 1);
}

NodeId Builder::add_parameter(BlockId block, const Knowledge& knowledge) {
    const NodeId parameter = add_node({.op = Op::parameter, .rep = ssa::rep_for(knowledge.types)}, knowledge);
    graph_.at(block).parameters.push_back(parameter);
    return parameter;
}

void Builder::link_frame() {
    if (!std::exchange(path_.is_linked, true)) emit(Op::link);
}

void Builder::abandon() {
    path_.is_dead = true;
    path_.block = add_block(true);
}

Path Builder::split(NodeId condition, Odds odds) {
    Path otherwise = path_;
    if (const std::optional<bool> truth = truth_of(condition)) {
        *truth ? along(otherwise, [&] { abandon(); }) : abandon();
        return otherwise;
    }
    const NodeId branch = append(Op::branch, {condition}, {});
    otherwise.block = add_block(is_cold() || odds == Odds::likely);
    path_.block = add_block(is_cold() || odds == Odds::unlikely);
    graph_.at(branch).targets = {path_.block, otherwise.block};
    learn(condition, true);
    along(otherwise, [&] { learn(condition, false); });
    return otherwise;
}

void Builder::guard(NodeId condition, BlockId failure) {
    if (truth_of(condition) == false) return jump(failure);
    const NodeId guard = append(Op::guard, {condition}, {});
    graph_.at(guard).targets[0] = failure;
    if (effects_of(graph_.at(condition).op).is_tentative) path_.checkpoint.reset();
    learn(condition, true);
}

bool Builder::tighten_guard(NodeId condition, BlockId usual, BlockId failure) {
    if (graph_.at(condition).op != Op::has_type || truth_of(condition)) return false;
    const std::vector<ssa::Use>& wanted = graph_.at(condition).inputs;
    const std::vector<NodeId>& nodes = graph_.at(path_.block).nodes;
    const auto is_usual = [&](NodeId id) {
        return graph_.at(id).op == Op::guard && graph_.at(id).targets[0] == usual;
    };
    // The first stays, as it may be the only way there from an earlier block.
    const auto first = std::ranges::find_if(nodes, is_usual);
    for (auto id = first; id != nodes.end(); ++id) {
        if (id == first || !is_usual(*id)) continue;
        ssa::Node& guard = graph_.at(*id);
        ssa::Node& test = graph_.at(guard.inputs[0].node);
        const bool is_wider = test.op == Op::has_type && test.inputs[0].node == wanted[0].node &&
                              graph_.literal_if<TypeSet>(wanted[1].node)
                                  ->within(*graph_.literal_if<TypeSet>(test.inputs[1].node));
        // An older test may serve other paths too.
        if (!is_wider || id[-1] != guard.inputs[0].node) continue;
        test.inputs[1] = wanted[1];
        guard.targets[0] = failure;
        learn(condition, true);
        return true;
    }
    return false;
}

void Builder::jump(BlockId target, std::vector<NodeId> arguments) {
    const NodeId jump = emit(Op::jump, std::move(arguments));
    graph_.at(jump).targets[0] = target;
    abandon();
}

}  // namespace luapp::opt
