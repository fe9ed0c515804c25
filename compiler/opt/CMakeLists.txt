add_library(luapp_opt STATIC plan.cpp shapes.cpp)
target_link_libraries(luapp_opt PUBLIC luapp_ir PRIVATE fmt::fmt)
