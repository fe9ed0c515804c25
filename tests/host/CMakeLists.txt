# The host API under the sanitizers: the tests of tests/unit/host, and a host with a compiled module.
luapp_add_test(stress/host COMMAND "${stress_tree}/tests/unit/host_tests" "~[heavy]"
    PROPERTIES FIXTURES_REQUIRED stress)
luapp_add_test(threads/host COMMAND "${threads_tree}/tests/unit/host_tests"
    PROPERTIES FIXTURES_REQUIRED threads)

foreach(variant IN ITEMS threads stress)
    luapp_add_test(${variant}/compiled_host
        COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/run" $<TARGET_FILE:luapp> "${${variant}_tree}"
        PROPERTIES FIXTURES_REQUIRED ${variant})
endforeach()

# Compiled here as well, so that warnings and clang-tidy reach it.
luapp_add_library(ledger_host OBJECT ledger.lua host.cpp NAME ledger NO_OPTIMISE UNITS 1)
