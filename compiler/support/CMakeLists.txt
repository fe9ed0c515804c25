add_library(luapp_support STATIC
    text.cpp)
target_link_libraries(luapp_support PUBLIC fmt::fmt)
