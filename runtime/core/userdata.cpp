// Making full userdata.
#include "core/userdata.hpp"

#include <algorithm>

#include <luapp/numbers.hpp>

#include "core/control/error.hpp"

namespace luapp::rt {

Userdata* new_userdata(State& state, std::size_t size, std::uint16_t user_value_count,
                       Userdata::Release release) {
    if (size > max_object_size) raise_out_of_memory(state);
    auto* userdata = allocate_object<Userdata>(
        state, Kind::userdata, sizeof(Userdata) + Userdata::padded(size) + user_value_count * sizeof(Value));
    userdata->user_value_count = user_value_count;
    userdata->metatable = nullptr;
    userdata->size = size;
    userdata->release = release;
    std::fill_n(userdata->user_values().begin(), user_value_count, nil);
    if (release != nullptr) register_release(state, userdata);
    return userdata;
}

}  // namespace luapp::rt
