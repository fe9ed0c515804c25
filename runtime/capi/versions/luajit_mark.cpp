// Nothing refers to this file but the linker's options for `luapp-luajit`.
#include "capi/version.hpp"

namespace luapp::rt {

extern "C" LUAPP_AT_START void luapp_stands_for_luajit() { stands_for_luajit = true; }

}  // namespace luapp::rt
