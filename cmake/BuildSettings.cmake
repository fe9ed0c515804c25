# How luapp's own sources are compiled, and where the results go.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# -O3 makes the archives, and so every compiled program, larger but no faster.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>")

# The archives may end up in a shared library, and lose nothing by it elsewhere. A section for each
# function lets the linker drop what a program does not use.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
add_compile_options(-fno-semantic-interposition -ffunction-sections -fdata-sections)

# Lua's floats round after each operation and have NaN and infinities, whatever flags the user has given before.
# In the other order, Clang warns of the override.
set(LUAPP_FLOAT_FLAGS -ffp-contract=off -fno-fast-math)
add_compile_options(${LUAPP_FLOAT_FLAGS})

# For code that handles Lua values. They are stored by halves, and a vector load of both halves, which GCC
# likes to make, stalls until the stores have retired.
set(LUAPP_VALUE_FLAGS -fno-tree-slp-vectorize)

# For all code that is linked with this build of the runtime.
set(LUAPP_REQUIRED_FLAGS "")
if(LUAPP_GC_STRESS)
    list(APPEND LUAPP_REQUIRED_FLAGS -DLUAPP_GC_STRESS)
endif()
if(LUAPP_SANITIZE)
    list(APPEND LUAPP_REQUIRED_FLAGS
        -fsanitize=${LUAPP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
endif()
add_compile_options(${LUAPP_REQUIRED_FLAGS})
add_link_options(${LUAPP_REQUIRED_FLAGS})

# The build tree has the layout of an installed one, so that the compiler finds the runtime in one way.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib/luapp>")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/runtime/include" "${PROJECT_BINARY_DIR}/include" SYMBOLIC)

# For generated code of every tier, whether the command line or luapp_add_executable compiles it.
set(LUAPP_GENERATED_CODE_FLAGS ${LUAPP_VALUE_FLAGS} ${LUAPP_FLOAT_FLAGS}
    -fno-math-errno -fno-stack-protector -fcf-protection=none -fno-exceptions -fno-rtti)
