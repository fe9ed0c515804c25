// The C++ that ties compiled modules together: an `rt::Bundle`, and `main` or a header that declares it.
#pragma once

#include <string>
#include <vector>

#include "driver/options.hpp"
#include "emit/emit.hpp"
#include "modules/application.hpp"

namespace luapp::driver {

bool may_make_coroutines(const modules::Application& application);

/// All that the bundle says, apart from the names of the images.
std::string describe_bundle(const modules::Application& application, const Options& options);

emit::Fragment bundle_fragment(const std::string& description, const std::vector<std::string>& image_symbols);

/// What the bundle of an object or library is called in C++, and the stem of its header.
std::string bundle_symbol(const Options& options);
std::string bundle_header(const modules::Application& application, const Options& options);

/// The first line of each file that we write for a bundle, by which we know it again.
std::string generated_file_mark(const Options& options);

}  // namespace luapp::driver
