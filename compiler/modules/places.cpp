#include "modules/places.hpp"

#include "support/failure.hpp"

namespace luapp::modules {
namespace {

std::vector<Path> files_under(const Path& root, Application& application) {
    const FolderTree tree = is_folder(root) ? list_tree(root) : FolderTree{{root}, {}};
    application.input_folders.insert(tree.folders.begin(), tree.folders.end());
    application.input_files.insert(tree.files.begin(), tree.files.end());
    return tree.files;
}

}  // namespace

std::optional<Path> locate(const std::string& path, const Path& home) {
    if (path.find('\0') != std::string::npos) return std::nullopt;
    for (const Path& file : {Path(path), home / path}) {
        if (is_file(file)) return file;
    }
    return std::nullopt;
}

void place_files(const Request& request, Application& application) {
    for (const Path& path : request.embedded_paths) {
        for (const Path& file : files_under(path, application))
            application.files.push_back({.kind = TreeFile::Kind::embedded,
                                         .path = file.lexically_normal(),
                                         .reason = "given to --embed",
                                         .contents = read_file(file)});
    }
    const Path home = whole_path(folder_of(request.inputs.front()));
    Path root = home;
    for (const Path& path : request.paths_beside) {
        if (!is_file(path) && !is_folder(path))
            fail("--beside '{}' is neither a file nor a folder", path.string());
        while (!is_within(whole_path(path), root)) root = root.parent_path();
    }
    if (root != home) application.home = home.lexically_relative(root) / "";
    for (const Path& path : request.paths_beside) {
        for (const Path& file : files_under(path, application))
            application.files_beside.push_back({file, whole_path(file).lexically_relative(root)});
    }
    for (TreeFile& file : application.files) {
        const bool has_place =
            is_within(whole_path(file.path), root) || (file.is_of_project && request.paths_beside.empty());
        if (has_place) file.place = whole_path(file.path).lexically_relative(root);
    }
}

}  // namespace luapp::modules
