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
add_compile_options(-ffunction-sections -fdata-sections)

# What `luapp --target` calls the system that this build is for.
set(processor x86_64)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
    set(processor aarch64)
endif()
if(EMSCRIPTEN)
    set(LUAPP_TARGET wasm32)
elseif(WIN32)
    set(LUAPP_TARGET ${processor}-windows)
elseif(APPLE)
    set(LUAPP_TARGET ${processor}-macos)
else()
    include(CheckCXXSymbolExists)
    check_cxx_symbol_exists(__GLIBC__ features.h LUAPP_HAS_GLIBC)
    set(LUAPP_TARGET ${processor}-linux)
    if(NOT LUAPP_HAS_GLIBC AND processor STREQUAL x86_64)
        string(APPEND LUAPP_TARGET -musl)
    endif()
    add_compile_options(-fno-semantic-interposition)
endif()
set(LUAPP_DROP_UNUSED LINKER:--gc-sections)
if(APPLE)
    set(LUAPP_DROP_UNUSED LINKER:-dead_strip)
endif()
if(MSVC)
    message(FATAL_ERROR "luapp needs GCC or Clang; on Windows, those of MinGW-w64, or zig")
endif()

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
if(CMAKE_CXX_COMPILER MATCHES "zig(.exe)?(;|$)")
    # It refuses that prefix.
    list(TRANSFORM LUAPP_UNHARDENED_FLAGS REPLACE "^-Wp," "")
endif()

# For the archives that programs link.
set(LUAPP_ARCHIVE_FLAGS ${LUAPP_UNHARDENED_FLAGS} -fno-lto)
if(LUAPP_TARGET STREQUAL aarch64-linux)
    list(APPEND LUAPP_ARCHIVE_FLAGS -mbranch-protection=none)
endif()

# For all code that is linked with this build of the runtime.
set(LUAPP_REQUIRED_FLAGS "")
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND (WIN32 OR EMSCRIPTEN) OR APPLE)
    # Some of the flags above mean nothing there.
    list(APPEND LUAPP_REQUIRED_FLAGS -Wno-unused-command-line-argument)
endif()
if(EMSCRIPTEN)
    list(APPEND LUAPP_REQUIRED_FLAGS -mnontrapping-fptoint -msign-ext -mbulk-memory)
endif()
if(LUAPP_GC_STRESS)
    list(APPEND LUAPP_REQUIRED_FLAGS -DLUAPP_GC_STRESS)
endif()
if(LUAPP_SANITIZE)
    list(APPEND LUAPP_REQUIRED_FLAGS
        -fsanitize=${LUAPP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
endif()
add_compile_options(${LUAPP_REQUIRED_FLAGS})
add_link_options(${LUAPP_REQUIRED_FLAGS})
if(WIN32)
    # The `printf` of the oldest C library there is not that of C99.
    add_compile_definitions(__USE_MINGW_ANSI_STDIO=1 NOMINMAX)
endif()
if(EMSCRIPTEN)
    set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
    # The parser catches exceptions, which Emscripten leaves out unless it is asked. Sizes have only 32 bits there.
    add_compile_options(-fexceptions -Wshorten-64-to-32
        "SHELL:-include \"${PROJECT_SOURCE_DIR}/runtime/platform/web/library_gaps.hpp\"")
endif()

# The build tree has the layout of an installed one, so that the compiler finds the runtime in one way.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/bin>")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}/lib/luapp>")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/runtime/include" "${PROJECT_BINARY_DIR}/include" SYMBOLIC RESULT link_error)
if(link_error)
    # Windows lets few users make links.
    file(COPY "${PROJECT_SOURCE_DIR}/runtime/include" DESTINATION "${PROJECT_BINARY_DIR}")
endif()

# For generated code of every tier, whether the command line or luapp_add_executable compiles it.
set(LUAPP_GENERATED_CODE_FLAGS ${LUAPP_VALUE_FLAGS} ${LUAPP_FLOAT_FLAGS} ${LUAPP_UNHARDENED_FLAGS}
    -fno-math-errno -fno-exceptions -fno-rtti)

# For specialised code. At -O2, GCC leaves a loop alone if its arrays might overlap.
set(LUAPP_GCC_LOOP_FLAGS -ftree-loop-vectorize -fvect-cost-model=dynamic -fpredictive-commoning)

# A target for a library of headers in FOLDER/NAME. They are copied, as a cross compiler must not see the rest there.
function(luapp_borrow_headers target folder name)
    if(NOT folder)
        message(FATAL_ERROR "luapp needs the headers of ${target}")
    endif()
    file(COPY "${folder}/${name}" DESTINATION "${PROJECT_BINARY_DIR}/borrowed")
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${target} INTERFACE "${PROJECT_BINARY_DIR}/borrowed")
endfunction()
