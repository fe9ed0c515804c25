find_program(LUAPP_REFERENCE_LUA lua5.4 DOC "The interpreter that generated programs are compared with")
if(Python3_VERSION VERSION_LESS 3.11 OR NOT LUAPP_REFERENCE_LUA)
    message(STATUS "The differential tests are left out: they need Python 3.11 and lua5.4")
    return()
endif()

set(memory_megabytes 2048)
if(LUAPP_SANITIZE)
    set(memory_megabytes 0)
endif()

luapp_add_test(differential/batch
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/run.py"
        --luapp $<TARGET_FILE:luapp> --reference "${LUAPP_REFERENCE_LUA}"
        --count 24 --modes evaluated,O0,optimised,misprofiled --shrink 0 --memory ${memory_megabytes})
luapp_add_test(differential/self
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/self_test.py"
    PROPERTIES ENVIRONMENT "LUA_REFERENCE=${LUAPP_REFERENCE_LUA}")

# Two programs about numbers and two about environments, which makes two builds.
foreach(version 5.1 5.2 luajit)
    string(REGEX REPLACE "^5" "lua5" interpreter ${version})
    find_program(LUAPP_REFERENCE_${interpreter} ${interpreter} DOC "The same for --std ${version}")
    if(NOT LUAPP_REFERENCE_${interpreter})
        message(STATUS "The differential test of --std ${version} is left out: it needs ${interpreter}")
        continue()
    endif()
    luapp_add_test(differential/${version}
        COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/run.py"
            --luapp $<TARGET_FILE:luapp> --std ${version} --reference "${LUAPP_REFERENCE_${interpreter}}"
            --seed 18 --count 4 --modes optimised --shrink 0 --memory ${memory_megabytes}
        PROPERTIES ENVIRONMENT CXXFLAGS=-Og)
endforeach()
