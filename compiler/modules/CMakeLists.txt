add_library(luapp_modules STATIC
    module_graph.cpp
    name_pattern.cpp
    possibilities.cpp
    references.cpp
    register_flow.cpp
    search_path.cpp)
target_link_libraries(luapp_modules PUBLIC luapp_library luapp_platform)
