add_library(luapp_modules STATIC
    amalgamations.cpp
    c_modules.cpp
    completeness.cpp
    guessed_names.cpp
    mistakes.cpp
    module_graph.cpp
    module_options.cpp
    places.cpp
    rockspec.cpp
    search_path.cpp
    unit_reader.cpp)
target_link_libraries(luapp_modules PUBLIC luapp_survey luapp_platform)
