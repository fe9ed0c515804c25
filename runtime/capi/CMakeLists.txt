# Lua 5.4's C API, in an archive of its own because most programs do without it.
add_library(luapp_capi STATIC
    arguments.cpp
    calls.cpp
    chunks.cpp
    debug.cpp
    exceptions.cpp
    functions.cpp
    libraries.cpp
    modules.cpp
    new_state.cpp
    shared_objects.cpp
    stack.cpp
    state.cpp
    strings.cpp
    tables.cpp
    values.cpp)
target_link_libraries(luapp_capi PUBLIC luapp_eval luapp_runtime ${CMAKE_DL_LIBS})
target_compile_options(luapp_capi PRIVATE $<TARGET_PROPERTY:luapp_runtime,COMPILE_OPTIONS>)
set_source_files_properties(exceptions.cpp PROPERTIES COMPILE_OPTIONS "-fexceptions;-frtti")

# Nothing in a program refers to the functions that only its shared objects call.
get_target_property(sources luapp_capi SOURCES)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
set(functions "")
foreach(source IN LISTS sources)
    file(READ "${source}" text)
    string(REGEX MATCHALL "\nLUAPP_API [^(=]*[ *]lua[A-Za-z]*_[A-Za-z0-9_]+\\(" definitions "${text}")
    list(TRANSFORM definitions REPLACE ".*[ *](.*)\\($" "\\1")
    list(APPEND functions ${definitions})
endforeach()
list(JOIN functions "(), " declarators)
list(JOIN functions ", " addresses)
file(CONFIGURE OUTPUT every_function.cpp CONTENT [[
extern "C" void @declarators@();
extern "C" {
extern void (*const luapp_api_functions[])();
void (*const luapp_api_functions[])() = {@addresses@};
}
]] @ONLY)
target_sources(luapp_capi PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/every_function.cpp")
