// Nothing refers to this file but the linker's options for `luapp-c++`.
#include "capi/exceptions.hpp"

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

}  // namespace

extern "C" const Exceptions luapp_exceptions{run_catching, [] { throw Leaving{}; }};

}  // namespace luapp::rt
