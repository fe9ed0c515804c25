# The host API, in an archive of its own because it needs exceptions and the C++ standard library.
add_library(luapp_host STATIC
    c_state.cpp
    callbacks.cpp
    calls.cpp
    classes.cpp
    enums.cpp
    errors.cpp
    host.cpp
    limits.cpp
    loading.cpp
    objects.cpp
    state.cpp
    tables.cpp
    values.cpp
    views.cpp)
target_link_libraries(luapp_host PUBLIC luapp_capi luapp_eval luapp_runtime)
target_compile_options(luapp_host PRIVATE -fexceptions)
