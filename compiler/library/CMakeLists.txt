add_library(luapp_library STATIC members.cpp reach.cpp)
target_link_libraries(luapp_library PUBLIC luapp_ir)
