#include "modules/rockspec.hpp"

#include <algorithm>

#include "modules/search_path.hpp"
#include "modules/unit_reader.hpp"
#include "support/failure.hpp"
#include "survey/scratch_lua.hpp"

namespace luapp::modules {
namespace {

using survey::Data;

bool is_absent(const Data& data) {
    return data.text() == nullptr && data.list.empty() && data.fields.empty();
}

/// As LuaRocks applies the overrides of a platform.
void overlay(Data& base, const Data& changes) {
    if (changes.text() != nullptr || base.text() != nullptr) {
        base = changes;
        return;
    }
    base.list.resize(std::max(base.list.size(), changes.list.size()));
    for (std::size_t i = 0; i < changes.list.size(); ++i) overlay(base.list[i], changes.list[i]);
    for (const Data::Field& field : changes.fields) {
        const auto same = std::ranges::find(base.fields, field.key, &Data::Field::key);
        same != base.fields.end() ? overlay(same->value, field.value) : base.fields.push_back(field);
    }
}

class RockReader {
public:
    RockReader(const Path& file, const Path& root) : file_(file), root_(root) {}

    Rock read(const Data& settings, const Target& target) && {
        Data build = settings["build"];
        for (const std::string_view platform : target.rock_platforms())
            overlay(build, settings["build"]["platforms"][platform]);
        const std::string* type = build["type"].text();
        if (type != nullptr && *type != "builtin" && *type != "module" && *type != "none")
            fail("{}: only a rock of the type 'builtin' can be built, not '{}'", file_.string(), *type);
        for (const Data::Field& module : build["modules"].fields) add_module(module.key, module.value);
        for (const Data::Field& module : build["install"]["lua"].fields) add_module(module.key, module.value);
        for (const Data::Field& script : build["install"]["bin"].fields) add_script(script.key, script.value);
        for (const Data& script : build["install"]["bin"].list) add_script("", script);
        if (is_absent(build["modules"])) find_modules();
        return std::move(rock_);
    }

private:
    const std::string& text_of(const Data& data) const {
        if (data.text() == nullptr)
            fail("{}: a file or an option of the build is not a string", file_.string());
        return *data.text();
    }

    Words texts_of(const Data& data) const {
        Words texts;
        if (data.text() != nullptr) texts.push_back(*data.text());
        for (const Data& item : data.list) texts.push_back(text_of(item));
        return texts;
    }

    Path path_of(const std::string& text) const { return (root_ / text).lexically_normal(); }

    void add_script(const std::string& name, const Data& path) {
        const Path file = path_of(text_of(path));
        rock_.scripts[Path(name.empty() ? file : Path(name)).filename()] = file;
    }

    /// A folder such as `$(OPENSSL_INCDIR)` is taken to be one that the compiler searches anyway.
    void add_folders(Words& flags, const char* option, const Data& folders) const {
        for (const std::string& folder : texts_of(folders)) {
            if (folder.find("$(") == std::string::npos) flags.push_back(option + path_of(folder).string());
        }
    }

    void add_module(const std::string& name, const Data& recipe) {
        if (recipe.text() != nullptr && !recipe.text()->ends_with(".c")) {
            rock_.modules[name] = path_of(*recipe.text());
            return;
        }
        Words flags;
        for (const std::string& definition : texts_of(recipe["defines"])) flags.push_back("-D" + definition);
        add_folders(flags, "-I", recipe["incdirs"]);
        add_folders(rock_.linker_flags, "-L", recipe["libdirs"]);
        for (const std::string& library : texts_of(recipe["libraries"]))
            rock_.linker_flags.push_back("-l" + library);
        for (const std::string& source : texts_of(is_absent(recipe["sources"]) ? recipe : recipe["sources"]))
            add_c_source(path_of(source), flags);
    }

    /// Modules of one rock often share sources, and here they share one program.
    void add_c_source(const Path& file, const Words& flags) {
        if (std::ranges::count(rock_.c_sources, file, &CSource::file) == 0)
            rock_.c_sources.push_back({file, flags});
    }

    void find_modules() {
        const bool finds_scripts = rock_.scripts.empty();
        Path base = root_;
        for (const char* folder : {"lib", "lua", "src"}) {
            if (is_folder(root_ / folder)) base = root_ / folder;
        }
        constexpr std::array not_modules{"spec", "test", "tests", "lua_modules", ".luarocks", "bin"};
        for (const Path& file : list_tree(base).files) {
            const std::string first = Path(*file.lexically_relative(base).begin());
            if (std::ranges::count(not_modules, first) != 0) continue;
            if (file.extension() == ".lua")
                rock_.modules.try_emplace(module_name_of(file, {base}), file.lexically_normal());
            if (file.extension() == ".c") add_c_source(file.lexically_normal(), {});
        }
        for (const char* folder : {"bin", "src/bin"}) {
            if (!finds_scripts || !is_folder(root_ / folder)) continue;
            for (const Path& file : list_tree(root_ / folder).files)
                rock_.scripts[file.filename()] = file.lexically_normal();
        }
    }

    const Path& file_;
    const Path& root_;
    Rock rock_;
};

std::optional<Path> first_missing(const Rock& rock) {
    std::vector<Path> files;
    for (const auto* named : {&rock.scripts, &rock.modules}) {
        for (const auto& [name, file] : *named) files.push_back(file);
    }
    for (const CSource& source : rock.c_sources) files.push_back(source.file);
    const auto missing = std::ranges::find_if_not(files, is_file);
    return missing != files.end() ? std::optional{*missing} : std::nullopt;
}

}  // namespace

bool is_rockspec(const Path& file) { return file.extension() == ".rockspec"; }

Rock parse_rockspec(std::string_view text, const Path& file, const Path& root, const Dialect& dialect,
                    const Target& target) {
    const std::variant<Data, std::string> settings = survey::ScratchLua(dialect).read_settings(text, file);
    if (const auto* error = std::get_if<std::string>(&settings)) fail("{}", *error);
    return RockReader(file, root).read(std::get<Data>(settings), target);
}

Rock read_rockspec(const Path& file, const Dialect& dialect, const Target& target) {
    const std::string text = read_source(file);
    std::optional<Path> missing;
    // LuaRocks starts from the current folder, and rockspecs often lie in one of their own.
    const Path own_folder = folder_of(file);
    for (const Path& root : {own_folder, Path("."), own_folder / ".."}) {
        Rock rock = parse_rockspec(text, file, root, dialect, target);
        const std::optional<Path> lacking = first_missing(rock);
        if (!lacking && (!rock.scripts.empty() || !rock.modules.empty() || !rock.c_sources.empty()))
            return rock;
        if (!missing) missing = lacking;
    }
    if (missing) fail("{} lists '{}', which is not there", file.string(), missing->string());
    fail("{} has neither scripts nor modules", file.string());
}

}  // namespace luapp::modules
