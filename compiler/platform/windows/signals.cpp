#include "platform/signals.hpp"

#include <windows.h>

#include <atomic>

namespace luapp {
namespace {

unsigned depth = 0;
std::atomic<bool> is_pending = false;

BOOL WINAPI note_interruption(DWORD /*event*/) {
    is_pending = true;
    return TRUE;
}

}  // namespace

DeferredSignals::DeferredSignals() {
    if (depth++ == 0) SetConsoleCtrlHandler(note_interruption, TRUE);
}

DeferredSignals::~DeferredSignals() {
    if (--depth != 0) return;
    SetConsoleCtrlHandler(note_interruption, FALSE);
    if (is_pending) ExitProcess(STATUS_CONTROL_C_EXIT);
}

/// Nothing tells of any child's end, so this only waits for a moment.
void DeferredSignals::wait_for_child() const {
    constexpr DWORD milliseconds = 5;
    Sleep(milliseconds);
    if (is_pending) throw Interrupted();
}

}  // namespace luapp
