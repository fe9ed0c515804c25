// The runtime for another system, built from the sources that luapp carries, into the user's cache.
#pragma once

#include <vector>

#include "driver/compiler.hpp"
#include "platform/process.hpp"

namespace luapp::driver {

class TargetRuntime {
public:
    /// Makes the tree, without its archives, unless the cache has it. `toolchain` tells compilers apart.
    TargetRuntime(const Options& options, const Compiler& compiler, std::string_view toolchain,
                  ProcessPool& pool);

    /// For `RuntimeTree`.
    const Path& prefix() const { return prefix_; }

    /// Builds those that are not there yet.
    void provide(const Words& archive_names) const;

private:
    void configure(const Compiler& compiler, const Path& sources) const;

    const Options& options_;
    ProcessPool& pool_;
    Path prefix_;
};

}  // namespace luapp::driver
