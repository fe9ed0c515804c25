#include "platform/executable.hpp"

#include <elf.h>

#include <algorithm>
#include <bit>

// The linker defines these.
extern "C" {
[[gnu::visibility("hidden")]] extern const Elf64_Ehdr __ehdr_start;
[[gnu::weak]] extern const luapp::rt::Bundle* const first_linked_bundle[] asm("__start_luapp_bundles");
[[gnu::weak]] extern const luapp::rt::Bundle* const end_of_linked_bundles[] asm("__stop_luapp_bundles");
}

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

std::span<const Bundle* const> linked_bundles() { return {first_linked_bundle, end_of_linked_bundles}; }

}  // namespace luapp::rt
