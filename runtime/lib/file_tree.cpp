#include "lib/file_tree.hpp"

#include "core/text/string.hpp"
#include "platform/location.hpp"

namespace luapp::rt {
namespace {

NormalPath folder_of_command;

bool is_named(const BundledFile& file, std::string_view name) {
    const std::string_view path = view(file.path);
    return path.size() >= name.size() &&
           is_same_name({path.data() + path.size() - name.size(), name.size()}, name) &&
           last_component(path).size() == name.size();
}

bool stands_at(const NormalPath& root, const NormalPath& whole, const Bundle& bundle,
               const BundledFile& file) {
    if (root.text().empty()) return false;
    if (NormalPath{root}.append(view(file.place)) == whole) return true;
    // A path that was made from `arg[0]` takes the executable for the script.
    NormalPath above{root};
    for (std::string_view rest = view(bundle.home); !rest.empty(); rest = folder_part(rest)) {
        rest.remove_suffix(1);
        above.append("..");
    }
    return above.append(view(file.place)) == whole;
}

bool leads_to(std::string_view path, const Bundle& bundle, const BundledFile& file) {
    const NormalPath whole = current_folder().append(path);
    if (root_length(view(file.path)) != 0 && NormalPath{view(file.path)} == whole) return true;
    return file.place.size != 0 && (stands_at(folder_of_command, whole, bundle, file) ||
                                    stands_at(folder_of_executable(), whole, bundle, file));
}

bool is_spelt_like(std::string_view path, const Bundle& bundle, const BundledFile& file) {
    if (NormalPath{path} == NormalPath{view(file.path)}) return true;
    return file.place.size != 0 && NormalPath{view(bundle.home)}.append(path) == NormalPath{view(file.place)};
}

}  // namespace

TreeFile find_in_tree(const State& state, std::string_view path, Contents contents) {
    const std::string_view name = last_component(path);
    TreeFile alike;
    for (const Bundle* bundle : state.bundles) {
        for (const BundledFile& file : bundle->files) {
            if ((file.kind == BundledFile::Kind::embedded) != (contents == Contents::embedded) ||
                !is_named(file, name))
                continue;
            if (leads_to(path, *bundle, file)) return {bundle, &file, true};
            if (!alike && is_spelt_like(path, *bundle, file)) alike = {bundle, &file, false};
        }
    }
    return alike;
}

TreeFile find_by_name(const State& state, std::string_view name, bool BundledName::*is_eligible) {
    for (const Bundle* bundle : state.bundles) {
        for (const BundledName& entry : bundle->names) {
            if (entry.*is_eligible && view(entry.name) == name)
                return {bundle, &bundle->files.items[entry.file]};
        }
    }
    return {};
}

String* shown_path(State& state, const TreeFile& found, std::string_view path) {
    if (!found.bundle->has_real_places || found.file->place.size == 0) return new_string(state, path);
    NormalPath root = folder_of_executable();
    if (root.text().empty()) root = folder_of_command;
    return new_string(state, root.append(view(found.file->place)).text());
}

void note_command(std::string_view name) {
    if (!folder_part(name).empty()) folder_of_command = current_folder().append(folder_part(name));
}

}  // namespace luapp::rt
