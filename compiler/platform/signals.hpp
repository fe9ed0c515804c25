// Ending on a signal without leaving files or processes behind.
#pragma once

#include <csignal>
#include <exception>

namespace luapp {

/// Holds back Ctrl-C and its like. One that arrives meanwhile ends the process when the outermost
/// `DeferredSignals` is destroyed, so whatever was made inside its scope is cleaned up first.
class DeferredSignals {
public:
    DeferredSignals();
    ~DeferredSignals();
    DeferredSignals(const DeferredSignals&) = delete;
    DeferredSignals& operator=(const DeferredSignals&) = delete;

    /// Sleeps until a child process may have ended. Throws `Interrupted` on any other signal.
    void wait_for_child() const;

#ifndef _WIN32
    int wait_for_any() const;

private:
    sigset_t deferred_{};
    sigset_t previous_{};
#endif
};

/// Unwinds the stack to where the pending signal is delivered.
class Interrupted : public std::exception {
public:
    const char* what() const noexcept override { return "interrupted"; }
};

}  // namespace luapp
