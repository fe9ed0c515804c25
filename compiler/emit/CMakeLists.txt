add_library(luapp_emit STATIC
    code.cpp constants.cpp emit.cpp fragments.cpp generic.cpp image.cpp spelling.cpp symbols.cpp)
target_link_libraries(luapp_emit PUBLIC luapp_opt PRIVATE fmt::fmt)
