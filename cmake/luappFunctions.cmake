# luapp_add_executable and luapp_add_library; docs/cmake.md describes them.
#
# `luapp emit` writes a fixed set of files, whatever modules it finds, and leaves those alone that are
# unchanged. The project's own toolchain compiles them.

cmake_policy(PUSH)
cmake_policy(VERSION 3.25)

function(luapp_add_executable target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "STATIC" "" "")
    add_executable(${target})
    set_target_properties(${target} PROPERTIES LUAPP_IS_SCRIPT ON)
    target_link_options(${target} PRIVATE LINKER:--gc-sections LINKER:--as-needed)
    if(arg_STATIC)
        target_link_options(${target} PRIVATE -static)
        set(options --static)
    else()
        set(options "")
    endif()
    _luapp_add_sources(${target} "${options}" ${arg_UNPARSED_ARGUMENTS})
endfunction()

function(luapp_add_library target)
    set(kind STATIC)
    if(ARGC GREATER 1 AND ARGV1 MATCHES "^(STATIC|OBJECT|SHARED)$")
        list(POP_FRONT ARGN kind)
    endif()
    add_library(${target} ${kind})
    _luapp_add_sources(${target} --object ${ARGN})
endfunction()

function(_luapp_add_sources target options)
    cmake_parse_arguments(PARSE_ARGV 2 arg
        "DEBUG;NO_OPTIMISE;STRICT;INSTRUMENT;RELOAD" "NAME;STD;LOAD;UNITS;ARG0;PROFILE"
        "INCLUDE_DIRECTORIES;MODULES;EXCLUDE;LINK;EMBED;BESIDE;ENABLE")
    if(NOT CMAKE_CXX_COMPILER_LOADED)
        message(FATAL_ERROR "luapp: target ${target} is compiled as C++; add CXX to the project's languages")
    endif()
    if(arg_KEYWORDS_MISSING_VALUES)
        message(FATAL_ERROR "luapp: target ${target} has no value for ${arg_KEYWORDS_MISSING_VALUES}")
    endif()
    set(cpp_pattern "\\.(c|cc|cpp|cxx|h|hh|hpp|hxx)$")
    set(scripts ${arg_UNPARSED_ARGUMENTS})
    set(other_sources ${arg_UNPARSED_ARGUMENTS})
    list(FILTER scripts EXCLUDE REGEX "${cpp_pattern}")
    list(FILTER other_sources INCLUDE REGEX "${cpp_pattern}")
    if(NOT scripts)
        message(FATAL_ERROR "luapp: target ${target} names no Lua file")
    endif()
    if(NOT DEFINED arg_NAME)
        set(arg_NAME ${target})
    endif()
    if(NOT DEFINED arg_UNITS)
        set(arg_UNITS 16)
    endif()
    # The same identifier as the command makes of it.
    string(REGEX REPLACE "[^A-Za-z0-9]" _ arg_NAME "${arg_NAME}")
    string(REGEX REPLACE "^([0-9_].*)" "lua_\\1" arg_NAME "${arg_NAME}")

    set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.luapp")
    _luapp_list_units(generated)
    if("--object" IN_LIST options)
        list(APPEND generated "${folder}/${arg_NAME}_bundle.hpp")
        target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
        # A host that uses the C API never names the bundle.
        target_link_options(${target} INTERFACE "LINKER:--undefined=${arg_NAME}_bundle")
    endif()
    _luapp_translate_keywords(options)
    if(NOT DEFINED arg_STD)
        set(arg_STD 5.4)
    elseif(NOT TARGET luapp::runtime_${arg_STD})
        message(FATAL_ERROR "luapp: target ${target} has STD ${arg_STD}; choose 5.1, 5.2, 5.3, 5.4, 5.5 or luajit")
    endif()

    set(script_paths "")
    foreach(script IN LISTS scripts)
        cmake_path(ABSOLUTE_PATH script NORMALIZE)
        list(APPEND script_paths "${script}")
    endforeach()
    set(linked_targets "")
    foreach(library IN LISTS arg_LINK)
        if(TARGET "${library}")
            list(APPEND linked_targets "${library}")
            list(APPEND options "--link=$<TARGET_FILE:${library}>")
        else()
            cmake_path(ABSOLUTE_PATH library NORMALIZE)
            list(APPEND options "--link=${library}")
        endif()
        if(library MATCHES "\\.c$")
            _luapp_add_c_module(${target} "${library}")
        else()
            target_link_libraries(${target} PUBLIC "${library}")
        endif()
    endforeach()
    if(arg_BESIDE)
        list(APPEND options "--beside-folder=$<TARGET_FILE_DIR:${target}>")
    endif()

    # For Make, CMake adds each new depfile to the earlier ones, so a deleted module would stay out of date for ever.
    set(forget_old_inputs "")
    if(CMAKE_GENERATOR MATCHES "Makefiles")
        set(forget_old_inputs COMMAND "${CMAKE_COMMAND}" -E rm -f
            "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/compiler_depend.internal")
    endif()

    get_target_property(prefix luapp::runtime LUAPP_PREFIX)
    add_custom_command(
        OUTPUT "${folder}/link.rsp"
        BYPRODUCTS ${generated}
        COMMAND luapp::luapp emit ${options} --cxx "${CMAKE_CXX_COMPILER}" --runtime "${prefix}"
                --depfile "${folder}/inputs.d" -o "${folder}" -- ${scripts}
        ${forget_old_inputs}
        DEPENDS luapp::luapp ${script_paths} ${linked_targets}
        DEPFILE "${folder}/inputs.d"
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
        COMMENT "Compiling the Lua of ${target} to C++"
        VERBATIM)
    target_sources(${target} PRIVATE "${folder}/link.rsp" ${generated} ${other_sources})
    target_link_libraries(${target} PUBLIC luapp::runtime_${arg_STD})
    target_link_options(${target} PUBLIC "$<BUILD_INTERFACE:@${folder}/link.rsp>")
endfunction()

# The next three read the variables of _luapp_add_sources.

function(_luapp_add_c_module target source)
    if(NOT CMAKE_C_COMPILER_LOADED)
        message(FATAL_ERROR "luapp: target ${target} links ${source}; add C to the project's languages")
    endif()
    string(REPLACE "." "" digits "${arg_STD}")
    set(folders lua${arg_STD} lua-${arg_STD} lua${digits})
    if(arg_STD STREQUAL luajit)
        set(digits JIT)
        set(folders luajit-2.1 luajit-2.0 lua5.1 lua-5.1 lua51)
    endif()
    find_path(LUAPP_LUA${digits}_INCLUDE_DIR lua.h PATH_SUFFIXES ${folders} REQUIRED)
    target_sources(${target} PRIVATE "${source}")
    set_property(SOURCE "${source}" APPEND PROPERTY INCLUDE_DIRECTORIES "${LUAPP_LUA${digits}_INCLUDE_DIR}")
endfunction()

function(_luapp_list_units result)
    get_target_property(common_flags luapp::runtime LUAPP_GENERATED_CODE_FLAGS)
    # The project's warnings are for code that its authors can change.
    list(APPEND common_flags -w)
    if(arg_DEBUG)
        list(APPEND common_flags -g)
    endif()
    set(generic_flags -O1)
    set(bulk_flags -Og)
    set(specialised_flags -O2)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        get_target_property(loop_flags luapp::runtime LUAPP_GCC_LOOP_FLAGS)
        list(APPEND specialised_flags ${loop_flags})
    endif()
    if(arg_DEBUG OR arg_NO_OPTIMISE)
        set(bulk_flags -O0)
    endif()

    set(units "")
    foreach(tier IN ITEMS specialised generic bulk)
        foreach(number RANGE 1 ${arg_UNITS})
            set(unit "${folder}/${tier}_${number}.cpp")
            set_source_files_properties("${unit}" PROPERTIES
                COMPILE_OPTIONS "${${tier}_flags};${common_flags}"
                SKIP_PRECOMPILE_HEADERS ON
                SKIP_UNITY_BUILD_INCLUSION ON)
            list(APPEND units "${unit}")
        endforeach()
    endforeach()
    set(${result} ${units} PARENT_SCOPE)
endfunction()

function(_luapp_translate_keywords result)
    set(words ${${result}})
    set(keywords NAME STD LOAD UNITS ARG0 INCLUDE_DIRECTORIES MODULES EXCLUDE EMBED BESIDE ENABLE PROFILE)
    set(flags --name= --std= --load= --units= --arg0= -I --module= --exclude= --embed= --beside= --enable=
        --profile=)
    foreach(keyword flag IN ZIP_LISTS keywords flags)
        list(TRANSFORM arg_${keyword} PREPEND ${flag} OUTPUT_VARIABLE values)
        list(APPEND words ${values})
    endforeach()
    if(arg_DEBUG)
        list(APPEND words --debug)
    endif()
    if(arg_INSTRUMENT)
        list(APPEND words --instrument)
    endif()
    if(arg_RELOAD)
        list(APPEND words --reload)
    endif()
    if(arg_STRICT)
        list(APPEND words --strict)
    endif()
    if(arg_NO_OPTIMISE)
        list(APPEND words -O0)
    endif()
    set(${result} ${words} PARENT_SCOPE)
endfunction()

# What the runtime's target has in a source tree and in an installed one alike.
function(_luapp_complete_runtime target prefix)
    # A host exports the C API to the modules that it loads. For luapp_add_executable, the command decides.
    set(is_host "$<AND:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,$<NOT:$<BOOL:$<TARGET_PROPERTY:LUAPP_IS_SCRIPT>>>>")
    target_link_options(${target} INTERFACE
        "$<${is_host}:LINKER:--dynamic-list=${prefix}/lib/luapp/c_api_symbols.txt>")

    add_library(luapp::runtime_cxx INTERFACE IMPORTED GLOBAL)
    target_link_libraries(luapp::runtime_cxx INTERFACE ${target})
    target_link_options(luapp::runtime_cxx INTERFACE LINKER:--undefined=luapp_exceptions)
endfunction()

# The digits in the name of a version's archive, unless that is the usual one, and the symbols to ask for.
function(_luapp_describe_version std digits_result symbols_result)
    string(REPLACE "." "" digits ${std})
    set(symbols "")
    if(std STREQUAL luajit)
        set(digits 51)
        set(symbols luapp_stands_for_luajit)
    elseif(std STREQUAL 5.4)
        set(digits "")
    endif()
    set(${digits_result} "${digits}" PARENT_SCOPE)
    set(${symbols_result} "${symbols}" PARENT_SCOPE)
endfunction()

# luapp::runtime_5.1 and its like. The target of each archive depends on luapp::runtime, which puts it first.
function(_luapp_add_versions archive_prefix)
    foreach(std IN ITEMS 5.1 luajit 5.2 5.3 5.4 5.5)
        _luapp_describe_version(${std} digits symbols)
        set(first luapp::runtime)
        if(digits)
            set(first ${archive_prefix}${digits})
        endif()
        list(TRANSFORM symbols PREPEND LINKER:--undefined=)
        add_library(luapp::runtime_${std} INTERFACE IMPORTED GLOBAL)
        target_link_libraries(luapp::runtime_${std} INTERFACE ${first})
        target_link_options(luapp::runtime_${std} INTERFACE ${symbols})
    endforeach()
endfunction()

# A runtime for another machine comes without the command: it is then LUAPP_EXECUTABLE, or on the PATH.
function(_luapp_import_command own_folder)
    if(CMAKE_CROSSCOMPILING)
        set(own_folder "")
    endif()
    if(NOT LUAPP_EXECUTABLE AND own_folder AND EXISTS "${own_folder}/luapp")
        set(LUAPP_EXECUTABLE "${own_folder}/luapp")
    endif()
    find_program(LUAPP_EXECUTABLE luapp NO_CMAKE_FIND_ROOT_PATH DOC "The luapp command that runs on this machine")
    add_executable(luapp::luapp IMPORTED GLOBAL)
    set_target_properties(luapp::luapp PROPERTIES IMPORTED_LOCATION "${LUAPP_EXECUTABLE}")
endfunction()

cmake_policy(POP)
