#include "opt/specialise/merge.hpp"

#include <algorithm>
#include <set>

#include "opt/specialise/lists.hpp"

namespace luapp::opt {
namespace {

/// What one place holds on each path.
using Column = std::vector<NodeId>;

bool is_uniform(const Column& column) {
    return std::adjacent_find(column.begin(), column.end(), std::not_equal_to{}) == column.end();
}
bool has_gap(const Column& column) {
    return std::find(column.begin(), column.end(), no_node) != column.end();
}

}  // namespace

class Merger {
public:
    Merger(Builder& builder, GuessPool& pool, std::vector<Path> paths)
        : builder_(builder), pool_(pool), paths_(std::move(paths)) {}

    void run() {
        align_open_results();
        while (let_disputed_escape()) continue;
        const bool is_cold = all([&](const Path& path) { return builder_.graph().at(path.block).is_cold; });
        merged_.block = builder_.add_block(is_cold);
        for (std::size_t slot = 0; slot < paths_[0].slots.size(); ++slot)
            merged_.slots.push_back(join(slot_column(slot)));
        join_open_results();
        join_frames();
        join_facts();
        for (std::size_t i = 0; i < paths_.size(); ++i) {
            std::vector<NodeId> arguments;
            for (const Column& parameter : parameters_) arguments.push_back(parameter[i]);
            builder_.along(paths_[i], [&] { builder_.jump(merged_.block, arguments); });
        }
        builder_.go_on(std::move(merged_));
    }

private:
    template <typename Holds>
    bool all(Holds holds) const {
        return std::all_of(paths_.begin(), paths_.end(), holds);
    }

    template <typename Read>
    Column column(Read read) {
        Column nodes;
        for (Path& path : paths_) {
            const NodeId node = read(path);
            const auto object = path.virtuals.find(node);
            nodes.push_back(
                object != path.virtuals.end() && object->second.real != no_node ? object->second.real : node);
        }
        return nodes;
    }

    Column slot_column(std::size_t slot) {
        return column([&](const Path& path) { return path.slots[slot]; });
    }
    Column open_column(std::size_t index) {
        return column([&](const Path& path) { return path.open_results->fixed[index]; });
    }
    Column part_column(NodeId object, std::size_t part) {
        return column([&](const Path& path) { return path.virtuals.at(object).parts()[part]; });
    }
    std::size_t open_count() const {
        return paths_[0].open_results ? paths_[0].open_results->fixed.size() : 0;
    }
    std::size_t part_count(NodeId object) const { return paths_[0].virtuals.at(object).parts().size(); }
    bool is_virtual(NodeId node) { return builder_.graph().at(node).op == Op::virtual_object; }

    /// Lists of different lengths are packed.
    void align_open_results() {
        if (!paths_[0].open_results) return;
        if (all([&](const Path& path) {
                return path.open_results->tail == ir::Tail::none &&
                       path.open_results->fixed.size() == open_count();
            }))
            return;
        GuessList guess;
        for (Path& path : paths_) {
            builder_.along(path, [&] {
                const Values& values = *builder_.path_.open_results;
                std::vector<Guess> head;
                for (const NodeId value : values.fixed) head.push_back(builder_.guess(value));
                guess =
                    guess.joined(pool_, values.tail == ir::Tail::none ? GuessList{head}
                                                                      : values.tail_guess.after(pool_, head));
                builder_.path_.open_results =
                    Values{.tail = ir::Tail::results, .results = pack(builder_, values)};
            });
        }
        paths_[0].open_results->tail_guess = guess;
    }

    /// An object stays virtual only if it is in the same places on all paths. Returns whether any escaped.
    bool let_disputed_escape() {
        has_escaped_ = false;
        agreed_.clear();
        for (std::size_t slot = 0; slot < paths_[0].slots.size(); ++slot) settle(slot_column(slot));
        for (std::size_t i = 0; i < open_count(); ++i) settle(open_column(i));
        return has_escaped_;
    }

    void settle(const Column& nodes) {
        if (has_gap(nodes)) return;
        const NodeId first = nodes[0];
        if (is_uniform(nodes) && is_virtual(first) && all([&](const Path& path) {
                return path.virtuals.at(first).parts().size() == part_count(first);
            })) {
            if (!agreed_.insert(first).second) return;
            for (std::size_t part = 0; part < part_count(first); ++part) settle(part_column(first, part));
            return;
        }
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            if (!is_virtual(nodes[i])) continue;
            builder_.along(paths_[i], [&] { builder_.real(nodes[i]); });
            has_escaped_ = true;
        }
    }

    NodeId join(const Column& nodes) {
        if (has_gap(nodes)) return no_node;
        if (!is_uniform(nodes)) return parameter_for(nodes);
        const NodeId node = nodes[0];
        if (is_virtual(node) && !merged_.virtuals.contains(node)) {
            Virtual object = paths_[0].virtuals.at(node);
            for (std::size_t part = 0; part < object.parts().size(); ++part)
                object.parts()[part] = join(part_column(node, part));
            merged_.virtuals.emplace(node, std::move(object));
        }
        return node;
    }

    NodeId parameter_for(const Column& nodes) {
        const auto [entry, is_new] = parameter_of_.try_emplace(nodes);
        if (!is_new) return entry->second;
        std::optional<Knowledge> known;
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            builder_.along(paths_[i], [&] {
                Knowledge here = builder_.knowledge(nodes[i]);
                here.guess = builder_.guess(nodes[i]);
                known = known ? builder_.either(*known, here) : here;
            });
        }
        parameters_.push_back(nodes);
        return entry->second = builder_.add_parameter(merged_.block, *known);
    }

    void join_open_results() {
        if (!paths_[0].open_results) return;
        Values values = *paths_[0].open_results;
        for (std::size_t i = 0; i < open_count(); ++i) values.fixed[i] = join(open_column(i));
        if (values.tail == ir::Tail::results) {
            const Column results = column([](const Path& path) { return path.open_results->results; });
            values.results = parameter_for(results);
            builder_.graph().at(values.results).rep = ssa::Rep::results;
        }
        merged_.open_results = std::move(values);
    }

    void join_frames() {
        merged_.is_linked = all([](const Path& path) { return path.is_linked; });
        for (std::size_t slot = 0; slot < paths_[0].stored.size(); ++slot) {
            const Column stored = column(
                [&](const Path& path) { return slot < path.stored.size() ? path.stored[slot] : no_node; });
            const auto parameter = parameter_of_.find(stored);
            merged_.stored.push_back(is_uniform(stored)                 ? stored[0]
                                     : parameter != parameter_of_.end() ? parameter->second
                                                                        : no_node);
        }
    }

    void join_facts() {
        const Path& first = paths_[0];
        for (const auto& [node, knowledge] : first.refined) {
            const NodeId key = node;
            if (!all([&](const Path& path) { return path.refined.contains(key); })) continue;
            Knowledge& joined = merged_.refined[key] = knowledge;
            for (const Path& path : paths_) joined = builder_.either(joined, path.refined.at(key));
        }
        for (const auto& entry : first.available) {
            const auto has_entry = [&](const Path& path) {
                const auto found = path.available.find(entry.first);
                return found != path.available.end() && found->second == entry.second;
            };
            if (all(has_entry)) merged_.available.insert(merged_.available.end(), entry);
        }
        for (const Path& path : paths_) {
            merged_.has_allocated |= path.has_allocated;
            merged_.has_called |= path.has_called;
            merged_.has_lengthened |= path.has_lengthened;
            merged_.owes_tick |= path.owes_tick;
        }
        if (all([&](const Path& path) { return path.checkpoint == first.checkpoint; }))
            merged_.checkpoint = first.checkpoint;
    }

    Builder& builder_;
    GuessPool& pool_;
    std::vector<Path> paths_;
    Path merged_;
    bool has_escaped_ = false;
    std::set<NodeId> agreed_;
    std::vector<Column> parameters_;
    std::map<Column, NodeId> parameter_of_;
};

void merge(Builder& builder, GuessPool& pool, std::vector<Path> paths) {
    if (paths.size() == 1) {
        builder.go_on(std::move(paths.front()));
    } else {
        Merger{builder, pool, std::move(paths)}.run();
    }
}

}  // namespace luapp::opt
