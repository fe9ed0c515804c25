#include "driver/compiler.hpp"

#include "platform/process.hpp"
#include "support/failure.hpp"

namespace luapp::driver {
namespace {

/// These compile C++, but do not link its libraries.
bool is_c_compiler(const Path& program) {
    const Path name = program.filename();
    return name == "cc" || name == "gcc" || name == "clang" || name == "emcc";
}

Words first_installed(const Target& target) {
    const Words candidates = split_words(target.is_own() ? "c++ g++ clang++ zig" : target.compilers);
    for (const std::string& name : candidates) {
        if (find_program(name)) return {name};
    }
    if (target.is_own()) fail("cannot find a C++ compiler; install g++ or clang++, or name one with --cxx");
    fail("cannot find a C++ compiler for {}; install {}, or name one with --cxx", target.name,
         target.to_install);
}

/// `CXX` may have several words, as in "ccache g++".
Words chosen_by_user(const Options& options) {
    if (!options.cxx.empty()) return {options.cxx};
    return options.names_target && !options.target->is_own() ? Words{}
                                                             : split_words(environment_variable("CXX"));
}

}  // namespace

Compiler find_compiler(const Options& options) {
    const Target& target = *options.target;
    Words command = chosen_by_user(options);
    if (command.empty()) command = first_installed(target);
    if (!find_program(command.front())) fail("cannot find the C++ compiler '{}'", command.front());
    if (command.size() == 1 && is_c_compiler(command.front()))
        fail("'{}' is a C compiler; name a C++ one, such as g++ or clang++", command.front());

    if (target.system == System::web) return {command, Compiler::Kind::emscripten};
    const std::string name = Path(command.front()).stem();
    if (name.ends_with("zig")) {
        // Unasked, it adds debugging information, and a sanitizer to unoptimised code.
        if (command.size() == 1)
            command = {command.front(),          "c++", "-target", std::string(target.zig_name), "-g0",
                       "-fno-sanitize=undefined"};
        return {command, Compiler::Kind::zig};
    }
    if (name.starts_with("clang++") && options.names_target && !target.is_own())
        command.push_back("--target=" + std::string(target.triple));
    return {command, Compiler::Kind::gcc_or_clang};
}

}  // namespace luapp::driver
