#include "platform/interruption.hpp"

#include <csignal>

namespace luapp::rt {
namespace {

void (*volatile current_handler)() = nullptr;

}  // namespace

void on_next_interruption(void (*handler)()) {
    if (handler != nullptr) current_handler = handler;
    struct sigaction action {};
    action.sa_handler = handler != nullptr ? [](int) { current_handler(); } : SIG_DFL;
    action.sa_flags = static_cast<int>(SA_RESETHAND);
    sigaction(SIGINT, &action, nullptr);
}

}  // namespace luapp::rt
