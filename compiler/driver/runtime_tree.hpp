// The runtime's headers and archives, in an installed tree or a build tree.
#pragma once

#include <string_view>

#include "modules/application.hpp"
#include "platform/files.hpp"
#include "platform/process.hpp"
#include "support/digest.hpp"

namespace luapp::driver {

class RuntimeTree {
public:
    /// An empty prefix means the tree that holds this executable.
    explicit RuntimeTree(const Path& prefix);

    Path include_folder() const { return prefix_ / "include"; }
    Path header_folder() const { return include_folder() / "luapp"; }
    Path script_without_unwinding() const { return prefix_ / "lib/luapp/without_unwinding.ld"; }
    Digest digest_of_headers() const;

    /// What code that is linked with this runtime must be built with, such as its sanitizers.
    const Words& required_flags() const { return required_flags_; }

    /// Those that the application needs, each before the ones it depends on.
    std::vector<Path> archives_for(const modules::Application& application, bool records) const;

    /// Linker options that let shared objects call the C API, if the application may load any.
    Words export_options(const modules::Application& application) const;

private:
    Path archive(std::string_view name) const;

    Path prefix_;
    Words required_flags_;
};

}  // namespace luapp::driver
