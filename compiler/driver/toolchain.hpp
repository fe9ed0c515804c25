// The commands of the C++ toolchain.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "driver/options.hpp"
#include "driver/runtime_tree.hpp"
#include "emit/emit.hpp"
#include "modules/application.hpp"
#include "platform/process.hpp"

namespace luapp::driver {

class Toolchain {
public:
    /// Fails if there is no C++ compiler.
    Toolchain(const Options& options, ProcessPool& pool);

    const RuntimeTree& runtime() const { return runtime_; }

    /// Covers all that an object depends on, apart from its source and `compile_flags`.
    const Digest& digest() const { return digest_; }

    Words compile_flags(emit::Tier tier) const;
    Job compile(emit::Tier tier, const Path& source, const Path& object) const;

    Job link(const modules::Application& application, const std::vector<Path>& objects,
             const Path& output) const;
    /// Whether a link reads nothing that may change unseen.
    bool link_is_repeatable() const { return linker_flags_.empty() && !options_.link_statically; }

    Job merge(const std::vector<Path>& objects, const Path& output) const;
    Job archive(const Path& object, const Path& output) const;

private:
    /// With the flags that may choose the machine, its libraries or the format of objects.
    Words compiler_for_target() const;
    bool sanitizes() const;
    bool keeps_symbols() const;
    bool can_include_standard_library() const;

    const Options& options_;
    ProcessPool& pool_;
    RuntimeTree runtime_;
    Words compiler_;
    Words compiler_flags_;
    Words linker_flags_;
    Digest digest_;
    bool is_gcc_ = false;
};

/// The `luaopen_*` functions that the files given to `--link` define.
std::set<std::string> find_open_functions(const Options& options);

}  // namespace luapp::driver
