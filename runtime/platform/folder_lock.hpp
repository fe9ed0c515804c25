// Taking turns with other processes.
#pragma once

#include <cstdint>

namespace luapp::rt {

/// Waits until no other process holds one for the folder. Where that cannot be had, it does nothing.
class FolderLock {
public:
    explicit FolderLock(const char* folder);
    ~FolderLock();
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;

private:
    std::intptr_t handle_;
};

}  // namespace luapp::rt
