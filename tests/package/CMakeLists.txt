# luapp as a part of other people's builds. These tests are slow, so `./dev test` runs them only when asked to.
luapp_add_python_tests(package)
