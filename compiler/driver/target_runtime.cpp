// Each step leaves a mark when it is whole, and builds that run side by side take turns at the steps.
#include "driver/target_runtime.hpp"

#include <algorithm>

#include <fmt/ranges.h>

#include "driver/runtime_tree.hpp"
#include "platform/folder_lock.hpp"
#include "platform/machine.hpp"
#include "platform/report.hpp"
#include "support/digest.hpp"
#include "support/failure.hpp"

namespace luapp::driver {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view configured_mark = "configured.mark";

Digest digest_of_tree(const Path& folder) {
    Digest digest;
    for (const Path& file : list_tree(folder).files) digest.add(file.string()).add(read_file(file));
    return digest;
}

void ignore_output(const std::string& /*output*/) {}

void remove_unused_trees(const Path& folder) {
    const auto long_ago = fs::file_time_type::clock::now() - std::chrono::days(30);
    std::error_code error;
    for (const fs::path& tree : fs::directory_iterator(folder, error)) {
        if (fs::last_write_time(tree / configured_mark, error) < long_ago && !error)
            fs::remove_all(tree, error);
    }
}

}  // namespace

TargetRuntime::TargetRuntime(const Options& options, const Compiler& compiler, std::string_view toolchain,
                             ProcessPool& pool)
    : options_(options), pool_(pool) {
    const Path sources = own_prefix() / "share/luapp/source";
    if (!is_file(sources / "CMakeLists.txt"))
        fail("the sources of luapp's runtime are not in '{}'; --runtime names one that is built",
             sources.string());
    if (user_cache_folder().empty())
        fail("the runtime for {} is built into the cache, and there is none; set XDG_CACHE_HOME",
             options.target->name);
    const Digest key = digest_of_tree(sources).add(compiler.command).add(toolchain);
    prefix_ = user_cache_folder() / "luapp/runtimes" /
              fmt::format("{}-{:016x}", options.target->name, key.folded());
    if (!is_file(prefix_ / configured_mark)) configure(compiler, sources);
    std::error_code ignored;
    fs::last_write_time(prefix_ / configured_mark, fs::file_time_type::clock::now(), ignored);
}

void TargetRuntime::configure(const Compiler& compiler, const Path& sources) const {
    const bool has_ninja = find_program("ninja").has_value();
    if (!find_program("cmake") || (!has_ninja && !find_program("make")))
        fail("building the runtime for {} needs CMake, and Ninja or Make; install them",
             options_.target->name);
    make_folder(prefix_);
    const rt::FolderLock lock(prefix_.string().c_str());
    if (is_file(prefix_ / configured_mark)) return;
    remove_unused_trees(prefix_.parent_path());

    Words command = compiler.command;
    command.front() = absolute_path(*find_program(command.front()));
    const Path toolchain_file = sources / fmt::format("cmake/targets/{}.cmake", options_.target->name);
    pool_.run({"the build system",
               {"cmake", "--fresh", "-S", sources, "-B", prefix_, "-G",
                has_ninja ? "Ninja" : "Unix Makefiles", "--toolchain", toolchain_file,
                fmt::format("-DCMAKE_CXX_COMPILER={}", fmt::join(command, ";")), "-DCMAKE_BUILD_TYPE=Release",
                "-DCMAKE_CXX_FLAGS=", "-DCMAKE_EXE_LINKER_FLAGS=", "-DCMAKE_SUPPRESS_REGENERATION=ON",
                "-DLUAPP_BUILD_COMPILER=OFF", "-DLUAPP_BUILD_TESTS=OFF", "-DLUAPP_INSTALL=OFF",
                "-DLUAPP_EXECUTABLE=luapp"},
               ignore_output});
    write_file(prefix_ / configured_mark, "");
}

void TargetRuntime::provide(const Words& archive_names) const {
    const auto mark_of = [this](const std::string& name) { return prefix_ / (name + ".mark"); };
    const auto is_built = [&](const std::string& name) { return is_file(mark_of(name)); };
    if (std::ranges::all_of(archive_names, is_built)) return;
    const rt::FolderLock lock(prefix_.string().c_str());
    Words missing = archive_names;
    std::erase_if(missing, is_built);
    if (missing.empty()) return;

    report(fmt::format("luapp: building {} for {}, which the cache will keep\n",
                       is_built("runtime") ? "more of the runtime" : "the runtime", options_.target->name));
    Words command{"cmake", "--build", prefix_, "--parallel", std::to_string(options_.jobs), "--target"};
    for (const std::string& name : missing) command.push_back("luapp_" + name);
    pool_.run({.tool = "the build system",
               .command = command,
               .take_output = ignore_output,
               .shows_progress = true});
    for (const std::string& name : missing) write_file(mark_of(name), "");
}

}  // namespace luapp::driver
