// The shapes of a state. They and their keys live as long as it does.
#pragma once

#include <array>
#include <span>

#include <luapp/context.hpp>

namespace luapp::rt {

struct ShapeRecord;

struct ShapeSet {
    std::array<ShapeRecord*, 128> buckets{};
    std::uint8_t last_field_code = 0;
};

/// The one shape of these short keys in this order.
const Shape* intern_shape(State& state, std::span<String* const> keys);
void release_shapes(ShapeSet& shapes);

}  // namespace luapp::rt
