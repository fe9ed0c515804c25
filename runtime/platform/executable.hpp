// What the linker has recorded in the executable or shared object that holds the runtime.
#pragma once

#include <cstdint>
#include <string_view>

#include "support/function_ref.hpp"

namespace luapp::rt {

/// The same in every run, wherever the executable is loaded.
std::uintptr_t offset_in_executable(const void* address);

/// Visits the bytes that tell this build of the executable from any other.
void visit_build_marks(FunctionRef<void(std::string_view)> visit);

}  // namespace luapp::rt
