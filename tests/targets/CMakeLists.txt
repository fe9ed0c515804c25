# Tests for other systems, each with its target as its label. They are left to `./dev test-target`.

# add_target_tests(TARGET NAME...): test_NAME.py for each name.
function(add_target_tests target)
    foreach(name IN LISTS ARGN)
        luapp_add_python_test(${target}/${name} "${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py" "LUAPP_TARGET=set:${target}")
    endforeach()
endfunction()

# add_lua_programs(TARGET [EMULATOR WORD...] [EXTENSION TEXT]): those of tests/lua that lacking.txt does not list.
function(add_lua_programs target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" EXTENSION EMULATOR)
    list(TRANSFORM arg_EMULATOR PREPEND --emulator=)
    file(STRINGS lacking.txt lacking REGEX "^${target} ")
    foreach(name IN LISTS lua_programs)
        if(NOT lacking MATCHES " ${name} ")
            luapp_add_test("${target}/${name}" COMMAND ${run_case} ${arg_EMULATOR} "--extension=${arg_EXTENSION}"
                "${PROJECT_SOURCE_DIR}/tests/lua/${name}.lua" -- --target ${target})
        endif()
    endforeach()
endfunction()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS lacking.txt)
list(APPEND test_environment "WINEPREFIX=set:${CMAKE_CURRENT_BINARY_DIR}/wine" WINEDEBUG=set:-all)

add_target_tests(x86_64-windows scripts c_code windows command_on_windows)
add_target_tests(x86_64-linux-musl scripts c_code)
add_target_tests(aarch64-linux scripts c_code)
add_target_tests(wasm32 scripts c_code javascript browser)
add_target_tests(aarch64-macos macos)
add_target_tests(x86_64-macos macos)

add_lua_programs(x86_64-windows EMULATOR wine EXTENSION .exe)
add_lua_programs(x86_64-linux-musl)
add_lua_programs(aarch64-linux EMULATOR qemu-aarch64 -L /usr/aarch64-linux-gnu)
add_lua_programs(wasm32 EMULATOR node EXTENSION .mjs)
