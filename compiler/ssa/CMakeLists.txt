add_library(luapp_ssa STATIC graph.cpp printer.cpp shapes.cpp verifier.cpp)
target_link_libraries(luapp_ssa PUBLIC luapp_library PRIVATE fmt::fmt)
