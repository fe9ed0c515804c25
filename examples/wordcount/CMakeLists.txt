# A command-line tool of several modules and a data file. On the command line it would be
#     luapp build main.lua --embed data -o wordcount
cmake_minimum_required(VERSION 3.25)
project(wordcount CXX)

if(NOT TARGET luapp::runtime)
    find_package(luapp REQUIRED)
endif()

luapp_add_executable(wordcount main.lua EMBED data)
