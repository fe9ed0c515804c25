# AREA/NAME.lua must print AREA/NAME.out, and so must AREA/NAME/main.lua: optimised, at -O0, and under collector stress with ASan and UBSan.
# run_case.py describes what a first line may say. Files without an .out are modules or data.

foreach(word IN LISTS CMAKE_CROSSCOMPILING_EMULATOR)
    list(APPEND run_case "--emulator=${word}")
endforeach()

foreach(name IN LISTS lua_programs)
    set(case "${CMAKE_CURRENT_SOURCE_DIR}/${name}.lua")
    luapp_add_test("lua/${name}" COMMAND ${run_case} "${case}" -- --runtime "${PROJECT_BINARY_DIR}")
    luapp_add_test("O0/${name}" COMMAND ${run_case} "${case}" -- --runtime "${PROJECT_BINARY_DIR}" -O0)
    if(DEFINED stress_tree)
        luapp_add_test("stress/${name}" COMMAND ${run_case} --skip-heavy "${case}" -- --runtime "${stress_tree}"
            PROPERTIES FIXTURES_REQUIRED stress)
    endif()
endforeach()
