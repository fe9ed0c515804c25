# A toolchain file for WebAssembly. It finds Emscripten's own.
if(NOT CMAKE_CXX_COMPILER)
    find_program(CMAKE_CXX_COMPILER em++ REQUIRED)
endif()
file(REAL_PATH "${CMAKE_CXX_COMPILER}" luapp_program)
cmake_path(GET luapp_program PARENT_PATH luapp_folder)
find_file(LUAPP_EMSCRIPTEN_TOOLCHAIN cmake/Modules/Platform/Emscripten.cmake
    PATHS "${luapp_folder}" "${luapp_folder}/../share/emscripten" NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH REQUIRED)
include("${LUAPP_EMSCRIPTEN_TOOLCHAIN}")
# Debian's Emscripten needs Debian's modules for Node, which a Node from elsewhere does not look for.
if(IS_DIRECTORY /usr/share/nodejs AND NOT CMAKE_CXX_LINKER_LAUNCHER)
    set(CMAKE_CXX_LINKER_LAUNCHER "${CMAKE_COMMAND}" -E env --modify NODE_PATH=path_list_append:/usr/share/nodejs --)
endif()
