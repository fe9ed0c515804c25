// Pools of constants, and the closures that modules start from.
#include "core/module.hpp"

#include "core/control/error.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

std::size_t count_shapes(const ModuleImage& image) {
    std::size_t count = 0;
    for (const std::uint32_t* next = image.shapes.begin(); next != image.shapes.end(); next += *next + 1)
        ++count;
    return count;
}

void fill_constants(State& state, Pool& pool, const ModuleImage& image) {
    PoolConstant* constant = pool.constants();
    for (const TextRange& range : image.strings) {
        constant++->string = new_pinned_string(state, {image.text + range.offset, range.size});
    }
    std::array<String*, Shape::max_keys> keys;
    for (const std::uint32_t* next = image.shapes.begin(); next != image.shapes.end(); next += *next + 1) {
        for (std::size_t index = 0; index < *next; ++index) keys[index] = pool.string(next[index + 1]);
        constant++->shape = intern_shape(state, {keys.data(), *next});
    }
}

Pool* new_pool(State& state, const ModuleImage& image, String* chunk_name, bool is_stripped) {
    pin(state, chunk_name);
    const std::size_t first_cache = image.strings.size + count_shapes(image);
    const std::size_t size = sizeof(Pool) + (first_cache + image.cache_count) * sizeof(PoolConstant);
    auto* pool =
        static_cast<Pool*>(state.pools.reserve(state.pools.size() + 1) ? std::calloc(1, size) : nullptr);
    if (pool == nullptr) raise_out_of_memory(state);
    state.pools.push_reserved(pool);
    fill_constants(state, *pool, image);
    // Only now, so that a pool that memory did not suffice for is never found.
    *pool = {&state, image.text, chunk_name, &image, nullptr, is_stripped};
    return pool;
}

}  // namespace

Function* new_blank_closure(State& state, Pool* pool, const Prototype& prototype) {
    Function* closure = allocate_closure(state, pool, prototype);
    for (std::size_t index = 0; index < prototype.upvalue_count; ++index) {
        closure->upvalues()[index] = prototype.captures[index].holding == Capture::Holding::in_cell
                                         ? value_of(make_cell(state, nil))
                                         : nil;
    }
    return closure;
}

Pool* pool_for(State& state, const ModuleImage& image, String* chunk_name, bool is_stripped) {
    for (Pool* pool : state.pools) {
        if (pool->image == &image && pool->is_stripped == is_stripped &&
            view(pool->chunk_name) == view(chunk_name))
            return pool;
    }
    return new_pool(state, image, chunk_name, is_stripped);
}

Function* instantiate(State& state, const ModuleImage& image, String* chunk_name, Value environment) {
    Function* main = new_blank_closure(state, pool_for(state, image, chunk_name), *image.prototypes.items[0]);
    set_environment(state, main, environment);
    return main;
}

void set_environment(State& state, Function* chunk, Value environment) {
    if (chunk->upvalue_count > 0) set_upvalue(state, chunk, 0, environment);
}

Value& upvalue_place(Function* function, std::size_t index) {
    Value& upvalue = function->upvalues()[index];
    return upvalue.tag == Tag::cell ? upvalue.cell()->value : upvalue;
}

void set_upvalue(State& state, Function* function, std::size_t index, Value value) {
    const Value upvalue = function->upvalues()[index];
    upvalue_place(function, index) = value;
    write_barrier(state, upvalue.tag == Tag::cell ? upvalue.object() : function, value);
}

}  // namespace luapp::rt
