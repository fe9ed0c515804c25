// Modules are visited depth first, as running the program would, so that a change to `package.path` holds for
// what comes after it. Names that were not found are tried again at the end.
#include "modules/module_graph.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <utility>

#include "ir/lower.hpp"
#include "modules/references.hpp"
#include "modules/search_path.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"
#include "syntax/error.hpp"

namespace luapp::modules {
namespace {

using Likelihood = Reference::Likelihood;
using Role = ir::Module::Role;

constexpr auto standard_libraries = std::to_array<std::string_view>(
    {"_G", "coroutine", "debug", "io", "math", "os", "package", "string", "table", "utf8"});

constexpr char binary_chunk_mark = '\033';

/// Who asks for something.
struct Origin {
    /// As in "main.lua:3".
    std::string place;
    /// The name and the file of the asking module.
    std::string module;
    Path file;
    Likelihood likelihood = Likelihood::certain;
};

struct Wanted {
    std::string name;
    Origin origin;
};

/// Lua tries the part of the name before a hyphen, and then the part after it.
std::array<std::string, 2> open_functions_for(const std::string& module) {
    const std::string name = replace_all(module, ".", "_");
    const std::size_t hyphen = name.find('-');
    return {"luaopen_" + name.substr(0, hyphen), "luaopen_" + name.substr(hyphen + 1)};
}

/// What a name whose start is unknown may be, if the module computes that start from its own name.
std::vector<std::string> relatives_of(std::string module, std::string_view ending) {
    if (ending.starts_with('.')) ending.remove_prefix(1);
    std::vector<std::string> names;
    for (std::size_t end = module.size(); !module.empty() && end != std::string::npos;
         end = module.rfind('.')) {
        module.resize(end);
        names.push_back(module + '.' + std::string(ending));
    }
    names.emplace_back(ending);
    return names;
}

class ModuleGraph {
public:
    ModuleGraph(const Request& request, std::set<std::string> open_functions, Diagnostics& diagnostics)
        : request_(request),
          diagnostics_(diagnostics),
          lua_path_(SearchPath::Language::lua, folder_of(request.inputs.front()), request),
          c_path_(SearchPath::Language::c, folder_of(request.inputs.front()), request) {
        application_.program.dialect = request.dialect;
        application_.open_functions = std::move(open_functions);
        application_.has_evaluator = request.load == LoadMode::always;
        for (const std::string_view name : standard_libraries) provided_.emplace(name);
        if (request.dialect.has_bit32()) provided_.insert("bit32");
    }

    Application gather() && {
        const bool has_script = request_.product == Product::executable;
        list_modules(std::span(request_.inputs).subspan(has_script ? 1 : 0));
        if (has_script) add_script();
        for (const auto& [name, file] : listed_) require(name, {file, "", file});
        for (const std::string& glob : request_.module_patterns) add_named_modules(glob);
        for (const Path& file : request_.linked_files) inspect_c_code(file);
        retry_missing();
        report_missing();
        // Code that the build never sees may want a C module.
        application_.loads_shared_objects |= application_.has_evaluator && can_load_shared_objects();
        if (shares_upvalues_ || request_.debug || application_.has_evaluator || !has_script) lower_again();
        application_.input_folders = lua_path_.watched_folders();
        return std::move(application_);
    }

private:
    void add_script() {
        const Path& file = request_.inputs.front();
        const Origin origin{file, "", file};
        application_.script = compile_file(Role::script, origin);
        follow_references(*application_.script, origin);
    }

    void list_modules(std::span<const Path> files) {
        std::vector<Path> roots = request_.include_folders;
        roots.push_back(folder_of(request_.inputs.front()));
        for (const Path& file : files) {
            const std::string name = module_name_of(file, roots);
            const auto [entry, is_new] = listed_.emplace(name, file);
            if (!is_new && !is_same_file(entry->second, file)) {
                fail("'{}' and '{}' are both the module '{}'; name the folder above them with -I",
                     entry->second.string(), file.string(), name);
            }
        }
    }

    void add_named_modules(const std::string& glob) {
        const NamePattern pattern = NamePattern::from_glob(glob);
        const Origin origin{"luapp", "", "", pattern.is_exact() ? Likelihood::certain : Likelihood::guessed};
        const bool found = pattern.is_exact() ? add_module(glob, origin) : add_matching(pattern, origin);
        if (!found) fail("--module '{}' matches no module; -I names more folders to search", glob);
    }

    void require(const std::string& name, const Origin& origin) {
        if (!add_module(name, origin)) missing_.push_back({name, origin});
    }

    void require_computed(const NamePattern& pattern, const Origin& origin) {
        bool found = false;
        if (!pattern.prefix().empty()) {
            found = add_matching(pattern, origin);
        } else if (!pattern.suffix().empty()) {
            for (const std::string& name : relatives_of(origin.module, pattern.suffix())) {
                found = found || add_module(name, origin);
            }
        }
        if (!found) computed_places_.push_back(origin.place);
    }

    bool add_matching(const NamePattern& pattern, const Origin& origin) {
        std::set<std::string> names = lua_path_.find_all(pattern);
        names.merge(c_path_.find_all(pattern));
        for (const std::string& name : names) add_module(name, origin);
        return !names.empty();
    }

    bool add_module(const std::string& name, const Origin& origin) {
        const bool found =
            provided_.contains(name) || add_lua_module(name, origin) || add_c_module(name, origin);
        if (found) satisfied_places_.insert(origin.place);
        return found;
    }

    bool add_lua_module(const std::string& name, const Origin& asker) {
        const auto listed = listed_.find(name);
        const std::optional<Path> file = listed != listed_.end() ? listed->second : lua_path_.find(name);
        if (!file) return false;
        provided_.insert(name);

        const Origin origin{asker.place, name, *file,
                            listed != listed_.end() ? Likelihood::certain : asker.likelihood};
        const auto [entry, is_new] = by_file_.try_emplace(std::filesystem::weakly_canonical(*file));
        if (is_new) entry->second = compile_file(Role::required, origin);
        application_.modules.push_back({name, *file, entry->second.module, entry->second.syntax_error});
        if (is_new) follow_references(entry->second, origin);
        return true;
    }

    bool add_c_module(const std::string& name, const Origin& origin) {
        const auto is_linked = [this](const std::string& symbol) {
            return application_.open_functions.contains(symbol);
        };
        if (std::ranges::any_of(open_functions_for(name), is_linked)) return true;
        const std::optional<Path> file = c_path_.find(name);
        if (!file) return false;
        provided_.insert(name);
        if (can_load_shared_objects()) {
            application_.loads_shared_objects = true;
            inspect_c_code(*file);
            application_.shared_modules.push_back(
                {name, std::filesystem::absolute(*file).lexically_normal()});
            diagnostics_.note(
                origin.place,
                fmt::format(
                    "the program depends on '{}', which it loads at run time; --link builds a C module in",
                    file->string()));
        } else {
            refuse_c_module(name, origin);
        }
        return true;
    }

    /// An object, archive or shared object spells out the functions that it calls.
    void inspect_c_code(const Path& file) {
        const std::string bytes = try_read_file(file).value_or("");
        const auto calls = [&](const std::string& name) {
            return bytes.find(name + '\0') != std::string::npos;
        };
        for (const char* loader : {"lua_load", "luaL_loadbufferx", "luaL_loadfilex", "luaL_loadstring"}) {
            if (calls(loader)) need_evaluator(loader, {file, "", file});
        }
        shares_upvalues_ |= calls("lua_setupvalue") || calls("lua_upvalueid") || calls("lua_upvaluejoin");
    }

    bool can_load_shared_objects() const { return !request_.link_statically && request_.dialect.has_c_api(); }

    void refuse_c_module(const std::string& name, const Origin& origin) {
        const std::string reason = request_.dialect.has_c_api()
                                       ? "which a --static program cannot load; give its archive to --link"
                                       : "but luapp has the C API of Lua 5.4 only, not that of --std " +
                                             std::string(request_.dialect.release());
        const std::string message = fmt::format("'{}' is a C module, {}", name, reason);
        if (origin.likelihood == Likelihood::certain) throw Failure(origin.place + ": error: " + message);
        diagnostics_.warn(origin.place, message);
    }

    void add_literal(const std::string& text, const Origin& origin) {
        if (text.starts_with(binary_chunk_mark) || !literals_.insert(text).second) return;
        NamedChunk literal{text, "", std::nullopt, ""};
        try {
            literal.module = compile({Role::literal, text, "", "", {}}, text);
        } catch (const syntax::Error& error) {
            literal.syntax_error = tail_of(error);
        }
        application_.literals.push_back(literal);
        follow_references(literal, origin);
    }

    /// A file that the program may never load does not stop the build: loading it fails, as it does in Lua.
    NamedChunk compile_file(Role role, const Origin& origin) {
        const Path& file = origin.file;
        NamedChunk chunk{origin.module, file, std::nullopt, ""};
        const std::string source = read_source(file);
        const Path source_file = request_.debug ? std::filesystem::absolute(file).lexically_normal() : file;
        application_.input_files.insert(file);
        try {
            chunk.module = compile({role, chunk.name, file, source_file, {}}, source);
        } catch (const syntax::Error& error) {
            std::string rendered = syntax::render(error, chunk.path, source);
            rendered.pop_back();
            if (origin.likelihood == Likelihood::certain) throw Failure(rendered);
            diagnostics_.warn(origin.place,
                              fmt::format("loading module '{}' will fail:\n{}", chunk.name, rendered));
            chunk.syntax_error = tail_of(error);
        }
        return chunk;
    }

    static std::string tail_of(const syntax::Error& error) {
        return fmt::format(":{}: {}", error.line, error.message);
    }

    ir::ModuleId compile(ir::Module module, const std::string& source) {
        module.chunk = ir::compile_chunk(source, {.dialect = request_.dialect});
        application_.program.modules.push_back(std::move(module));
        application_.sources.push_back(source);
        return static_cast<ir::ModuleId>(application_.sources.size() - 1);
    }

    void lower_again() {
        const ir::LoweringOptions lowering{
            .dialect = request_.dialect, .all_upvalues_in_cells = true, .debug = request_.debug};
        for (std::size_t i = 0; i < application_.sources.size(); ++i) {
            application_.program.modules[i].chunk = ir::compile_chunk(application_.sources[i], lowering);
        }
    }

    void follow_references(const NamedChunk& chunk, const Origin& owner) {
        if (!chunk.module) return;
        const bool is_literal = chunk.path.empty();
        const Likelihood at_most =
            owner.likelihood == Likelihood::certain ? Likelihood::certain : Likelihood::possible;
        for (const Reference& reference : find_references(application_.program.at(*chunk.module).chunk)) {
            const std::string place =
                is_literal ? owner.place : fmt::format("{}:{}", chunk.path, reference.line);
            follow(reference, {place, owner.module, owner.file, std::min(reference.likelihood, at_most)});
        }
    }

    void follow(const Reference& reference, const Origin& origin) {
        const NamePattern& text = reference.text;
        switch (reference.kind) {
            using enum Reference::Kind;
            case module:
                text.is_exact() ? require(text.prefix(), origin) : require_computed(text, origin);
                break;
            case provided_module:
                if (text.is_exact()) preloaded_.insert(text.prefix());
                // The file of that name is never reached, as when an amalgamation lies beside its sources.
                if (origin.likelihood == Likelihood::certain) provided_.insert(text.prefix());
                break;
            case lua_path: lua_path_.assign(text, folder_of(origin.file)); break;
            case c_path: c_path_.assign(text, folder_of(origin.file)); [[fallthrough]];
            case c_api: application_.loads_shared_objects |= can_load_shared_objects(); break;
            case literal: add_literal(text.prefix(), origin); break;
            case evaluator: need_evaluator(text.prefix(), origin); break;
            case upvalue_identity: shares_upvalues_ = true; break;
        }
    }

    void need_evaluator(const std::string& function, const Origin& origin) {
        shares_upvalues_ = true;
        if (request_.load != LoadMode::automatic || std::exchange(application_.has_evaluator, true)) return;
        diagnostics_.note(origin.place, fmt::format("'{}' may be given code at run time, so the evaluator is "
                                                    "linked in; --load never leaves it out",
                                                    function));
    }

    void retry_missing() {
        for (std::size_t known = 0; std::exchange(known, provided_.size()) != provided_.size();) {
            for (const Wanted& wanted : std::exchange(missing_, {})) require(wanted.name, wanted.origin);
        }
    }

    void report_missing() {
        for (const auto& missing : missing_) {
            if (!preloaded_.contains(missing.name))
                application_.program.missing_modules.push_back(missing.name);
        }
        for (const auto& [name, origin] : missing_) {
            if (origin.likelihood == Likelihood::guessed || !preloaded_.insert(name).second) continue;
            diagnostics_.warn(origin.place,
                              fmt::format("module '{}' not found; -I names more folders to search", name));
        }
        if (!request_.module_patterns.empty() || !listed_.empty()) return;
        for (const std::string& place : computed_places_) {
            if (satisfied_places_.contains(place)) continue;
            diagnostics_.note(place,
                              "the name of this module is computed; bundle what it may be with --module");
        }
    }

    const Request& request_;
    Diagnostics& diagnostics_;
    SearchPath lua_path_;
    SearchPath c_path_;
    Application application_;

    /// The modules on the command line, by name.
    std::map<std::string, Path> listed_;
    std::map<Path, NamedChunk> by_file_;
    /// Names that need no more searching, and names whose absence needs no warning.
    std::set<std::string, std::less<>> provided_;
    std::set<std::string> preloaded_;
    std::set<std::string> literals_;

    std::vector<Wanted> missing_;
    std::vector<std::string> computed_places_;
    std::set<std::string> satisfied_places_;
    bool shares_upvalues_ = false;
};

void add_data_files(const Path& root, Application& application) {
    const FolderTree tree = is_folder(root) ? list_tree(root) : FolderTree{{root}, {}};
    application.input_folders.insert(tree.folders.begin(), tree.folders.end());
    for (const Path& file : tree.files) {
        application.data_files.push_back({file.lexically_normal(), read_file(file)});
        application.input_files.insert(file);
    }
}

}  // namespace

Application gather_application(const Request& request, std::set<std::string> open_functions,
                               Diagnostics& diagnostics) {
    for (const Path& folder : request.include_folders) {
        if (!is_folder(folder))
            diagnostics.warn("luapp", fmt::format("-I '{}' is not a folder", folder.string()));
    }
    Application application = ModuleGraph(request, std::move(open_functions), diagnostics).gather();
    for (const Path& path : request.embedded_paths) add_data_files(path, application);
    application.input_files.insert(request.linked_files.begin(), request.linked_files.end());
    return application;
}

std::string read_source(const Path& file) { return std::string(syntax::strip_file_prefix(read_file(file))); }

}  // namespace luapp::modules
