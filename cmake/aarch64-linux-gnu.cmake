# Projects may name the toolchain file by this path too.
include("${CMAKE_CURRENT_LIST_DIR}/targets/aarch64-linux.cmake")
