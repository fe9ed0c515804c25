// Shapes that the running program corrects.
//
// A learner serves one constructor and one class. Now and then it keeps a few of its tables in sight, lets
// the program fill them, and gives later ones the keys that were common. A wrong shape costs only time and
// memory.
#include <algorithm>
#include <cstdlib>
#include <utility>

#include "core/memory/marker.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t sample_size = 12;
/// A slot is worth its memory in every table if this many of the sample use it.
constexpr std::size_t least_uses = 3;
/// How many more tables are made before the sample is taken to be filled in.
constexpr std::uint32_t filling_time = 4;
constexpr std::uint32_t first_interval = 256;
constexpr std::uint32_t longest_interval = 1 << 16;
constexpr std::size_t most_learnt_keys = 48;
/// Shapes live as long as their state.
constexpr std::uint8_t most_revisions = 8;
constexpr std::size_t most_learners = 4096;

}  // namespace

struct ShapeLearner {
    const Shape* shape;
    /// How many tables are made before it has something to do.
    std::uint32_t countdown;
    std::uint32_t interval;
    const LearningSite* site;
    /// Only compared, so it need not be alive.
    const void* kind;
    ShapeLearner* next;
    ShapeLearner* next_sampling;
    bool is_sampling;
    std::uint8_t revisions;
    std::uint8_t sample_count;
    std::array<Table*, sample_size> samples;
};

namespace {

/// Counts the tables that have each key, in the order in which the keys were met.
class Census {
public:
    void add(Table* table) {
        for (std::size_t slot = 0; slot < table->shape->size; ++slot) {
            if (!table->slots()[slot].is_nil()) add(table->shape->keys[slot + 1]);
        }
        // A larger one is a dictionary.
        if (table->hash == nullptr || table->hash->used > most_learnt_keys) return;
        for (const HashPart::Entry& entry : used_entries(*table->hash)) {
            if (!entry.value.is_nil() && entry.key().is_string() && entry.key().string()->is_short())
                add(entry.key().string());
        }
    }

    template <typename Visit>
    void for_each_common(Visit visit) const {
        for (std::size_t index = 0; index < size_; ++index) {
            if (uses_[index] >= least_uses) visit(keys_[index]);
        }
    }

private:
    void add(String* key) {
        const auto index =
            static_cast<std::size_t>(std::find(keys_.begin(), keys_.begin() + size_, key) - keys_.begin());
        if (index == keys_.size()) return;
        if (index == size_) keys_[size_++] = key;
        ++uses_[index];
    }

    std::array<String*, 2 * most_learnt_keys> keys_;
    std::array<std::uint8_t, 2 * most_learnt_keys> uses_{};
    std::size_t size_ = 0;
};

void revise(State& state, ShapeLearner& learner, std::size_t fixed) {
    Census census;
    for (Table* sample : learner.samples) census.add(sample);
    learner.sample_count = 0;
    learner.countdown = learner.interval;
    learner.interval = std::min(4 * learner.interval, longest_interval);

    std::array<String*, Shape::max_keys> keys;
    String* const* const old = learner.shape->keys + 1;
    auto* end = std::copy_n(old, fixed, keys.begin());
    census.for_each_common([&](String* key) {
        const bool has_room = end != keys.end() && end < keys.begin() + fixed + most_learnt_keys;
        if (has_room && std::find(keys.begin(), end, key) == end) *end++ = key;
    });
    // One slot that has fallen out of use is not worth another shape.
    const auto count = static_cast<std::size_t>(end - keys.begin());
    const auto is_known = [&](const String* key) {
        return std::find(old, old + learner.shape->size, key) != old + learner.shape->size;
    };
    if (std::all_of(keys.begin(), end, is_known) && count + 1 >= learner.shape->size) return;
    if (++learner.revisions == most_revisions) learner.countdown = UINT32_MAX;
    if (learner.revisions <= most_revisions) learner.shape = intern_shape(state, {keys.data(), count});
}

[[gnu::noinline]] Table* observe(State& state, ShapeLearner& learner, Table* made, std::size_t fixed) {
    if (learner.sample_count == sample_size) {
        revise(state, learner, fixed);
        return made;
    }
    learner.samples[learner.sample_count++] = made;
    learner.countdown = learner.sample_count == sample_size ? filling_time : 1;
    if (!learner.is_sampling) learner.next_sampling = std::exchange(state.shapes.sampling, &learner);
    learner.is_sampling = true;
    return made;
}

/// Objects of one class may each have a metatable of their own.
const void* kind_of(const State& state, Table* metatable) {
    const Value index = handler_in(state, metatable, Event::index);
    return index.is_object() ? static_cast<const void*>(index.object()) : nullptr;
}

/// Null when there is no room for another.
ShapeLearner* learner_for(State& state, const LearningSite& site, const void* kind, const Shape* first) {
    ShapeSet& shapes = state.shapes;
    const std::uint64_t hash =
        mix(reinterpret_cast<std::uintptr_t>(&site), reinterpret_cast<std::uintptr_t>(kind));
    ShapeLearner*& bucket = shapes.learners[hash % shapes.learners.size()];
    for (ShapeLearner* learner = bucket; learner != nullptr; learner = learner->next) {
        if (learner->site == &site && learner->kind == kind) return learner;
    }
    // Where each object has a class of its own, as a scope has its parent, the later ones share a learner.
    std::uint8_t& kinds =
        shapes.kinds_of_sites[mix(reinterpret_cast<std::uintptr_t>(&site), 0) % shapes.kinds_of_sites.size()];
    if (kind != nullptr && kinds == UINT8_MAX) return learner_for(state, site, nullptr, first);
    if (kind != nullptr) ++kinds;
    auto* learner = static_cast<ShapeLearner*>(
        shapes.learner_count < most_learners ? std::malloc(sizeof(ShapeLearner)) : nullptr);
    if (learner == nullptr) return nullptr;
    ++shapes.learner_count;
    *learner = {first, 1, first_interval, &site, kind, bucket, nullptr, false, 0, 0, {}};
    return bucket = learner;
}

}  // namespace

Table* make_learnt_table(Context& context, const Shape* first, Integer fixed, Table* metatable,
                         LearningSite& site) {
    State& state = state_of(context);
    if (LUAPP_UNLIKELY(site.metatable != metatable || site.learner == nullptr)) {
        site = {metatable, learner_for(state, site, kind_of(state, metatable), first)};
        if (site.learner == nullptr) return make_empty(state, first, metatable);
    }
    ShapeLearner& learner = *site.learner;
    Table* made = make_empty(state, learner.shape, metatable);
    return LUAPP_LIKELY(--learner.countdown != 0)
               ? made
               : observe(state, learner, made, static_cast<std::size_t>(fixed));
}

void forget_dead_samples(ShapeSet& shapes, const Marker& marker) {
    for (ShapeLearner** link = &shapes.sampling; *link != nullptr;) {
        ShapeLearner& learner = **link;
        auto* const first = learner.samples.begin();
        const auto is_dead = [&](const Table* sample) { return !marker.is_marked(sample); };
        learner.sample_count =
            static_cast<std::uint8_t>(std::remove_if(first, first + learner.sample_count, is_dead) - first);
        learner.is_sampling = learner.sample_count != 0;
        learner.is_sampling ? static_cast<void>(link = &learner.next_sampling)
                            : static_cast<void>(*link = learner.next_sampling);
    }
}

void release_learners(ShapeSet& shapes) {
    for (ShapeLearner* next : shapes.learners) {
        while (next != nullptr) std::free(std::exchange(next, next->next));
    }
}

}  // namespace luapp::rt
