#include "platform/signals.hpp"

#include <initializer_list>

namespace luapp {
namespace {

bool is_ignored(int signal) {
    struct sigaction action {};
    return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

DeferredSignals::DeferredSignals() {
    sigemptyset(&deferred_);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGCHLD}) {
        if (!is_ignored(signal)) sigaddset(&deferred_, signal);
    }
    sigprocmask(SIG_BLOCK, &deferred_, &previous_);
}

DeferredSignals::~DeferredSignals() { sigprocmask(SIG_SETMASK, &previous_, nullptr); }

int DeferredSignals::wait_for_any() const {
    int signal = 0;
    return sigwait(&deferred_, &signal) == 0 ? signal : SIGCHLD;
}

void DeferredSignals::wait_for_child() const {
    const int signal = wait_for_any();
    if (signal == SIGCHLD) return;
    std::raise(signal);
    throw Interrupted();
}

}  // namespace luapp
