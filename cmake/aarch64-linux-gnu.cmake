# The earlier name of this toolchain file.
include("${CMAKE_CURRENT_LIST_DIR}/targets/aarch64-linux.cmake")
