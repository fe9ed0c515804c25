# A toolchain file for macOS on Intel's processors.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
include("${CMAKE_CURRENT_LIST_DIR}/compilers.cmake")
luapp_choose_compilers(x86_64-macos)
