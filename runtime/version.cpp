#include <luapp/version.hpp>

const char LUAPP_RUNTIME_VERSION_SYMBOL = 0;
