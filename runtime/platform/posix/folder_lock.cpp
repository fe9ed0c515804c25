#include "platform/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace luapp::rt {

FolderLock::FolderLock(const char* folder) : handle_(open(folder, O_RDONLY | O_CLOEXEC)) {
    flock(static_cast<int>(handle_), LOCK_EX);
}

FolderLock::~FolderLock() { close(static_cast<int>(handle_)); }

}  // namespace luapp::rt
