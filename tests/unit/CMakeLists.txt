# One Catch2 executable for each folder: tests/unit/ir/*_test.cpp make `ir_tests`.
find_package(Catch2 REQUIRED)

# These two save the builds of Variants.cmake minutes.
set(LUAPP_UNIT_TESTS "*/*_test.cpp" CACHE STRING "Which sources of tests/unit are built")
set(LUAPP_CATCH_MAIN "" CACHE FILEPATH "The archive of main.cpp from another build")

if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
    add_library(catch_main INTERFACE)
    target_link_libraries(catch_main INTERFACE Catch2::Catch2WithMain)
elseif(LUAPP_CATCH_MAIN)
    add_library(catch_main INTERFACE)
    target_link_libraries(catch_main INTERFACE "${LUAPP_CATCH_MAIN}" Catch2::Catch2)
else()
    add_library(catch_main STATIC main.cpp)
    target_link_libraries(catch_main PUBLIC Catch2::Catch2)
    target_compile_options(catch_main PRIVATE -O0)
endif()

file(GLOB all_sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${LUAPP_UNIT_TESTS})
list(TRANSFORM all_sources REPLACE "/.*" "" OUTPUT_VARIABLE areas)
list(REMOVE_DUPLICATES areas)

foreach(area IN LISTS areas)
    set(sources ${all_sources})
    list(FILTER sources INCLUDE REGEX "^${area}/")
    add_executable(${area}_tests ${sources})
    # A folder tests the library of its name, or else a part of the runtime.
    target_link_libraries(${area}_tests PRIVATE
        catch_main $<IF:$<TARGET_EXISTS:luapp_${area}>,luapp_${area},luapp_runtime>)
    target_include_directories(${area}_tests PRIVATE
        .. "${PROJECT_SOURCE_DIR}/compiler" "${PROJECT_SOURCE_DIR}/runtime" "${PROJECT_SOURCE_DIR}/runtime/include")
    # Optimising Catch2's macros takes far longer than running them.
    target_compile_options(${area}_tests PRIVATE -O0)
    set_target_properties(${area}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
    add_test(NAME unit/${area} COMMAND ${area}_tests)
    set_tests_properties(unit/${area} PROPERTIES LABELS unit)
endforeach()

if(TARGET luapp_library)
    target_link_libraries(library_tests PRIVATE luapp_runtime)
endif()
