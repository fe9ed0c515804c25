#include "lib/debugger.hpp"

#include <cstdio>

#include "core/control/activation.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/tostring.hpp"
#include "lib/traceback.hpp"
#include "lib/variables.hpp"

namespace luapp::rt {
namespace {

/// Runs no Lua code.
void print_value(State& state, Value value) {
    constexpr int most_characters = 200;
    if (value.is_string()) {
        std::fprintf(stderr, "\"%.*s\"", most_characters, value.string()->data());
    } else if (value.is_number()) {
        std::fputs(number_to_string(state, value)->data(), stderr);
    } else if (value.is_nil() || value.is_boolean()) {
        std::fputs(value.is_nil() ? "nil" : value.is_truthy() ? "true" : "false", stderr);
    } else {
        std::fprintf(stderr, "%s: %p", type_name(state, value), address_of(value));
    }
}

/// Levels count the functions that are written in Lua.
void print_locals(State& state, int level) {
    auto activation = Activation::innermost(state.frame);
    while (activation && (activation->function()->is_native || level-- > 0))
        activation = activation->caller();
    if (!activation || !has_debug_info(activation->function())) {
        std::fputs(
            activation ? "That function was not built with --debug.\n" : "No such Lua function is running.\n",
            stderr);
        return;
    }
    for (Integer number = 1; const std::optional<Variable> local = find_local(state, *activation, number);
         ++number) {
        if (local->name[0] == '(') continue;
        std::fprintf(stderr, "%s = ", local->name);
        print_value(state, local->value());
        std::fputc('\n', stderr);
    }
}

}  // namespace

extern "C" void luapp_show_stack(State* state, Frame* frame, const Site* site, int level) {
    Frame* const current = state->frame;
    const Site* const own_site = frame != nullptr ? frame->site : nullptr;
    if (frame != nullptr) arrive(*frame, *site);
    if (level < 0) {
        std::fprintf(stderr, "%s\n", traceback(*state, state->thread, nullptr, 0)->data());
    } else {
        print_locals(*state, level);
    }
    if (frame != nullptr) frame->site = own_site;
    state->frame = current;
}

}  // namespace luapp::rt
