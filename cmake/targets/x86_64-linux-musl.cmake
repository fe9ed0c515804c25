# A toolchain file for static programs that run on any x86-64 Linux.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
include("${CMAKE_CURRENT_LIST_DIR}/compilers.cmake")
luapp_choose_compilers(x86_64-linux-musl x86_64-linux-musl-g++)
