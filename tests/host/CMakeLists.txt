# Compiled modules in a host, under the sanitizers. tests/unit/host has the tests of the API itself.
if(NOT DEFINED threads_tree)
    return()
endif()

foreach(variant IN ITEMS threads stress)
    luapp_add_test(${variant}/compiled_host
        COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/run" $<TARGET_FILE:luapp> "${${variant}_tree}"
        PROPERTIES FIXTURES_REQUIRED ${variant})
endforeach()
