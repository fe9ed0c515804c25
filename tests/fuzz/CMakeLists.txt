option(LUAPP_FUZZ "Link the fuzz targets with libFuzzer, which needs clang" OFF)

if(LUAPP_FUZZ)
    if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
        message(FATAL_ERROR "LUAPP_FUZZ needs clang: configure a new folder with -DCMAKE_CXX_COMPILER=clang++")
    endif()
    foreach(library luapp_syntax luapp_ir luapp_runtime luapp_recorder luapp_survey luapp_modules)
        target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link)
        target_link_options(${library} INTERFACE -fsanitize=fuzzer-no-link)
    endforeach()
else()
    add_library(fuzz_replay OBJECT replay.cpp)
endif()

add_custom_target(fuzz_targets)

# Makes `fuzz_NAME`, and a test that gives it the files of seeds/NAME.
function(add_fuzz_target name source)
    add_executable(fuzz_${name} ${source})
    add_dependencies(fuzz_targets fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE ${ARGN} $<TARGET_NAME_IF_EXISTS:fuzz_replay>)
    target_link_options(fuzz_${name} PRIVATE $<$<BOOL:${LUAPP_FUZZ}>:-fsanitize=fuzzer>)
    target_compile_options(fuzz_${name} PRIVATE $<$<BOOL:${LUAPP_FUZZ}>:-fsanitize=fuzzer-no-link>)
    target_include_directories(fuzz_${name} PRIVATE
        "${PROJECT_SOURCE_DIR}/compiler" "${PROJECT_SOURCE_DIR}/runtime" "${PROJECT_SOURCE_DIR}/runtime/include")
    set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

    file(GLOB seeds CONFIGURE_DEPENDS "seeds/${name}/*")
    luapp_add_test(fuzz/${name} COMMAND fuzz_${name} ${seeds})
endfunction()

add_fuzz_target(grammar grammar.cpp luapp_ir)
add_fuzz_target(profile profile.cpp luapp_recorder)
add_fuzz_target(rockspec rockspec.cpp luapp_modules)
add_fuzz_target(paths paths.cpp luapp_support)

foreach(name patterns format pack)
    add_fuzz_target(${name} library.cpp luapp_eval luapp_runtime)
    target_compile_definitions(fuzz_${name} PRIVATE "LUAPP_FUZZ_PROPERTIES=\"${CMAKE_CURRENT_SOURCE_DIR}/${name}.lua\"")
endforeach()
