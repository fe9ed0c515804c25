#include "platform/folder_lock.hpp"

#include <windows.h>

namespace luapp::rt {

/// A folder cannot be locked, so one mutex stands for them all.
FolderLock::FolderLock(const char* /*folder*/)
    : handle_(reinterpret_cast<std::intptr_t>(CreateMutexA(nullptr, FALSE, "luapp-folders"))) {
    if (handle_ != 0) WaitForSingleObject(__builtin_bit_cast(HANDLE, handle_), INFINITE);
}

FolderLock::~FolderLock() {
    if (handle_ == 0) return;
    ReleaseMutex(__builtin_bit_cast(HANDLE, handle_));
    CloseHandle(__builtin_bit_cast(HANDLE, handle_));
}

}  // namespace luapp::rt
