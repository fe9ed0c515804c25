# A toolchain file for macOS on Apple silicon.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
include("${CMAKE_CURRENT_LIST_DIR}/compilers.cmake")
luapp_choose_compilers(aarch64-macos)
