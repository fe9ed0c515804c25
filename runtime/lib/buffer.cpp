// A buffer's overflow storage comes from `malloc`, so that it can grow in place and be freed as soon as the
// string is made. A userdata owns it, in case an error comes first.
#include "lib/buffer.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/control/error.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"

namespace luapp::rt {
namespace {

char*& memory_of(void* owner_bytes) { return *static_cast<char**>(owner_bytes); }

Value new_owner(State& state) {
    Userdata* owner = new_userdata(state, sizeof(char*), 0, [](void* bytes) { std::free(memory_of(bytes)); });
    memory_of(owner->bytes()) = nullptr;
    return value_of(owner);
}

}  // namespace

void Buffer::append_repeated(char character, std::size_t count) {
    std::memset(reserve(count), character, count);
    commit(count);
}

void Buffer::append_number(Value number) {
    commit(write_number(state_.dialect, number, reserve(max_number_length)));
}

String* Buffer::finish() {
    String* string = new_string(state_, text());
    if (!storage_.is_nil()) discard_storage();
    return string;
}

void Buffer::grow(std::size_t extra) {
    const std::size_t used = size();
    if (extra > max_object_size - used) raise_at_caller(state_, "buffer too large");
    if (used + extra > state_.heap.limit) raise_out_of_memory(state_);
    const std::size_t old_capacity = used + room();
    const std::size_t capacity = std::max(used + extra, 2 * old_capacity);
    if (storage_.is_nil()) storage_ = new_owner(state_);
    char*& memory = memory_of(storage_.userdata()->bytes());
    auto* grown = static_cast<char*>(std::realloc(memory, capacity));
    if (grown == nullptr) raise_out_of_memory(state_);
    if (memory == nullptr) std::memcpy(grown, initial_, used);
    memory = grown;
    begin_ = grown;
    next_ = grown + used;
    end_ = grown + capacity;
    charge_external(state_, (capacity - old_capacity) / 2);
}

void Buffer::discard_storage() {
    char*& memory = memory_of(storage_.userdata()->bytes());
    std::free(memory);
    memory = nullptr;
}

}  // namespace luapp::rt
