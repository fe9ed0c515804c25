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
