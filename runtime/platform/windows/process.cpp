#include "platform/process.hpp"

#include <windows.h>

#include <cstdlib>

#include "platform/windows/utf8_manifest.hpp"

namespace luapp::rt {

/// The console outlives the process, so it gets its code page back.
void prepare_process() {
    static const UINT before = GetConsoleOutputCP();
    if (before != 0 && SetConsoleOutputCP(CP_UTF8) != 0) std::atexit([] { SetConsoleOutputCP(before); });
}

}  // namespace luapp::rt
