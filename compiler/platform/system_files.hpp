// What `files.cpp` needs of each system. Each function sets `errno` when it fails.
#pragma once

#include "platform/files.hpp"

namespace luapp {

/// As `open`, for bytes, and not to be passed on to children.
int open_descriptor(const Path& path, int flags, FileMode mode = FileMode::data);
/// Only its owner can enter it.
bool make_private_folder(const Path& path);
Path folder_for_temporary_files();

}  // namespace luapp
