include_directories(. include)

# A parent project with no build type still wants its scripts to be fast.
add_compile_options($<$<CONFIG:>:-O2>)
add_compile_options(${LUAPP_VALUE_FLAGS})

# One archive, to which platform/, core/ and lib/ add their sources. It needs nothing from the C++ standard
# library at link time.
add_library(luapp_runtime STATIC version.cpp)
target_include_directories(luapp_runtime PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
target_compile_features(luapp_runtime PUBLIC cxx_std_20)
target_compile_options(luapp_runtime PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:-fno-exceptions;-fno-rtti>")

add_subdirectory(platform)
add_subdirectory(core)
add_subdirectory(lib)
add_subdirectory(host)
add_subdirectory(capi)
