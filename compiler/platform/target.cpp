#include "platform/target.hpp"

#include <algorithm>

namespace luapp {
namespace {

constexpr Target targets[] = {
    {"x86_64-linux", System::linux_glibc, "x86_64-linux-gnu", "x86_64-linux-gnu", "x86_64-linux-gnu-g++ zig",
     "Debian's g++-x86-64-linux-gnu, or zig", "qemu-x86_64 -L /usr/x86_64-linux-gnu"},
    {"x86_64-linux-musl", System::linux_musl, "x86_64-linux-musl", "x86_64-linux-musl",
     "x86_64-linux-musl-g++ zig", "zig", "qemu-x86_64"},
    {"aarch64-linux", System::linux_glibc, "aarch64-linux-gnu", "aarch64-linux-gnu",
     "aarch64-linux-gnu-g++ zig", "Debian's g++-aarch64-linux-gnu, or zig",
     "qemu-aarch64 -L /usr/aarch64-linux-gnu"},
    {"x86_64-windows", System::windows, "x86_64-w64-mingw32", "x86_64-windows-gnu",
     "x86_64-w64-mingw32-g++-posix x86_64-w64-mingw32-g++ zig", "Debian's g++-mingw-w64-x86-64-posix, or zig",
     "wine"},
    {"aarch64-macos", System::macos, "arm64-apple-macos", "aarch64-macos", "zig", "zig", ""},
    {"x86_64-macos", System::macos, "x86_64-apple-macos", "x86_64-macos", "zig", "zig", ""},
    {"wasm32", System::web, "wasm32-unknown-emscripten", "", "em++", "Emscripten", "node"},
};

}  // namespace

bool Target::is_own() const { return this == &own_target(); }

bool Target::runs_here() const {
    return is_own() || (system == System::linux_musl && own_target().name == "x86_64-linux");
}

std::string_view Target::executable_extension() const {
    return system == System::windows ? ".exe" : system == System::web ? ".mjs" : "";
}

std::vector<Path> Target::folders_of_c_modules() const {
    const Path of_architecture = "/usr/lib/" + std::string(triple);
    if (!is_own()) return {of_architecture};
    return {"/usr/local/lib", of_architecture, "/usr/lib64", "/usr/lib"};
}

std::vector<std::string_view> Target::rock_platforms() const {
    switch (system) {
        case System::linux_glibc:
        case System::linux_musl: return {"unix", "linux"};
        case System::windows: return {"win32", "windows", "mingw32"};
        case System::macos: return {"unix", "bsd", "macosx", "macos"};
        case System::web: break;
    }
    return {"unix"};
}

std::span<const Target> all_targets() { return targets; }

const Target* find_target(std::string_view name) {
    const Target* found = std::ranges::find(targets, name, &Target::name);
    return found != std::end(targets) ? found : nullptr;
}

const Target& own_target() { return *find_target(LUAPP_OWN_TARGET); }

}  // namespace luapp
