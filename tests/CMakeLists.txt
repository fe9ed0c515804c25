# Every test has one label: `ctest -L lua` runs the Lua programs optimised, `-L stress` under the collector's
# stress mode, and so on.

find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

if(NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(unit)
    add_subdirectory(capi/api)
endif()

# Tests leave the user's cache alone, and find no modules through the user's environment.
set(test_environment
    "XDG_CACHE_HOME=set:${CMAKE_CURRENT_BINARY_DIR}/cache"
    "CXX=set:${CMAKE_CXX_COMPILER}"
    LUAPP_FAULTS=set:fatal
    PYTHONDONTWRITEBYTECODE=set:1
    LUA_PATH=unset: LUA_CPATH=unset:)
foreach(minor 2 3 4 5)
    list(APPEND test_environment LUA_PATH_5_${minor}=unset: LUA_CPATH_5_${minor}=unset:)
endforeach()

# luapp_add_test(LABEL/NAME COMMAND ... [PROPERTIES ...]). A command that exits with 77 is skipped.
function(luapp_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "COMMAND;PROPERTIES")
    string(REGEX REPLACE "/.*" "" label "${name}")
    add_test(NAME "${name}" COMMAND ${arg_COMMAND})
    set_tests_properties("${name}" PROPERTIES
        LABELS ${label} TIMEOUT 900 SKIP_RETURN_CODE 77 ENVIRONMENT_MODIFICATION "${test_environment}"
        ${arg_PROPERTIES})
endfunction()

# luapp_add_output_test(LABEL/NAME EXPECTED_FILE COMMAND...): the command must succeed, and print just that.
function(luapp_add_output_test name expected)
    cmake_path(ABSOLUTE_PATH expected)
    luapp_add_test(${name} COMMAND bash -o pipefail -c [["$@" | diff -u "$0" -]] "${expected}" ${ARGN})
endfunction()

# luapp_add_python_test(LABEL/NAME FILE [CHANGE_OF_ENVIRONMENT...]). Such tests share cli/project.py.
function(luapp_add_python_test name file)
    list(APPEND test_environment
        "LUAPP=set:$<TARGET_FILE:luapp>"
        "PYTHONPATH=set:${PROJECT_SOURCE_DIR}/tests/cli"
        "CMAKE_COMMAND=set:${CMAKE_COMMAND}"
        ${ARGN})
    luapp_add_test(${name} COMMAND Python3::Interpreter "${file}" -v PROPERTIES COST 100)
endfunction()

# Each test_NAME.py of the current folder, as LABEL/NAME.
function(luapp_add_python_tests label)
    file(GLOB files CONFIGURE_DEPENDS test_*.py)
    foreach(file IN LISTS files)
        string(REGEX REPLACE ".*/test_(.*)\\.py" "\\1" name "${file}")
        luapp_add_python_test(${label}/${name} "${file}")
    endforeach()
endfunction()

# By its path: CMake would run the target Python3::Interpreter under an emulator.
set(run_case "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/lua/run_case.py" --luapp $<TARGET_FILE:luapp::luapp>)
file(GLOB lua_programs CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/lua" lua/*/*.out lua/*/*/main.out)
list(TRANSFORM lua_programs REPLACE "\\.out$" "")

if(LUAPP_BUILD_COMPILER)
    include(Variants.cmake)
    foreach(folder IN ITEMS goldens cli package differential fuzz bench capi host limits layout targets)
        add_subdirectory(${folder})
    endforeach()
    add_subdirectory(../examples examples)
endif()
if(LUAPP_BUILD_COMPILER OR LUAPP_EXECUTABLE)
    add_subdirectory(lua)
endif()
