add_library(luapp_driver STATIC
    build.cpp
    bundle.cpp
    cache.cpp
    command_line.cpp
    commands.cpp
    compiler.cpp
    depfile.cpp
    gathering.cpp
    listing.cpp
    outputs.cpp
    profiles.cpp
    runtime_tree.cpp
    target_runtime.cpp
    tool_inputs.cpp
    toolchain.cpp
    units.cpp)
target_link_libraries(luapp_driver PUBLIC luapp_emit luapp_modules PRIVATE CLI11::CLI11)
target_include_directories(luapp_driver PRIVATE "${PROJECT_SOURCE_DIR}/runtime")

list(JOIN LUAPP_GENERATED_CODE_FLAGS " " generated_code_flags)
list(JOIN LUAPP_GCC_LOOP_FLAGS " " gcc_loop_flags)
target_compile_definitions(luapp_driver PRIVATE
    LUAPP_GCC_LOOP_FLAGS="${gcc_loop_flags}"
    LUAPP_VERSION="${PROJECT_VERSION}"
    LUAPP_GENERATED_CODE_FLAGS="${generated_code_flags}")
# Optimising CLI11 takes far longer than all the parsing that it will do.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(luapp main.cpp)
target_link_libraries(luapp PRIVATE luapp_driver)
target_link_options(luapp PRIVATE ${LUAPP_DROP_UNUSED} $<$<BOOL:${WIN32}>:-static>)
