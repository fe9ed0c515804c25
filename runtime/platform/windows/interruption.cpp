#include "platform/interruption.hpp"

#include <csignal>

namespace luapp::rt {
namespace {

void (*volatile current_handler)() = nullptr;

void relay(int /*signal*/) { current_handler(); }

}  // namespace

/// The C library calls the handler on a thread of its own, and forgets it first.
void on_next_interruption(void (*handler)()) {
    if (handler != nullptr) current_handler = handler;
    std::signal(SIGINT, handler != nullptr ? relay : SIG_DFL);
}

}  // namespace luapp::rt
