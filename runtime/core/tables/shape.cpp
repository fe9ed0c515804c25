// Making each shape once.
#include "core/tables/shape.hpp"

#include <algorithm>

#include "core/control/error.hpp"

namespace luapp::rt {

struct ShapeRecord {
    ShapeRecord* next;
    /// Cut off after its last key.
    Shape shape;
};

namespace {

/// A key that is new to shapes gets a code at which it collides with nothing here.
void assign_field_code(ShapeSet& shapes, const Shape& shape, String* key) {
    std::uint8_t& code = shapes.last_field_code;
    // An odd stride visits every code, and keeps the keys of one constructor from forming a cluster.
    do {
        code += 37;
    } while (code == 0 || shape.positions[code] != 0);
    key->field_code = code;
}

void place_key(Shape& shape, String* key, std::size_t slot) {
    std::uint8_t code = key->field_code;
    while (shape.positions[code] != 0) ++code;
    shape.positions[code] = static_cast<std::uint8_t>(slot + 1);
    shape.keys[slot + 1] = key;
    shape.events |= set_of(key->event);
}

ShapeRecord* new_record(State& state, std::span<String* const> keys) {
    for (String* key : keys) {
        if (key->field_code == 0) pin(state, key);
    }
    const std::size_t unused_keys = Shape::max_keys - std::max(keys.size(), Shape::min_readable_keys);
    const std::size_t size = sizeof(ShapeRecord) - unused_keys * sizeof(void*);
    auto* record = static_cast<ShapeRecord*>(std::calloc(1, size));
    if (record == nullptr) raise_out_of_memory(state);
    Shape& shape = record->shape;
    shape.size = static_cast<std::uint32_t>(keys.size());
    for (std::size_t slot = 0; slot < keys.size(); ++slot) {
        if (keys[slot]->field_code != 0) place_key(shape, keys[slot], slot);
    }
    for (std::size_t slot = 0; slot < keys.size(); ++slot) {
        if (keys[slot]->field_code != 0) continue;
        assign_field_code(state.shapes, shape, keys[slot]);
        place_key(shape, keys[slot], slot);
    }
    return record;
}

}  // namespace

const Shape* intern_shape(State& state, std::span<String* const> keys, const void* maker) {
    std::uint32_t hash = 0;
    for (const String* key : keys) hash = hash * 31 + key->hash;
    ShapeRecord*& bucket = state.shapes.buckets[hash % state.shapes.buckets.size()];
    for (const ShapeRecord* record = bucket; record != nullptr; record = record->next) {
        const Shape& shape = record->shape;
        if (shape.maker == maker && shape.size == keys.size() &&
            std::equal(keys.begin(), keys.end(), shape.keys + 1))
            return &shape;
    }
    ShapeRecord* record = new_record(state, keys);
    record->shape.maker = maker;
    record->next = bucket;
    bucket = record;
    return &record->shape;
}

void release_shapes(ShapeSet& shapes) {
    release_learners(shapes);
    for (ShapeRecord* next : shapes.buckets) {
        while (next != nullptr) {
            ShapeRecord* record = next;
            next = record->next;
            std::free(record);
        }
    }
}

}  // namespace luapp::rt
