find_package(CLI11 2 REQUIRED)

add_library(luapp_driver STATIC
    build.cpp
    bundle.cpp
    cache.cpp
    command_line.cpp
    commands.cpp
    depfile.cpp
    gathering.cpp
    listing.cpp
    outputs.cpp
    profiles.cpp
    runtime_tree.cpp
    tool_inputs.cpp
    toolchain.cpp
    units.cpp)
target_link_libraries(luapp_driver PUBLIC luapp_emit luapp_modules PRIVATE CLI11::CLI11)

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
target_link_options(luapp PRIVATE LINKER:--gc-sections)
