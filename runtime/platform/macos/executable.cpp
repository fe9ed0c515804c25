#include "platform/executable.hpp"

#include <mach-o/loader.h>

// The linker makes it the address of the image's header.
extern "C" [[gnu::visibility("hidden")]] void* __dso_handle;

namespace luapp::rt {

std::uintptr_t offset_in_executable(const void* address) {
    return reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(&__dso_handle);
}

/// They are the image's UUID.
void visit_build_marks(FunctionRef<void(std::string_view)> visit) {
    const auto* header = reinterpret_cast<const mach_header_64*>(&__dso_handle);
    const char* at = reinterpret_cast<const char*>(header + 1);
    for (std::uint32_t count = header->ncmds; count > 0; --count) {
        const auto* command = reinterpret_cast<const load_command*>(at);
        if (command->cmd == LC_UUID) visit({at, command->cmdsize});
        at += command->cmdsize;
    }
}

}  // namespace luapp::rt
