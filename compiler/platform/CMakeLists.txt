set(system posix)
if(WIN32)
    set(system windows)
endif()
add_library(luapp_platform STATIC
    files.cpp
    linking.cpp
    process.cpp
    report.cpp
    target.cpp
    ${system}/children.cpp
    ${system}/machine.cpp
    ${system}/signals.cpp
    ${system}/system_files.cpp)
target_link_libraries(luapp_platform PUBLIC luapp_support)
target_include_directories(luapp_platform PRIVATE "${PROJECT_SOURCE_DIR}/runtime")
target_compile_definitions(luapp_platform PRIVATE LUAPP_OWN_TARGET="${LUAPP_TARGET}")
