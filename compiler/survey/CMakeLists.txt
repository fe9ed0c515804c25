add_library(luapp_survey STATIC
    calls.cpp
    fields.cpp
    name_pattern.cpp
    possibilities.cpp
    reader.cpp
    register_flow.cpp
    scratch_lua.cpp
    survey.cpp
    text_functions.cpp)
target_include_directories(luapp_survey PRIVATE "${PROJECT_SOURCE_DIR}/runtime")
target_link_libraries(luapp_survey PUBLIC luapp_library luapp_support PRIVATE luapp_eval)
