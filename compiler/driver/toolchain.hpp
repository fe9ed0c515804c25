// The commands of the C++ toolchain.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "driver/compiler.hpp"
#include "driver/options.hpp"
#include "driver/runtime_tree.hpp"
#include "driver/target_runtime.hpp"
#include "emit/emit.hpp"
#include "modules/application.hpp"
#include "platform/process.hpp"

namespace luapp::driver {

class Toolchain {
public:
    /// Fails if there is no C++ compiler.
    Toolchain(const Options& options, ProcessPool& pool);

    const RuntimeTree& runtime() const { return runtime_; }
    /// For another system, they are built on first use.
    std::vector<Path> runtime_archives(const modules::Application& application) const;
    Words runtime_link_options(const modules::Application& application) const;

    /// Covers what an object depends on, apart from its source, `compile_flags`, `programs` and its depfile.
    const Digest& digest() const { return digest_; }
    /// Those that the compiler runs in its turn.
    std::vector<Path> programs() const;

    /// Where `compile`, `link` and `merge` list the files that they read.
    static Path depfile_of(const Path& output) { return Path(output) += ".d"; }

    Words compile_flags(emit::Tier tier) const;
    Job compile(emit::Tier tier, const Path& source, const Path& object) const;

    Job compile_c(const modules::CSource& source, const Path& object) const;
    /// The `luaopen_*` functions that the file defines.
    std::set<std::string> open_functions_in(const Path& file) const;

    Job link(const modules::Application& application, const std::vector<Path>& objects,
             const Path& output) const;
    /// Whether a link may be skipped. The user's flags may ask it for more than the product, such as a map,
    /// and only some linkers say what they have read.
    bool link_is_repeatable() const { return linker_flags_.empty() && has_gnu_linker(); }

    Job merge(const modules::Application& application, const std::vector<Path>& objects,
              const Path& output) const;
    Job archive(const Path& object, const Path& output) const;

private:
    /// With the flags that may choose the machine, its libraries or the format of objects.
    Words compiler_for_target() const;
    System system() const { return options_.target->system; }
    bool has_gnu_linker() const;
    Words depfile_options(const Path& output) const;
    Words archiver() const;
    std::string symbol_lister() const;
    void add_processor_to_digest();
    bool sanitizes() const;
    bool is_for_debugging() const;
    bool can_drop_unwinding(const modules::Application& application) const;
    bool can_include_standard_library() const;

    const Options& options_;
    ProcessPool& pool_;
    Compiler compiler_;
    /// What the compiler says of itself.
    std::string version_;
    std::optional<TargetRuntime> built_runtime_;
    RuntimeTree runtime_;
    Words compiler_flags_;
    Words linker_flags_;
    Digest digest_;
    /// The major version; zero for another compiler.
    int gcc_version_ = 0;
};

}  // namespace luapp::driver
