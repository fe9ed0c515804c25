find_package(pegtl 3.2 REQUIRED GLOBAL)

include_directories(. "${PROJECT_SOURCE_DIR}/runtime/include")

# These three also go into programs that call `load`, so they link nothing but the C++ standard library.
add_subdirectory(syntax)
add_subdirectory(ir)
add_subdirectory(eval)

if(LUAPP_BUILD_COMPILER)
    find_package(fmt 9 REQUIRED GLOBAL)
    add_subdirectory(library)
    add_subdirectory(ssa)
    add_subdirectory(infer)
    add_subdirectory(opt)
    add_subdirectory(emit)
    add_subdirectory(support)
    add_subdirectory(platform)
    add_subdirectory(survey)
    add_subdirectory(modules)
    add_subdirectory(driver)
endif()
add_subdirectory(profile)
