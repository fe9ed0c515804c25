# What users of luapp see: the targets luapp::luapp and luapp::runtime, and the files beside the archives that
# describe them to the command line, to find_package and to pkg-config.

include(CMakePackageConfigHelpers)

# Each comes before those that it needs. A program takes from an archive only what it refers to.
set(LUAPP_ARCHIVES host capi recorder eval ir syntax runtime)
list(TRANSFORM LUAPP_ARCHIVES PREPEND luapp_ OUTPUT_VARIABLE archive_targets)
# The C APIs of the other versions. A program that needs one links it before the rest.
set(other_api_targets luapp_capi51 luapp_capi52 luapp_capi53 luapp_capi55)
foreach(archive IN LISTS archive_targets other_api_targets)
    target_compile_options(${archive} PRIVATE ${LUAPP_ARCHIVE_FLAGS})
endforeach()

add_library(luapp_archives INTERFACE)
add_library(luapp::runtime ALIAS luapp_archives)
target_link_libraries(luapp_archives INTERFACE ${archive_targets} ${CMAKE_DL_LIBS})
target_compile_options(luapp_archives INTERFACE ${LUAPP_REQUIRED_FLAGS})
target_link_options(luapp_archives INTERFACE ${LUAPP_REQUIRED_FLAGS})
set_target_properties(luapp_archives PROPERTIES
    LUAPP_PREFIX "${PROJECT_BINARY_DIR}"
    LUAPP_USUAL_API luapp_capi
    LUAPP_GCC_LOOP_FLAGS "${LUAPP_GCC_LOOP_FLAGS}"
    LUAPP_GENERATED_CODE_FLAGS "${LUAPP_GENERATED_CODE_FLAGS}")

file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/lib/luapp/target.txt" CONTENT "${LUAPP_TARGET}\n")
include("${CMAKE_CURRENT_LIST_DIR}/luappFunctions.cmake")
_luapp_complete_runtime(luapp_archives "${PROJECT_BINARY_DIR}")
foreach(archive IN LISTS other_api_targets)
    target_link_libraries(${archive} INTERFACE luapp_archives)
endforeach()
_luapp_add_versions(luapp_capi)
if(TARGET luapp)
    add_executable(luapp::luapp ALIAS luapp)
    # The command is of no use without them, and with them it is all that installing needs.
    add_dependencies(luapp ${archive_targets} ${other_api_targets})
else()
    _luapp_import_command("")
endif()

list(JOIN LUAPP_REQUIRED_FLAGS " " required_flags)
list(TRANSFORM archive_targets PREPEND -l OUTPUT_VARIABLE link_flags)
list(JOIN link_flags " " link_flags)


block()
    set(lib "${PROJECT_BINARY_DIR}/lib")
    file(CONFIGURE OUTPUT "${lib}/luapp/required_flags.txt" CONTENT "${required_flags}\n")
    if(CMAKE_CROSSCOMPILING)
        foreach(release IN ITEMS 5.1 5.2 5.3 5.4 5.5)
            file(CONFIGURE OUTPUT "${lib}/luapp/shims/lua${release}-deb-multiarch.h"
                CONTENT "#define DEB_HOST_MULTIARCH \"\"\n")
        endforeach()
    endif()
    if(EMSCRIPTEN)
        foreach(script IN ITEMS entry library loader)
            configure_file(runtime/platform/web/${script}.js "${lib}/luapp/" COPYONLY)
        endforeach()
    endif()
    configure_file(cmake/c_api_symbols.txt "${lib}/luapp/" COPYONLY)
    # The same for pkg-config, whose options may also link a shared library. A list would change how that binds.
    file(STRINGS cmake/c_api_symbols.txt patterns REGEX "^{")
    string(REGEX MATCHALL "[a-zA-Z_]+[*]" patterns "${patterns}")
    list(JOIN patterns "\n--export-dynamic-symbol=" exports)
    file(CONFIGURE OUTPUT "${lib}/luapp/c_api_exports.rsp" CONTENT "--export-dynamic-symbol=${exports}\n")
    configure_file(cmake/without_unwinding.ld "${lib}/luapp/" COPYONLY)
    configure_file(cmake/luapp.pc.in "${lib}/pkgconfig/luapp.pc" @ONLY)
    configure_file(cmake/luapp-c++.pc.in "${lib}/pkgconfig/luapp-c++.pc" @ONLY)
    foreach(std IN ITEMS 5.1 luajit 5.2 5.3 5.4 5.5)
        _luapp_describe_version(${std} digits symbols)
        list(TRANSFORM symbols PREPEND -Wl,--undefined= OUTPUT_VARIABLE version_flags)
        if(digits)
            list(APPEND version_flags "-L\${pcfiledir}/../luapp" -lluapp_capi${digits})
        endif()
        list(JOIN version_flags " " version_flags)
        configure_file(cmake/luapp-version.pc.in "${lib}/pkgconfig/luapp-${std}.pc" @ONLY)
    endforeach()
    configure_file(cmake/luappConfig.cmake.in "${lib}/cmake/luapp/luappConfig.cmake" @ONLY)
    configure_file(cmake/luappFunctions.cmake "${lib}/cmake/luapp/" COPYONLY)
    # It serves a cross build for any size of pointer, from the sources.
    write_basic_package_version_file("${lib}/cmake/luapp/luappConfigVersion.cmake"
        COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
endblock()

# What the command builds a runtime for another system from. The build tree has links to them.
set(LUAPP_CARRIED_SOURCES CMakeLists.txt cmake runtime compiler/CMakeLists.txt compiler/syntax compiler/ir compiler/eval
    compiler/profile compiler/platform/path.hpp)
if(TARGET luapp)
    block()
        set(carried "${PROJECT_BINARY_DIR}/share/luapp/source")
        file(MAKE_DIRECTORY "${carried}/compiler/platform" "${carried}/libraries")
        foreach(part IN LISTS LUAPP_CARRIED_SOURCES)
            file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${part}" "${carried}/${part}" SYMBOLIC RESULT ignored)
        endforeach()
        file(CREATE_LINK "${LUAPP_PEGTL_FOLDER}/tao" "${carried}/libraries/tao" SYMBOLIC RESULT ignored)
    endblock()
endif()
