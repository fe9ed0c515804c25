add_library(luapp_platform STATIC
    files.cpp
    process.cpp
    report.cpp
    signals.cpp)
target_link_libraries(luapp_platform PUBLIC luapp_support)
