// Generic code taking over from specialised code.
#include <luapp/generated.hpp>

#include "core/call.hpp"

namespace luapp::rt {

Results enter_with_room(Entry body, std::size_t frame_size, Caller caller, Function* self, Value* arguments,
                        std::size_t count) {
    State& state = state_of(*self->pool->context);
    if (has_stack(state, frame_size)) return body(caller, self, arguments, count);
    state.frame = caller.frame();
    Results results = no_results;
    with_stack(state, frame_size, [&] { results = body(caller, self, arguments, count); });
    return results;
}

}  // namespace luapp::rt
