add_library(luapp_modules STATIC
    module_graph.cpp
    name_pattern.cpp
    possibilities.cpp
    references.cpp
    register_flow.cpp
    search_path.cpp)
target_link_libraries(luapp_modules PUBLIC luapp_ir luapp_platform)
target_compile_definitions(luapp_modules PRIVATE LUAPP_LIBRARY_ARCHITECTURE="${CMAKE_LIBRARY_ARCHITECTURE}")
