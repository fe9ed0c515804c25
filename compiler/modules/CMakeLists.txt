add_library(luapp_modules STATIC
    c_modules.cpp
    completeness.cpp
    mistakes.cpp
    module_graph.cpp
    places.cpp
    rockspec.cpp
    search_path.cpp)
target_link_libraries(luapp_modules PUBLIC luapp_survey luapp_platform)
