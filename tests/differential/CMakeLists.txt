find_package(Python3 3.11 COMPONENTS Interpreter)
find_program(LUAPP_REFERENCE_LUA lua5.4 DOC "The interpreter that generated programs are compared with")
if(NOT Python3_FOUND OR NOT LUAPP_REFERENCE_LUA)
    message(WARNING "The differential tests are left out: they need Python 3.11 and lua5.4")
    return()
endif()

add_test(NAME differential/batch
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/run.py"
        --luapp $<TARGET_FILE:luapp> --reference "${LUAPP_REFERENCE_LUA}"
        --count 20 --shrink 0 --memory $<IF:$<BOOL:${LUAPP_SANITIZE}>,0,2048>)
add_test(NAME differential/self COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/self_test.py")
set_tests_properties(differential/batch differential/self PROPERTIES
    LABELS differential
    ENVIRONMENT "LUA_REFERENCE=${LUAPP_REFERENCE_LUA};PYTHONDONTWRITEBYTECODE=1")
