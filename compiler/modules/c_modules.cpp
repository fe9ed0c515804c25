#include "modules/c_modules.hpp"

#include <algorithm>
#include <array>

#include "platform/linking.hpp"
#include "support/text.hpp"

namespace luapp::modules {
namespace {

/// Lua tries the part of the name before a hyphen, and then the part after it.
std::array<std::string, 2> open_functions_for(const std::string& module) {
    const std::string name = replace_all(module, ".", "_");
    const std::size_t hyphen = name.find('-');
    return {"luaopen_" + name.substr(0, hyphen), "luaopen_" + name.substr(hyphen + 1)};
}

bool names(std::string_view code, const std::string& symbol) {
    return code.find(symbol + '\0') != std::string_view::npos;
}

}  // namespace

bool is_linked(const LinkedCode& linked, const std::string& module) {
    return std::ranges::any_of(open_functions_for(module), [&](const std::string& symbol) {
        return linked.open_functions.contains(symbol);
    });
}

std::optional<Path> find_shared_object(SearchPath& c_path, const std::string& module) {
    if (const auto own = c_path.find(module); !own.empty()) return own.front().file;
    const std::size_t dot = module.find('.');
    if (dot == std::string::npos) return std::nullopt;
    for (const SearchPath::Found& root : c_path.find(module.substr(0, dot))) {
        if (names(try_read_file(root.file).value_or(""), open_functions_for(module).front()))
            return root.file;
    }
    return std::nullopt;
}

std::optional<Path> find_archive(const Path& shared_object) {
    for (const Path& file : {Path(std::filesystem::weakly_canonical(shared_object)), shared_object}) {
        const std::string name = file.filename();
        const std::string stem = name.substr(0, name.find(linking::shared_object_extension));
        for (const char* prefix : {"", "lib"}) {
            if (Path archive = folder_of(file) / (prefix + stem + ".a"); is_file(archive)) return archive;
        }
    }
    return std::nullopt;
}

CHabits habits_of(std::string_view code) {
    const auto first_of = [code](std::initializer_list<const char*> symbols) -> std::string {
        const auto* found =
            std::ranges::find_if(symbols, [code](const char* symbol) { return names(code, symbol); });
        return found != symbols.end() ? *found : "";
    };
    return {first_of({"lua_load", "lua_loadx", "luaL_loadbufferx", "luaL_loadbuffer", "luaL_loadfilex",
                      "luaL_loadfile", "luaL_loadstring"}),
            !first_of({"lua_setupvalue", "lua_upvalueid", "lua_upvaluejoin", "lua_getfenv", "lua_setfenv"})
                 .empty(),
            !first_of({"lua_setglobal", "luaL_register", "luaL_openlib", "luaL_pushmodule"}).empty(),
            !first_of({"opendir", "scandir", "uv_fs_scandir"}).empty()};
}

}  // namespace luapp::modules
