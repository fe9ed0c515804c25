# Lua 5.4's C API, in an archive of its own because most programs do without it.
add_library(luapp_capi STATIC
    arguments.cpp
    calls.cpp
    chunks.cpp
    debug.cpp
    functions.cpp
    libraries.cpp
    modules.cpp
    shared_objects.cpp
    stack.cpp
    state.cpp
    strings.cpp
    tables.cpp
    values.cpp)
target_link_libraries(luapp_capi PUBLIC luapp_eval luapp_runtime ${CMAKE_DL_LIBS})
target_compile_options(luapp_capi PRIVATE $<TARGET_PROPERTY:luapp_runtime,COMPILE_OPTIONS>)
