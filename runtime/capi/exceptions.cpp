// Nothing refers to this file but the linker's options for `luapp-c++`.
#include "capi/exceptions.hpp"

#include <luapp/platform.hpp>

namespace luapp::rt {
namespace {

/// The error itself waits in its state.
struct Leaving {};

Exceptions::Ending run_catching(FunctionRef<void()> body) {
    try {
        body();
        return Exceptions::Ending::returned;
    } catch (const Leaving&) {
        return Exceptions::Ending::left;
    } catch (...) {
        return Exceptions::Ending::threw;
    }
}

constexpr Exceptions exceptions{run_catching, [] { throw Leaving{}; }};

}  // namespace

extern "C" LUAPP_AT_START void luapp_exceptions() { linked_exceptions = &exceptions; }

}  // namespace luapp::rt
