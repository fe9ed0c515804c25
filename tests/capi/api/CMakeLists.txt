# A host that knows only the stock headers. It is also linked with the reference library, which shows that the
# tests expect the right things.
find_path(LUAPP_LUA_HEADERS lua.hpp PATH_SUFFIXES lua5.4 DOC "The folder of the stock headers of Lua 5.4")
find_library(LUAPP_REFERENCE_LIBRARY lua5.4 DOC "The reference implementation of Lua 5.4")
if(NOT LUAPP_LUA_HEADERS OR NOT LUAPP_REFERENCE_LIBRARY)
    message(STATUS "The C API is not tested: that needs the headers and the library of Lua 5.4")
    return()
endif()

add_library(capi_cases OBJECT auxiliary_test.cpp calls_test.cpp limits_test.cpp values_test.cpp)
target_include_directories(capi_cases PRIVATE "${PROJECT_SOURCE_DIR}/tests")
target_include_directories(capi_cases SYSTEM PRIVATE "${LUAPP_LUA_HEADERS}")
target_compile_options(capi_cases PRIVATE -O0)
target_link_libraries(capi_cases PUBLIC catch_main)

add_executable(capi_tests)
add_executable(capi_reference_tests)
target_link_libraries(capi_tests PRIVATE capi_cases luapp_capi)
target_link_libraries(capi_reference_tests PRIVATE capi_cases "${LUAPP_REFERENCE_LIBRARY}")
set_target_properties(capi_tests capi_reference_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
