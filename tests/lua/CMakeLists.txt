# AREA/NAME.lua must print AREA/NAME.out, and so must AREA/NAME/main.lua: optimised, at -O0, and under collector stress with ASan and UBSan.
# run_case.py describes what a first line may say. Files without an .out are modules or data.

# By its path: CMake would run the target Python3::Interpreter under the emulator.
set(run_case "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/run_case.py" --luapp $<TARGET_FILE:luapp::luapp>)
foreach(word IN LISTS CMAKE_CROSSCOMPILING_EMULATOR)
    list(APPEND run_case "--emulator=${word}")
endforeach()

file(GLOB outputs CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */*.out */*/main.out)
foreach(output IN LISTS outputs)
    string(REGEX REPLACE "\\.out$" "" name "${output}")
    set(case "${CMAKE_CURRENT_SOURCE_DIR}/${name}.lua")
    luapp_add_test("lua/${name}" COMMAND ${run_case} "${case}" -- --runtime "${PROJECT_BINARY_DIR}")
    luapp_add_test("O0/${name}" COMMAND ${run_case} "${case}" -- --runtime "${PROJECT_BINARY_DIR}" -O0)
    if(DEFINED stress_tree)
        luapp_add_test("stress/${name}" COMMAND ${run_case} --skip-heavy "${case}" -- --runtime "${stress_tree}"
            PROPERTIES FIXTURES_REQUIRED stress)
    endif()
endforeach()
