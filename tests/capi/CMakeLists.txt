if(NOT TARGET capi_tests)
    return()
endif()

luapp_add_test(capi/api COMMAND capi_tests)
luapp_add_test(capi/reference COMMAND capi_reference_tests)
luapp_add_test(stress/capi COMMAND "${stress_tree}/tests/capi/api/capi_tests" "~[heavy]"
    PROPERTIES FIXTURES_REQUIRED stress)

list(APPEND test_environment "LUA_HEADERS=set:${LUAPP_LUA_HEADERS}")
luapp_add_python_tests(capi)

# Compiled here as well, so that warnings and clang-tidy reach them.
file(GLOB_RECURSE hosts CONFIGURE_DEPENDS hosts/*.cpp)
add_library(capi_hosts OBJECT ${hosts})
target_include_directories(capi_hosts SYSTEM PRIVATE "${LUAPP_LUA_HEADERS}")
target_compile_options(capi_hosts PRIVATE -O0)

# Debian's C modules, loaded at run time and linked in. modules.out is what lua5.4 prints.
set(link_flags "")
foreach(name IN ITEMS filesystem lpeg cjson socket mime)
    find_library(LUAPP_ARCHIVE_OF_${name} liblua5.4-${name}.a)
    if(NOT LUAPP_ARCHIVE_OF_${name})
        message(STATUS "C modules are not tested: that needs liblua5.4-${name}.a")
        return()
    endif()
    list(APPEND link_flags --link "${LUAPP_ARCHIVE_OF_${name}}")
endforeach()

set(run Python3::Interpreter "${PROJECT_SOURCE_DIR}/tests/lua/run_case.py" --luapp $<TARGET_FILE:luapp>
    "${CMAKE_CURRENT_SOURCE_DIR}/modules/modules.lua" --)
luapp_add_test(capi/loaded COMMAND ${run})
luapp_add_test(capi/linked COMMAND ${run} --static ${link_flags})
luapp_add_test(stress/loaded COMMAND ${run} -O0 --runtime "${stress_tree}" PROPERTIES FIXTURES_REQUIRED stress)
luapp_add_test(stress/linked COMMAND ${run} -O0 --runtime "${stress_tree}" ${link_flags}
    PROPERTIES FIXTURES_REQUIRED stress)
