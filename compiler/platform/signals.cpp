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

void DeferredSignals::wait_for_child() const {
    const int signal = sigwaitinfo(&deferred_, nullptr);
    if (signal < 0 || signal == SIGCHLD) return;
    std::raise(signal);
    throw Interrupted();
}

void set_up_signals() {
    std::signal(SIGCHLD, SIG_DFL);
    // Unlike SIG_IGN, a handler is not passed on to the programs that we start.
    std::signal(SIGXFSZ, [](int) {});
}

}  // namespace luapp
