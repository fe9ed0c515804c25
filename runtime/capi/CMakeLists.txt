# The C API, in archives of their own because most programs do without it. Each version has one, of the same
# sources and its own files in versions/: see version.hpp.

set(shared_sources
    arguments.cpp
    calls.cpp
    chunks.cpp
    debug.cpp
    functions.cpp
    libraries.cpp
    modules.cpp
    new_state.cpp
    stack.cpp
    state.cpp
    strings.cpp
    tables.cpp
    values.cpp)
set_source_files_properties(exceptions.cpp stray_exceptions.cpp ../host/c_state.cpp
    PROPERTIES COMPILE_OPTIONS "-fexceptions;-frtti")

function(compile_like_the_runtime target)
    target_compile_options(${target} PRIVATE $<TARGET_PROPERTY:luapp_runtime,COMPILE_OPTIONS>)
endfunction()

# Nothing in a program refers to the functions that only its shared objects call.
function(add_list_of_functions target digits)
    set(marks LUAPP_API LUAPP_API_ONLY_${digits})
    foreach(earlier RANGE 51 ${digits})
        list(APPEND marks LUAPP_API_FROM_${earlier})
    endforeach()
    list(JOIN marks "|" marks)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
    set(functions "")
    foreach(source IN LISTS ARGN)
        file(READ "${source}" text)
        string(REGEX MATCHALL "\n(${marks}) [^(=]*[ *]lua[A-Za-z]*_[A-Za-z0-9_]+\\(" definitions "${text}")
        list(TRANSFORM definitions REPLACE ".*[ *](.*)\\($" "\\1")
        list(APPEND functions ${definitions})
    endforeach()
    list(JOIN functions "(), " declarators)
    list(JOIN functions ", " addresses)
    file(CONFIGURE OUTPUT every_function_${digits}.cpp CONTENT [[
extern "C" void @declarators@();
extern "C" {
extern void (*const luapp_api_functions[])();
void (*const luapp_api_functions[])() = {@addresses@};
}
]] @ONLY)
    target_sources(${target} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/every_function_${digits}.cpp")
endfunction()

# These are the same in every version.
add_library(luapp_capi_common OBJECT exceptions.cpp shared_objects.cpp stray_exceptions.cpp)
compile_like_the_runtime(luapp_capi_common)
target_compile_options(luapp_capi_common PRIVATE ${LUAPP_ARCHIVE_FLAGS})

add_library(luapp_capi STATIC ${shared_sources} $<TARGET_OBJECTS:luapp_capi_common>)
target_link_libraries(luapp_capi PUBLIC luapp_eval luapp_runtime ${CMAKE_DL_LIBS})
compile_like_the_runtime(luapp_capi)
add_list_of_functions(luapp_capi 54 ${shared_sources})

# add_api_version(RELEASE SOURCE...). A host links such an archive before all that it would link for Lua 5.4, so
# this also holds the part of the C++ API that depends on the version.
function(add_api_version release)
    string(REPLACE "." "" digits ${release})
    set(target luapp_capi${digits})
    list(TRANSFORM ARGN PREPEND versions/)
    add_library(${target}_shared OBJECT ${shared_sources} ../host/c_state.cpp)
    # Or clang-tidy would go over each of these once for every version.
    set_target_properties(${target}_shared PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    target_compile_options(${target}_shared PRIVATE ${LUAPP_ARCHIVE_FLAGS})
    add_library(${target} STATIC ${ARGN} $<TARGET_OBJECTS:${target}_shared> $<TARGET_OBJECTS:luapp_capi_common>)
    foreach(part IN ITEMS ${target} ${target}_shared)
        compile_like_the_runtime(${part})
        target_compile_definitions(${part} PRIVATE LUAPP_API_VERSION=${digits} LUAPP_API_RELEASE="${release}")
    endforeach()
    add_list_of_functions(${target} ${digits} ${shared_sources} ${ARGN})
endfunction()

add_api_version(5.1 lua51.cpp lua51_buffer.cpp lua51_environments.cpp luajit.cpp luajit_mark.cpp until_52.cpp)
add_api_version(5.2 lua52.cpp lua52_and_53.cpp until_52.cpp)
add_api_version(5.3 lua52_and_53.cpp)
add_api_version(5.5 lua55.cpp)
