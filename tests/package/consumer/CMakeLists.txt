# A project that uses both functions and every keyword. The tests write get_luapp.cmake.
cmake_minimum_required(VERSION 3.25)
project(consumer CXX)
enable_testing()

include(get_luapp.cmake)

add_compile_options(-Wall -Wextra -Werror)

add_library(answer STATIC answer.cpp)
luapp_add_executable(tool tool/main.lua
    INCLUDE_DIRECTORIES scripts MODULES "plugins.*" LINK answer EMBED tool/data LOAD never UNITS 1)
luapp_add_executable(standalone standalone.lua STATIC STD 5.3 ENABLE iterator NO_OPTIMISE UNITS 1)

luapp_add_library(prices scripts/prices.lua LOAD always UNITS 1)
luapp_add_library(taxes OBJECT scripts/taxes.lua LOAD always DEBUG UNITS 1)
luapp_add_library(shop-front SHARED scripts/shop.lua NAME shop LOAD never UNITS 1)
add_executable(host host.cpp)
target_link_libraries(host PRIVATE prices taxes shop-front)
