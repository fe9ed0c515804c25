add_library(luapp_platform STATIC
    files.cpp
    linking.cpp
    machine.cpp
    process.cpp
    report.cpp
    signals.cpp)
target_link_libraries(luapp_platform PUBLIC luapp_support)
target_compile_definitions(luapp_platform PRIVATE LUAPP_LIBRARY_ARCHITECTURE="${CMAKE_LIBRARY_ARCHITECTURE}")
