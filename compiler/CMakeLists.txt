find_package(pegtl 3.2 REQUIRED GLOBAL)

include_directories(. "${PROJECT_SOURCE_DIR}/runtime/include")

# These three also go into programs that call `load`, so they link nothing but the C++ standard library.
luapp_add_existing_subdirectories(syntax ir eval)

if(LUAPP_BUILD_COMPILER)
    find_package(fmt 8 REQUIRED GLOBAL)
    luapp_add_existing_subdirectories(ssa opt emit driver)
endif()
