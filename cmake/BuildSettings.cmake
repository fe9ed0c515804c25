# How luapp's own sources are compiled, and where the results go.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(PROJECT_IS_TOP_LEVEL)
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

# Whatever a parent project has chosen. Sources rely on having their private names to themselves, and an archive
# of a compiler's intermediate code would serve only that compiler.
set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
foreach(configuration IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER "${configuration}" configuration)
    set(CMAKE_INTERPROCEDURAL_OPTIMIZATION_${configuration} OFF)
endforeach()

# -O3 makes the archives, and so every compiled program, larger but no faster.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Werror=switch>")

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

# For all code that goes into a compiled program, to undo what a distribution gives to every package or builds into
# its compiler. A shadow stack would end a program at its first switch of stacks, the library's assertions would make
# it depend on libstdc++, and the rest would slow every call. -Wp has the last word, wherever a macro was defined.
set(LUAPP_UNHARDENED_FLAGS
    -fcf-protection=none -fno-stack-protector -fno-stack-clash-protection -ftrivial-auto-var-init=uninitialized
    -Wp,-U_FORTIFY_SOURCE -Wp,-U_GLIBCXX_ASSERTIONS -D_GLIBCXX_NO_ASSERTIONS)

# For the archives that programs link.
set(LUAPP_ARCHIVE_FLAGS ${LUAPP_UNHARDENED_FLAGS} -fno-lto)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
    list(APPEND LUAPP_ARCHIVE_FLAGS -mbranch-protection=none)
endif()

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
set(LUAPP_GENERATED_CODE_FLAGS ${LUAPP_VALUE_FLAGS} ${LUAPP_FLOAT_FLAGS} ${LUAPP_UNHARDENED_FLAGS}
    -fno-math-errno -fno-exceptions -fno-rtti)

# For specialised code. At -O2, GCC leaves a loop alone if its arrays might overlap.
set(LUAPP_GCC_LOOP_FLAGS -ftree-loop-vectorize -fvect-cost-model=dynamic -fpredictive-commoning)
