# This one also goes into programs that record a profile, so it links nothing but the C++ standard library.
add_library(luapp_recorder STATIC probes.cpp profile.cpp recorder.cpp text.cpp)
target_include_directories(luapp_recorder PRIVATE "${PROJECT_SOURCE_DIR}/runtime")
target_link_libraries(luapp_recorder PUBLIC luapp_runtime)

if(LUAPP_BUILD_COMPILER)
    add_library(luapp_profile STATIC observations.cpp points.cpp report.cpp)
    target_link_libraries(luapp_profile PUBLIC luapp_recorder luapp_ssa fmt::fmt)
endif()
