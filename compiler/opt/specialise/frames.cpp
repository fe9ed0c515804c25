#include "opt/specialise/frames.hpp"

#include <algorithm>

#include "ir/registers.hpp"
#include "opt/specialise/lists.hpp"

namespace luapp::opt {

using ir::index_of;

void Frames::adopt(std::size_t count, const Registers& assigned) {
    adopted_ = count;
    assigned_ = assigned;
    builder_.path_.is_linked = true;
}

void Frames::move_to(const Scope& scope, ir::Pc pc) {
    scope_ = &scope;
    pc_ = pc;
    builder_.position = {scope.ref.module, scope.function().at(pc).line};
}

void Frames::arrive(const Scope& scope, ir::Pc pc) {
    move_to(scope, pc);
    Path& path = builder_.path_;
    // One in a function that has returned would allow no bets.
    if (bold != nullptr && bold->scope == &scope && path.checkpoint != nullptr &&
        path.checkpoint->scope != &scope)
        path.checkpoint.reset();
    if (path.checkpoint != nullptr || !scope.is_resumable) return;
    auto available = std::exchange(path.available, {});
    path.checkpoint = std::make_shared<Checkpoint>(Checkpoint{&scope, pc, path, {}});
    path.available = std::move(available);
}

std::size_t Frames::push(const ssa::Site& site, std::span<const NodeId> varargs, NodeId callee,
                         std::span<const NodeId> parameters, std::size_t register_count) {
    std::vector<NodeId>& slots = builder_.path_.slots;
    slots.resize(site.live);
    slots.insert(slots.end(), varargs.begin(), varargs.end());
    slots.push_back(callee);
    const std::size_t base = slots.size();
    slots.insert(slots.end(), parameters.begin(), parameters.end());
    slots.resize(base + register_count + 1);
    return base;
}

bool Frames::holds(NodeId value) {
    return std::ranges::any_of(builder_.path_.slots,
                               [&](NodeId slot) { return builder_.contains(slot, value); });
}

// Liveness.

/// Whether a program could tell if the frame let go of the value.
bool Frames::can_be_missed(NodeId node) {
    return builder_.types(node).meets(types::collectable - types::string) &&
           !is_anchored(builder_.resolve(node));
}

void Frames::prune(const Scope& scope, ir::Pc pc, const Registers& live) {
    std::vector<NodeId>& slots = builder_.path_.slots;
    const std::size_t in_scope = scope.function().at(pc).live;
    for (std::size_t reg = 0; scope.base + reg < slots.size(); ++reg) {
        NodeId& node = slots[scope.base + reg];
        if (node == no_node || live[reg]) continue;
        // A gap would also drop what the variable holds on other paths.
        node = reg >= in_scope ? no_node : can_be_missed(node) ? node : builder_.nil();
    }
}

/// What an unreadable value keeps alive: real objects, and virtual ones that the `holders` may yet let
/// escape.
void Frames::find_kept(NodeId node, std::span<const NodeId> holders, std::set<NodeId>& kept) {
    if (node == no_node) return;
    Virtual* object = builder_.virtual_of(node);
    const auto holds_it = [&](NodeId holder) { return builder_.contains(holder, node); };
    if (object != nullptr && std::ranges::none_of(holders, holds_it)) {
        for (const NodeId part : object->parts()) find_kept(part, holders, kept);
    } else if (can_be_missed(node)) {
        kept.insert(builder_.resolve(node));
    }
}

void Frames::forget_dead(const Scope& scope, ir::Pc pc) {
    const Registers& live = scope.flow.live(pc);
    prune(scope, pc, live);
    Path& path = builder_.path_;
    std::vector<NodeId> holders = path.open_results ? path.open_results->fixed : std::vector<NodeId>{};
    std::vector<std::size_t> dead;
    for (std::size_t slot = 0; slot < path.slots.size(); ++slot) {
        if (builder_.virtual_of(path.slots[slot]) == nullptr) continue;
        slot >= scope.base && !live[slot - scope.base] ? dead.push_back(slot)
                                                       : holders.push_back(path.slots[slot]);
    }
    for (const std::size_t slot : dead) {
        std::set<NodeId> kept;
        find_kept(path.slots[slot], holders, kept);
        if (kept.size() <= 1) path.slots[slot] = kept.empty() ? builder_.nil() : *kept.begin();
    }
}

void Frames::keep_survivors() {
    const ir::Instruction& instruction = scope_->function().at(pc_);
    const Flow& flow = scope_->flow;
    if (instruction.op == ir::Opcode::tail_call) {
        std::fill(builder_.path_.slots.begin() + static_cast<std::ptrdiff_t>(scope_->base),
                  builder_.path_.slots.end(), no_node);
    } else if (instruction.op == ir::Opcode::each_next || instruction.op == ir::Opcode::each_prepare) {
        prune(*scope_, pc_, flow.live(pc_));
    } else {
        prune(*scope_, pc_, flow.outlasting(pc_));
    }
}

// Roots.

bool Frames::is_anchored(NodeId node) const {
    const ssa::Node& made = builder_.graph().at(node);
    if (made.op == Op::upvalue) return is_anchored(made.inputs[0].node);
    if (made.op == Op::register_value)
        return is_resident(
            static_cast<std::size_t>(*builder_.constant_of<std::int64_t>(made.inputs[0].node)));
    return effects_of(made.op).is_rooted;
}

void Frames::collect_roots(NodeId node, std::optional<std::size_t> home, std::vector<Root>& roots) {
    if (node == no_node) return;
    node = builder_.resolve(node);
    if (Virtual* object = builder_.virtual_of(node)) {
        for (const NodeId part : object->parts()) collect_roots(part, {}, roots);
    } else if (builder_.types(node).meets(types::collectable) && !is_anchored(node) &&
               std::none_of(roots.begin(), roots.end(),
                            [&](const Root& root) { return root.node == node; })) {
        roots.push_back({node, home});
    }
}

/// A table with a metatable may become weak, and only a real one can then lose its objects.
void Frames::let_observable_escape() {
    for (auto& [node, object] : builder_.path_.virtuals) {
        if (object.kind != Virtual::Kind::table || object.real != no_node ||
            builder_.is(object.metatable(), types::nil) ||
            builder_.graph().at(object.metatable()).op == Op::shared_metatable)
            continue;
        const auto is_clearable = [&](NodeId part) { return can_be_missed(part); };
        if (std::ranges::any_of(object.parts().subspan(1), is_clearable) && holds(node)) builder_.real(node);
    }
}

void Frames::store(std::size_t slot, NodeId node) {
    if (slot >= max_slots) throw Unsuitable("it has too many values at once");
    std::vector<NodeId>& stored = builder_.path_.stored;
    if (slot >= stored.size()) stored.resize(slot + 1);
    node = builder_.real(node);
    if (std::exchange(stored[slot], node) != node)
        builder_.emit(Op::set_register, {builder_.integer(slot), node});
    builder_.graph().frame_size = std::max(builder_.graph().frame_size, slot + 1);
}

void Frames::store_roots(ssa::Site& site, NodeId also_kept) {
    const Path& path = builder_.path_;
    builder_.link_frame();
    std::bitset<max_slots + 1> taken;
    const auto put = [&](std::size_t slot, NodeId node) {
        store(slot, node);
        taken.set(slot);
    };
    for (const Scope* scope = scope_; scope->outer != nullptr; scope = scope->outer)
        put(scope->base - 1, path.slots[scope->base - 1]);
    let_observable_escape();
    // What a loop assigns is a root only where it is stored anew.
    for (site.live = 0; is_resident(site.live);) ++site.live;
    for (std::size_t slot = site.live; slot < adopted_; ++slot) {
        const bool is_in_scope = slot < path.slots.size() && path.slots[slot] != no_node;
        taken[slot] = is_resident(slot) && is_in_scope;
    }
    std::vector<Root> roots;
    for (std::size_t slot = 0; slot < path.slots.size(); ++slot) collect_roots(path.slots[slot], slot, roots);
    collect_roots(also_kept, {}, roots);
    std::erase_if(roots, [&](const Root& root) {
        const auto place = std::find(path.stored.begin(), path.stored.end(), root.node);
        if (place != path.stored.end()) taken.set(static_cast<std::size_t>(place - path.stored.begin()));
        return place != path.stored.end();
    });
    std::size_t spare = path.slots.size();
    for (const Root& root : roots) {
        while (spare < max_slots && taken[spare]) ++spare;
        put(root.home && !taken[*root.home] && !is_resident(*root.home) ? *root.home : spare, root.node);
    }
    for (std::size_t slot = site.live; slot < max_slots; ++slot) {
        if (taken[slot]) site.stored.push_back(static_cast<std::uint8_t>(slot));
    }
}

void Frames::store_roots_ahead() {
    if (!scope_->is_resumable) return;
    std::vector<NodeId> slots = builder_.path_.slots;
    keep_survivors();
    ssa::Site unused = describe_site();
    store_roots(unused, no_node);
    builder_.path_.slots = std::move(slots);
}

// Sites.

ssa::Site Frames::describe_site() const {
    return {.function = scope_->ref,
            .pc = pc_,
            .live = adopted_,
            .base = scope_->base,
            .vararg_count = scope_->vararg_count,
            .inlined_at = scope_->inlined_at};
}

ssa::SiteId Frames::add_site(ssa::Site site) {
    std::vector<ssa::Site>& sites = builder_.graph().sites;
    sites.push_back(std::move(site));
    return static_cast<ssa::SiteId>(sites.size() - 1);
}

NodeId Frames::site(NodeId also_kept) {
    if (!scope_->is_resumable) exit();
    keep_survivors();
    ssa::Site site = describe_site();
    store_roots(site, also_kept);
    site.is_tail_call = scope_->function().at(pc_).op == ir::Opcode::tail_call;
    return builder_.literal(add_site(std::move(site)));
}

NodeId Frames::site_keeping_all() {
    ssa::Site site = describe_site();
    store_roots(site, no_node);
    return builder_.literal(add_site(std::move(site)));
}

NodeId Frames::call_out(Op op, std::vector<NodeId> inputs, std::optional<Knowledge> result,
                        NodeId also_kept) {
    for (NodeId& input : inputs) input = builder_.real(input);
    inputs.insert(inputs.begin(), site(also_kept));
    return builder_.emit(op, std::move(inputs), result);
}

// Exits.

void Frames::guard(NodeId condition) {
    if (!builder_.is_dead() && builder_.truth_of(condition) != true) builder_.guard(condition, exit_block());
}

bool Frames::can_bet() const {
    const Checkpoint* checkpoint = builder_.path_.checkpoint.get();
    return bold != nullptr && checkpoint != nullptr && checkpoint->scope == bold->scope &&
           bold->scope->flow.depth(checkpoint->pc) == bold->depth;
}

void Frames::bet(NodeId condition) {
    if (builder_.is_dead() || builder_.truth_of(condition) == true) return;
    Checkpoint& checkpoint = *builder_.path_.checkpoint;
    if (!checkpoint.setback) {
        Path& path = bold->setbacks[checkpoint.pc].emplace_back(checkpoint.start);
        checkpoint.setback = path.block = builder_.add_block(builder_.is_cold());
        // The frame may have been written since.
        path.stored.clear();
    }
    if (!checkpoint.exit || !builder_.tighten_guard(condition, *checkpoint.exit, *checkpoint.setback))
        builder_.guard(condition, *checkpoint.setback);
}

void Frames::exit() {
    if (!builder_.is_dead()) builder_.jump(exit_block());
}

void Frames::exit_before(const Scope& scope, ir::Pc pc) {
    const Scope* const current = scope_;
    const ir::Pc current_pc = pc_;
    arrive(scope, pc);
    exit();
    if (current != nullptr) move_to(*current, current_pc);
}

BlockId Frames::exit_block() {
    const std::shared_ptr<Checkpoint> checkpoint = builder_.path_.checkpoint;
    if (checkpoint == nullptr) throw std::logic_error("a guard follows a visible effect");
    if (checkpoint->exit) return *checkpoint->exit;
    Path path = checkpoint->start;
    checkpoint->exit = path.block = builder_.add_block(true);
    const Scope& scope = *scope_;
    const ir::Pc pc = pc_;
    move_to(*checkpoint->scope, checkpoint->pc);
    builder_.along(path, [&] { hand_over(); });
    move_to(scope, pc);
    return *checkpoint->exit;
}

void Frames::hand_over() {
    Path& path = builder_.path_;
    if (path.open_results) {
        const std::size_t parking = scope_->base + index_of(parked_register(scope_->function().at(pc_)));
        path.slots[parking] = builder_.emit(Op::parked, {pack(builder_, *path.open_results)});
    }
    ssa::Site site = describe_site();
    site.resume = {pc_};
    site.owes_tick = path.owes_tick != 0;
    std::vector<NodeId> inputs;
    for (std::size_t slot = 0; slot < path.slots.size(); ++slot) {
        const NodeId node = path.slots[slot] != no_node ? path.slots[slot] : builder_.nil();
        if (is_resident(slot) || (slot >= adopted_ && builder_.is(node, types::nil))) continue;
        site.stored.push_back(static_cast<std::uint8_t>(slot));
        inputs.push_back(node);
    }
    inputs.insert(inputs.begin(), builder_.literal(add_site(std::move(site))));
    builder_.link_frame();
    builder_.emit(builder_.graph().loop ? Op::leave_loop : Op::resume_generic, std::move(inputs));
}

// Detours.

void Detour::require(NodeId condition) {
    if (is_firm_) return frames_.guard(condition);
    if (builder_.is_dead() || builder_.truth_of(condition) == true) return;
    if (!slow_) {
        frames_.store_roots_ahead();
        slow_ = builder_.path_;
        slow_->block = builder_.add_block(builder_.is_cold() || builder_.truth_of(condition) != false);
    }
    builder_.guard(condition, slow_->block);
}

bool Detour::take() {
    if (slow_) builder_.go_on(std::move(*slow_));
    return slow_.has_value();
}

}  // namespace luapp::opt
