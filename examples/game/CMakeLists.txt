# A C++ host whose game logic is Lua, compiled with it. Without GAME_RELOAD, the product holds no interpreter.
cmake_minimum_required(VERSION 3.25)
project(game CXX)

if(NOT TARGET luapp::runtime)
    find_package(luapp REQUIRED)
endif()

option(GAME_RELOAD "Let the running game load scripts that have been edited" OFF)
if(GAME_RELOAD)
    set(reload RELOAD)
endif()
luapp_add_library(game_logic scripts/level.lua scripts/mod.lua NAME logic UNITS 1 ${reload})

add_executable(game main.cpp)
target_link_libraries(game PRIVATE game_logic)
