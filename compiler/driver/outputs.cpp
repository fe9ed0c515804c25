#include "driver/outputs.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "driver/bundle.hpp"
#include "driver/depfile.hpp"
#include "driver/runtime_tree.hpp"
#include "platform/linking.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace luapp::driver {
namespace {

namespace fs = std::filesystem;

void check_output(const Path& output, const modules::Application& application) {
    bool is_source = output.extension() == ".lua" && is_file(output);
    for (const Path& input : application.input_files) is_source |= is_same_file(input, output);
    if (is_source)
        fail("writing '{}' would overwrite a source; name another output with -o", output.string());
    check_writable(output);
}

bool is_generated(const Path& file, const Options& options) {
    return try_read_file(file).value_or("").starts_with(generated_file_mark(options));
}

void check_is_ours(const Path& file, const Options& options) {
    if (is_file(file) && !is_generated(file, options)) {
        fail("'{}' is in the way, and luapp did not write it; move it, or choose another --name",
             file.string());
    }
}

void write_depfile(const Path& target, const modules::Application& application, const Options& options) {
    if (!options.depfile.empty()) write_file(options.depfile, depfile_for(target, application));
}

Path header_in(const Path& folder, const Options& options) {
    return folder / (bundle_symbol(options) + ".hpp");
}

/// Nothing belongs beside an output such as /dev/null.
std::optional<Path> header_of_product(const Options& options) {
    if (options.product == Product::executable || is_stream(options.output)) return std::nullopt;
    return header_in(folder_of(options.output), options);
}

/// A path such as `lib/../data` also needs the folders of the compiled files.
void write_files_beside(const Path& folder, const modules::Application& application) {
    if (application.files_beside.empty()) return;
    for (const modules::TreeFile& file : application.files) make_folder(folder / file.place.parent_path());
    for (const auto& [path, place] : application.files_beside) {
        const Path copy = folder / place;
        if (is_same_file(copy, path)) continue;
        for (const Path& input : application.input_files) {
            if (is_same_file(input, copy))
                fail("copying '{}' would overwrite '{}'; name another output with -o", path.string(),
                     input.string());
        }
        make_folder(folder_of(copy));
        update_file(copy, read_file(path));
        fs::permissions(copy, fs::status(path).permissions() | fs::perms::owner_write);
    }
}

/// For a build system: the options that depend on what the program turned out to need. It is written last and
/// always, so it also stands for the whole folder in the depfile.
void write_link_options(const modules::Application& application, const Options& options) {
    const Path file = options.output / "link.rsp";
    const System system = options.target->system;
    if (system == System::web && options.runtime_prefix.empty())
        fail("--units for wasm32 needs --runtime, as link.rsp names files of that runtime");
    Words words;
    if (application.loads_shared_objects || system == System::web) {
        const bool is_zig = Path(options.cxx).stem().string().ends_with("zig");
        words = RuntimeTree(options.runtime_prefix)
                    .link_options(application, system, linking::has_gnu_linker(system, is_zig));
    }
    // These come before the objects that need them.
    for (const Path& archive : application.linked.files) {
        if (std::ranges::count(options.linked_files, archive) != 0) continue;
        for (const std::string& name : application.linked.open_functions)
            words.push_back(linking::keep_symbol(system, name));
        words.push_back(absolute_path(archive));
    }
    write_depfile(file, application, options);
    write_file(file, join_words(words) + '\n');
}

}  // namespace

void check_product_outputs(const modules::Application& application, const Options& options) {
    check_output(options.output, application);
    if (const std::optional<Path> module = module_beside(options.output, options))
        check_output(*module, application);
    if (options.depfile.lexically_normal() == options.output.lexically_normal() && !is_stream(options.output))
        fail("'{}' cannot be both the output and the depfile", options.output.string());
    if (!options.depfile.empty()) check_output(options.depfile, application);
    if (const std::optional<Path> header = header_of_product(options)) check_is_ours(*header, options);
}

void write_product(const Built& product, const modules::Application& application, const Options& options) {
    if (const std::optional<Path> header = header_of_product(options))
        update_file(*header, bundle_header(application, options));
    write_depfile(options.output, application, options);
    if (!is_stream(options.output)) write_files_beside(folder_of(options.output), application);
    if (const std::optional<Path> module = module_beside(options.output, options))
        write_file(*module, product.module);
    write_file(options.output, product.contents,
               options.product == Product::executable ? FileMode::executable : FileMode::data);
}

void write_sources(const std::vector<Unit>& units, const modules::Application& application,
                   const Options& options) {
    make_folder(options.output);
    if (!options.depfile.empty()) check_output(options.depfile, application);

    std::map<Path, std::string> files;
    for (const Unit& unit : units)
        files[options.output / (unit.name + ".cpp")] = generated_file_mark(options) + unit.text;
    if (!application.has_script)
        files[header_in(options.output, options)] = bundle_header(application, options);

    for (const auto& entry : files) check_is_ours(entry.first, options);
    for (const auto& [file, text] : files) update_file(file, text);
    for (const fs::directory_entry& entry : fs::directory_iterator(options.output)) {
        const Path& file = entry;
        if (file.extension() == ".cpp" && !files.contains(file) && is_generated(file, options))
            fs::remove(file);
    }
    if (!options.beside_folder.empty()) write_files_beside(options.beside_folder, application);
    if (options.unit_count || !options.depfile.empty()) write_link_options(application, options);
}

}  // namespace luapp::driver
