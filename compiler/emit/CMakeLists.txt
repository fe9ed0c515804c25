add_library(luapp_emit STATIC
    code.cpp constants.cpp emit.cpp fragments.cpp generic.cpp graph_writer.cpp image.cpp probes.cpp
    representations.cpp specialised.cpp steps.cpp spelling.cpp symbols.cpp)
target_link_libraries(luapp_emit PUBLIC luapp_opt PRIVATE fmt::fmt)
