// A file of its own, as it needs the C++ library.
#include <luapp/program.hpp>

bool luapp::rt::ends_in_exception(void (*body)(void*), void* data) {
    try {
        body(data);
        return false;
    } catch (...) {
        return true;
    }
}
