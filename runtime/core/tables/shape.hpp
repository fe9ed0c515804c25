// The shapes of a state. They and their keys live as long as it does.
#pragma once

#include <array>
#include <span>

#include <luapp/context.hpp>

namespace luapp::rt {

struct ShapeRecord;
struct ShapeLearner;
class Marker;

struct ShapeSet {
    std::array<ShapeRecord*, 128> buckets{};
    std::uint8_t last_field_code = 0;
    std::array<ShapeLearner*, 256> learners{};
    /// How many learners the constructors with each hash have.
    std::array<std::uint8_t, 256> kinds_of_sites{};
    std::size_t learner_count = 0;
    /// Those that hold samples.
    ShapeLearner* sampling = nullptr;
};

/// The one shape of these short keys in this order.
const Shape* intern_shape(State& state, std::span<String* const> keys, const void* maker = nullptr);
void release_shapes(ShapeSet& shapes);

void forget_dead_samples(ShapeSet& shapes, const Marker& marker);
void release_learners(ShapeSet& shapes);

}  // namespace luapp::rt
