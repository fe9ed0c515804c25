add_library(luapp_eval STATIC dump.cpp encoder.cpp install.cpp interpreter.cpp routine.cpp)
target_include_directories(luapp_eval PRIVATE "${PROJECT_SOURCE_DIR}/runtime")
target_link_libraries(luapp_eval PUBLIC luapp_ir luapp_runtime)
set_source_files_properties(interpreter.cpp PROPERTIES COMPILE_OPTIONS "${LUAPP_VALUE_FLAGS}")
