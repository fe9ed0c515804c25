# luapp as a part of other people's builds. These tests are slow, so they are left to `./dev test-package`.
luapp_add_python_tests(package)
