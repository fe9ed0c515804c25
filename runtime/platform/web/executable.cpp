#include "platform/executable.hpp"

#include "platform/web/imports.hpp"

namespace luapp::rt {

std::uintptr_t offset_in_executable(const void* address) { return reinterpret_cast<std::uintptr_t>(address); }

/// Code cannot read itself, so they are a digest that the loader makes of the module.
void visit_build_marks(FunctionRef<void(std::string_view)> visit) {
    static const double digest = luapp_digest_of_module();
    visit({reinterpret_cast<const char*>(&digest), sizeof digest});
}

}  // namespace luapp::rt
