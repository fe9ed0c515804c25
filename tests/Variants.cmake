# Further builds of the runtime, under sanitizers. Each is made only when a test that needs it is run.

# Defines the fixture NAME, and NAME_tree, which can be given to `luapp --runtime`. It holds the
# archives, the tests of the host API, and any further TARGETS.
function(luapp_add_variant name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "OPTIONS;TARGETS")
    set(tree "${PROJECT_BINARY_DIR}/variants/${name}")
    set(${name}_tree "${tree}" PARENT_SCOPE)
    get_target_property(catch_main_type catch_main TYPE)
    if(catch_main_type STREQUAL STATIC_LIBRARY)
        list(APPEND arg_OPTIONS -DLUAPP_CATCH_MAIN=$<TARGET_FILE:catch_main>)
    endif()
    # A build type of no known name has no flags of its own, and so keeps assertions.
    luapp_add_test(${name}/configure
        COMMAND "${CMAKE_COMMAND}" -S "${PROJECT_SOURCE_DIR}" -B "${tree}" -G "${CMAKE_GENERATOR}"
                "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
                "-DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}"
                -DCMAKE_BUILD_TYPE=Checked -DCMAKE_CXX_FLAGS_CHECKED=-Og
                -DLUAPP_BUILD_COMPILER=OFF -DLUAPP_INSTALL=OFF ${arg_OPTIONS}
        PROPERTIES FIXTURES_SETUP ${name}_configured COST 1000)
    luapp_add_test(${name}/build
        COMMAND "${CMAKE_COMMAND}" --build "${tree}" --target luapp_capi luapp_recorder host_tests ${arg_TARGETS}
        PROPERTIES FIXTURES_REQUIRED ${name}_configured FIXTURES_SETUP ${name} COST 1000)
endfunction()

set(stress_targets ${other_api_targets})
if(TARGET capi_tests)
    list(APPEND stress_targets capi_tests)
endif()
luapp_add_variant(stress OPTIONS -DLUAPP_GC_STRESS=ON -DLUAPP_SANITIZE=address,undefined TARGETS ${stress_targets})
luapp_add_variant(threads
    OPTIONS -DLUAPP_SANITIZE=thread -DCMAKE_CXX_FLAGS_CHECKED=-O0 -DLUAPP_UNIT_TESTS=host/threads_test.cpp)
