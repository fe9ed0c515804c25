// The `main` of the unit tests, which Catch2 brings ready-built only from version 3.
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
