#include "driver/runtime_tree.hpp"

#include "driver/bundle.hpp"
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

Path own_prefix() { return std::filesystem::canonical(own_executable()).parent_path().parent_path(); }

const Target* target_of_runtime(const Path& prefix) {
    const Words name = split_words(try_read_file(prefix / "lib/luapp/target.txt").value_or(""));
    return name.empty() ? nullptr : find_target(name.front());
}

Words archive_names_for(const modules::Application& application, bool records) {
    Words names;
    if (application.has_evaluator) names = {"eval", "ir", "syntax"};
    if (application.has_c_api()) names.push_back(c_api_of(application.program.dialect));
    if (records) names.emplace_back("recorder");
    names.emplace_back("runtime");
    return names;
}

RuntimeTree::RuntimeTree(const Path& prefix)
    : prefix_(prefix.empty() ? own_prefix() : absolute_path(prefix)) {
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
    for (const std::string& name : archive_names_for(application, records)) archives.push_back(archive(name));
    return archives;
}

Words RuntimeTree::link_options(const modules::Application& application, System system,
                                bool has_gnu_linker) const {
    if (system == System::web) {
        return linking::for_the_web(prefix_ / "lib/luapp", may_make_coroutines(application),
                                    application.has_evaluator || !application.has_script);
    }
    if (!application.loads_shared_objects) return {};
    Words options = has_gnu_linker ? linking::export_symbols(prefix_ / "lib/luapp/c_api_symbols.txt")
                                   : linking::export_visible_symbols();
    options.push_back(linking::keep_symbol(system, "luapp_api_functions"));
    return options;
}

Path RuntimeTree::archive(std::string_view name) const {
    Path file = prefix_ / fmt::format("lib/luapp/libluapp_{}.a", name);
    if (!is_file(file)) fail("a part of luapp's runtime is missing: '{}'", file.string());
    return file;
}

}  // namespace luapp::driver
