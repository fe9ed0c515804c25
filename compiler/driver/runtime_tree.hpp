// The runtime's headers and archives, in an installed tree or a build tree.
#pragma once

#include <string_view>

#include "modules/application.hpp"
#include "platform/files.hpp"
#include "platform/process.hpp"
#include "platform/target.hpp"
#include "support/digest.hpp"

namespace luapp::driver {

/// The tree that holds this executable.
Path own_prefix();
/// Null if the tree does not say.
const Target* target_of_runtime(const Path& prefix);

/// Those that the application needs, each before the ones it depends on.
Words archive_names_for(const modules::Application& application, bool records);

class RuntimeTree {
public:
    /// An empty prefix means the tree that holds this executable.
    explicit RuntimeTree(const Path& prefix);

    Path include_folder() const { return prefix_ / "include"; }
    Path header_folder() const { return include_folder() / "luapp"; }
    Path script_without_unwinding() const { return prefix_ / "lib/luapp/without_unwinding.ld"; }
    /// Stands in for what Debian's headers of Lua take from a folder that a cross compiler does not see.
    Path shim_folder() const { return prefix_ / "lib/luapp/shims"; }
    Digest digest_of_headers() const;

    /// What code that is linked with this runtime must be built with, such as its sanitizers.
    const Words& required_flags() const { return required_flags_; }

    std::vector<Path> archives_for(const modules::Application& application, bool records) const;

    /// Those that depend on what the application needs: that shared objects can call the C API, say.
    Words link_options(const modules::Application& application, System system, bool has_gnu_linker) const;

private:
    Path archive(std::string_view name) const;

    Path prefix_;
    Words required_flags_;
};

}  // namespace luapp::driver
