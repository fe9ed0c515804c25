#include "driver/listing.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/text.hpp"

namespace luapp::driver {
namespace {

using modules::Gap;
using modules::TreeFile;

struct Entry {
    std::string_view kind;
    std::string name;
    std::string path;
    std::string why;
};

using Entries = std::vector<Entry>;

Entries inside(const modules::Application& application) {
    Entries entries;
    for (const TreeFile& file : application.files) {
        const bool is_script = application.has_script && &file == &application.files.front();
        if (is_script || file.module_names.empty())
            entries.push_back({is_script                               ? "script"
                               : file.kind == TreeFile::Kind::embedded ? "embedded"
                                                                       : "file",
                               "", file.path, file.reason});
        for (const std::string& name : file.module_names)
            entries.push_back({"module", name, file.path, file.reason});
    }
    for (const Path& file : application.linked.files) entries.push_back({"linked", "", file, "C code"});
    for (const modules::CObject& object : application.linked.objects)
        entries.push_back({"linked", "", object.source, "C code"});
    if (application.has_evaluator) entries.push_back({"evaluator", "", "", application.evaluator_reason});
    return entries;
}

Entries outside(const modules::Application& application) {
    constexpr std::string_view kinds[] = {"missing", "computed", "excluded"};
    constexpr std::string_view needs[] = {"ruled out", "only tried", "may be needed", "needed"};
    Entries entries;
    for (const modules::SharedModule& module : application.shared_modules)
        entries.push_back({"shared", module.name, module.file,
                           module.place.empty() ? "given to --module" : "required at " + module.place});
    for (const modules::FileBeside& file : application.files_beside)
        entries.push_back({"beside", file.place, file.path, "given to --beside"});
    for (const Gap& gap : application.gaps)
        entries.push_back({kinds[ir::index_of(gap.kind)], gap.name, "",
                           fmt::format("{} at {}", needs[ir::index_of(gap.need)], gap.place)});
    return entries;
}

std::string table_of(const Entries& entries) {
    std::size_t name_width = 0;
    std::size_t path_width = 0;
    for (const Entry& entry : entries) {
        name_width = std::max(name_width, entry.name.size());
        path_width = std::max(path_width, entry.path.size());
    }
    std::string text = entries.empty() ? "  nothing\n" : "";
    for (const Entry& entry : entries)
        text += fmt::format("  {:9}  {:{}}  {:{}}  {}\n", entry.kind, entry.name, name_width, entry.path,
                            path_width, entry.why);
    return text;
}

std::string array_of(const Entries& entries) {
    Words objects;
    for (const Entry& entry : entries) {
        objects.push_back(fmt::format(R"({{"kind": "{}", "name": {}, "path": {}, "why": {}}})", entry.kind,
                                      json_string(entry.name), json_string(entry.path),
                                      json_string(entry.why)));
    }
    return fmt::format("[{}]", fmt::join(objects, ", "));
}

}  // namespace

std::string list_as_text(const modules::Application& application) {
    return "Inside:\n" + table_of(inside(application)) + "Outside:\n" + table_of(outside(application));
}

std::string list_as_json(const modules::Application& application) {
    return fmt::format("{{\"inside\": {}, \"outside\": {}}}\n", array_of(inside(application)),
                       array_of(outside(application)));
}

}  // namespace luapp::driver
