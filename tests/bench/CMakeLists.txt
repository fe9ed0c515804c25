# Compiled here as well, so that warnings and clang-tidy reach it.
add_library(boundary_host OBJECT boundary/host_api.cpp)
target_link_libraries(boundary_host PRIVATE luapp::runtime)
target_compile_options(boundary_host PRIVATE -O0)

find_program(LUAPP_REFERENCE_LUA lua5.4)
find_program(LUAPP_LUAJIT luajit)
find_program(LUAPP_GNU_TIME time)
if(Python3_VERSION VERSION_LESS 3.11 OR NOT LUAPP_REFERENCE_LUA OR NOT LUAPP_LUAJIT OR NOT LUAPP_GNU_TIME)
    message(STATUS "The benchmarks' outputs are not checked: that needs Python 3.11, lua5.4, luajit and time")
    return()
endif()

# Only the outputs count here, so the programs run at a small size.
luapp_add_test(bench/outputs
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/run.py"
        --luapp $<TARGET_FILE:luapp> --size 0.05 --repeats 1 --markdown table.md --svg chart.svg)
