cmake_minimum_required(VERSION 3.25)
project(luapp
    VERSION 0.1.0
    DESCRIPTION "Ahead-of-time compiler from Lua to C++"
    LANGUAGES CXX)

set(is_native ON)
if(CMAKE_CROSSCOMPILING)
    set(is_native OFF)
endif()

option(LUAPP_BUILD_COMPILER "Build the luapp command, and not only what programs link" ${is_native})
option(LUAPP_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(LUAPP_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(LUAPP_GC_STRESS "Collect garbage at every chance" OFF)
set(LUAPP_SANITIZE "" CACHE STRING "Sanitizers for the runtime and for compiled programs: address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/BuildSettings.cmake)

add_subdirectory(runtime)
add_subdirectory(compiler)

include(cmake/Package.cmake)
if(LUAPP_INSTALL)
    include(cmake/Install.cmake)
endif()

if(LUAPP_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
