# luapp as a part of other people's builds. These tests are slow, so they are left to `./dev test-package`.
luapp_add_python_tests(package)

# The consumer's host is compiled here as well, so that warnings and clang-tidy reach it.
add_library(consumer_host OBJECT consumer/host.cpp)
foreach(name IN ITEMS prices shop taxes)
    luapp_add_library(consumer_${name} consumer/scripts/${name}.lua NAME ${name} NO_OPTIMISE UNITS 1)
    target_link_libraries(consumer_host PRIVATE consumer_${name})
endforeach()
