# A C++ host whose game logic is Lua, compiled with it. The product holds no interpreter.
cmake_minimum_required(VERSION 3.25)
project(game CXX)

if(NOT TARGET luapp::runtime)
    find_package(luapp REQUIRED)
endif()

luapp_add_library(game_logic scripts/level.lua NAME logic UNITS 1)

add_executable(game main.cpp)
target_link_libraries(game PRIVATE game_logic)
