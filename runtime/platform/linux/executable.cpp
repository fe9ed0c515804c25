#include "platform/executable.hpp"

#include <elf.h>

#include <algorithm>
#include <bit>
#include <span>

// The linker defines it.
extern "C" [[gnu::visibility("hidden")]] const Elf64_Ehdr __ehdr_start;

namespace luapp::rt {

std::uintptr_t offset_in_executable(const void* address) {
    return reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(&__ehdr_start);
}

/// They are the notes, which hold the build ID.
void visit_build_marks(FunctionRef<void(std::string_view)> visit) {
    const auto start = reinterpret_cast<std::uintptr_t>(&__ehdr_start);
    const std::span segments{std::bit_cast<const Elf64_Phdr*>(start + __ehdr_start.e_phoff),
                             __ehdr_start.e_phnum};
    const auto first_loaded =
        std::find_if(segments.begin(), segments.end(), [](const auto& s) { return s.p_type == PT_LOAD; });
    for (const Elf64_Phdr& segment : segments) {
        if (segment.p_type != PT_NOTE) continue;
        visit(
            {std::bit_cast<const char*>(start + segment.p_vaddr - first_loaded->p_vaddr), segment.p_filesz});
    }
}

}  // namespace luapp::rt
