// An object that has not been made. It is made where it escapes, which may be nowhere.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ssa/graph.hpp"

namespace luapp::opt {

using ssa::no_node;
using ssa::NodeId;

class Virtual {
public:
    enum class Kind : std::uint8_t { table, closure, cell };

    static Virtual table(NodeId shape, std::size_t slot_count, NodeId nil) {
        return {Kind::table, shape, std::vector(1 + slot_count, nil), slot_count};
    }
    static Virtual closure(NodeId function, NodeId relative, std::vector<NodeId> upvalues) {
        upvalues.insert(upvalues.begin(), relative);
        return {Kind::closure, function, std::move(upvalues), 0};
    }
    static Virtual cell(NodeId value) { return {Kind::cell, no_node, {value}, 0}; }

    // Of a table.
    NodeId& metatable() { return parts_.front(); }
    std::span<NodeId> slots() { return parts().subspan(1, slot_count_); }
    std::span<NodeId> elements() { return parts().subspan(1 + slot_count_); }
    void append(std::span<const NodeId> items) { parts_.insert(parts_.end(), items.begin(), items.end()); }

    // Of a closure.
    /// A real closure of the same module.
    NodeId relative() const { return parts_.front(); }
    /// `no_node` for itself.
    std::span<NodeId> upvalues() { return parts().subspan(1); }

    // Of a cell.
    NodeId& value() { return parts_.front(); }

    /// All that it refers to, for what treats the kinds alike.
    std::span<NodeId> parts() { return parts_; }
    std::span<const NodeId> parts() const { return parts_; }

    Kind kind;
    /// The literal of its shape or its function.
    NodeId layout;
    /// Of a table whose real shape is learnt: see `ssa::Layout`.
    struct Learning {
        NodeId site;
        std::size_t fixed;
    };
    std::optional<Learning> learning{};
    /// Names the instruction that makes it, in the same way on every attempt.
    std::size_t origin = 0;
    /// Set once it has escaped.
    NodeId real = no_node;

private:
    Virtual(Kind its_kind, NodeId its_layout, std::vector<NodeId> parts, std::size_t slot_count)
        : kind(its_kind), layout(its_layout), parts_(std::move(parts)), slot_count_(slot_count) {}

    std::vector<NodeId> parts_;
    std::size_t slot_count_;
};

}  // namespace luapp::opt
