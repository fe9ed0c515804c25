# A toolchain file for WebAssembly. It finds Emscripten's own.
if(NOT CMAKE_CXX_COMPILER)
    find_program(CMAKE_CXX_COMPILER em++ REQUIRED)
endif()
file(REAL_PATH "${CMAKE_CXX_COMPILER}" luapp_program)
cmake_path(GET luapp_program PARENT_PATH luapp_folder)
find_file(LUAPP_EMSCRIPTEN_TOOLCHAIN cmake/Modules/Platform/Emscripten.cmake
    PATHS "${luapp_folder}" "${luapp_folder}/../share/emscripten" NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH REQUIRED)
include("${LUAPP_EMSCRIPTEN_TOOLCHAIN}")
