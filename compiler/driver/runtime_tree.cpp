#include "driver/runtime_tree.hpp"

#include "platform/linking.hpp"
#include "platform/machine.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace luapp::driver {
namespace {

std::string c_api_of(const Dialect& dialect) {
    return dialect.version == Dialect{}.version ? "capi" : "capi" + replace_all(dialect.release(), ".", "");
}

}  // namespace

RuntimeTree::RuntimeTree(const Path& prefix)
    : prefix_(prefix.empty() ? std::filesystem::canonical(own_executable()).parent_path().parent_path()
                             : std::filesystem::absolute(prefix)) {
    const std::optional<std::string> flags = try_read_file(prefix_ / "lib/luapp/required_flags.txt");
    if (!flags)
        fail("luapp's runtime is not in '{}'; --runtime names the folder that it is installed in",
             prefix_.string());
    required_flags_ = split_words(*flags);
}

Digest RuntimeTree::digest_of_headers() const {
    Digest digest;
    for (const Path& header : list_tree(header_folder()).files) {
        digest.add(header.filename().native()).add(read_file(header));
    }
    return digest;
}

std::vector<Path> RuntimeTree::archives_for(const modules::Application& application, bool records) const {
    std::vector<Path> archives;
    if (application.has_evaluator) archives = {archive("eval"), archive("ir"), archive("syntax")};
    if (application.has_c_api()) archives.push_back(archive(c_api_of(application.program.dialect)));
    if (records) archives.push_back(archive("recorder"));
    archives.push_back(archive("runtime"));
    return archives;
}

Words RuntimeTree::export_options(const modules::Application& application) const {
    if (!application.loads_shared_objects) return {};
    Words options = linking::export_symbols(prefix_ / "lib/luapp/c_api_symbols.txt");
    options.push_back(linking::keep_symbol("luapp_api_functions"));
    return options;
}

Path RuntimeTree::archive(std::string_view name) const {
    Path file = prefix_ / fmt::format("lib/luapp/libluapp_{}.a", name);
    if (!is_file(file)) fail("a part of luapp's runtime is missing: '{}'", file.string());
    return file;
}

}  // namespace luapp::driver
