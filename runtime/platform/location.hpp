// Where the process and its executable are.
#pragma once

#include "platform/normal_path.hpp"

namespace luapp::rt {

// Each is absolute, or empty if the system does not tell.
NormalPath current_folder();
/// With links followed.
NormalPath folder_of_executable();

}  // namespace luapp::rt
