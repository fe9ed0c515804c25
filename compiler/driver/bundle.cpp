#include "driver/bundle.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "emit/spelling.hpp"
#include "library/members.hpp"
#include "library/reach.hpp"
#include "support/text.hpp"

namespace luapp::driver {
namespace {

using Rows = std::vector<std::string>;

std::string text_of(std::string_view bytes) {
    return fmt::format("{{{}, {}}}", emit::string_literal(bytes), bytes.size());
}

std::string chunk_of(const modules::CompiledChunk& chunk) {
    const std::string image =
        chunk.module ? fmt::format("images[{}]", ir::index_of(*chunk.module)) : "nullptr";
    return fmt::format("{{{}, {}}}", image, text_of(chunk.syntax_error));
}

std::string row_of(const modules::TreeFile& file) {
    return fmt::format("{{BundledFile::Kind{{{}}}, {}, {}, {}, {}, {}}}", static_cast<int>(file.kind),
                       text_of(file.path.generic_string()), text_of(file.place.generic_string()),
                       chunk_of(file.chunk), text_of(file.contents),
                       file.is_reloaded
                           ? emit::string_literal(absolute_path(file.path).lexically_normal().string())
                           : "nullptr");
}

std::string row_of(const modules::ModuleName& name) {
    return fmt::format("{{{}, {}, {}, {}}}", text_of(name.name), name.file, name.is_on_first_path,
                       name.is_last_resort);
}

std::string row_of(const modules::Literal& literal) {
    return fmt::format("{{{}, {}}}", text_of(literal.text), chunk_of(literal.chunk));
}

std::string row_of(const modules::SharedModule& module) {
    return fmt::format("{{{}, {}}}", emit::string_literal(module.name),
                       emit::string_literal(absolute_path(module.file).lexically_normal().string()));
}

std::string row_of(const std::string& open_function) {
    return fmt::format("{{\"{0}\", {0}}}", open_function);
}

Rows rows_of(const auto& items) {
    Rows rows;
    for (const auto& item : items) rows.push_back(row_of(item));
    return rows;
}

std::string recorder_of(const Options& options) { return emit::Options{options.bundle_name}.recorder(); }

Rows extensions_of(const modules::Application& application, const Options& options) {
    Rows rows;
    if (options.instruments) rows.push_back(recorder_of(options));
    if (options.dialect.is_classic()) {
        const bool may_open_more = !application.has_script || application.has_c_api();
        rows.emplace_back(may_open_more ? "install_classic_libraries" : "install_classic_messages");
    }
    if (application.has_evaluator) rows.emplace_back("install_evaluator");
    if (application.has_c_api()) rows.emplace_back("install_c_api");
    if (application.has_script && options.target->system == System::web)
        rows.emplace_back("install_javascript");
    return rows;
}

std::string dialect_of(const Dialect& dialect) {
    const ExtraEvents& events = dialect.enabled;
    return fmt::format("{{luapp::Version{{{}}}, {{{}, {}, {}, {}}}}}", static_cast<int>(dialect.version),
                       events.ipairs, events.same_eq, events.iterator, events.usedindex);
}

/// Collects the arrays of a bundle and the initialisers that point at them.
class Lists {
public:
    void add(std::string_view type, std::string_view field, const Rows& rows) {
        initialisers_ +=
            fmt::format("    .{} = {{{}, {}}},\n", field, rows.empty() ? "nullptr" : field, rows.size());
        if (rows.empty()) return;
        arrays_ += fmt::format("constexpr {} {}[] = {{\n", type, field);
        for (const std::string& row : rows) arrays_.append("    ").append(row).append(",\n");
        arrays_ += "};\n\n";
    }

    const std::string& arrays() const { return arrays_; }
    const std::string& initialisers() const { return initialisers_; }

private:
    std::string arrays_;
    std::string initialisers_;
};

Lists lists_of(const modules::Application& application, const Options& options) {
    Lists lists;
    lists.add("BundledFile", "files", rows_of(application.files));
    lists.add("BundledName", "names", rows_of(application.names));
    lists.add("BundledLiteral", "literals", rows_of(application.literals));
    lists.add("LinkedModule", "linked_modules", rows_of(application.linked.open_functions));
    lists.add("SharedModule", "shared_modules", rows_of(application.shared_modules));
    lists.add("Extension", "extensions", extensions_of(application, options));
    return lists;
}

library::Libraries linked_members(const modules::Application& application) {
    return application.has_other_code() ? library::all_members(application.program.dialect)
                                        : library::reachable_members(application.program);
}

/// Adds what the function needs to `text`, and returns its name.
std::string library_opener(const modules::Application& application, std::string& text) {
    const Dialect& dialect = application.program.dialect;
    Rows lists;
    text += "\nnamespace luapp::rt {\n";
    for (const std::vector<rt::Builtin>& rows : linked_members(application)) {
        Rows names;
        for (const rt::Builtin row : rows) {
            const std::string name = fmt::format("definition_of_{}", library::member(row).name);
            const bool is_classic = library::has_classic_definition(row, dialect);
            const std::string declaration = fmt::format("extern const Definition {};", name);
            text += (is_classic ? "namespace classic { " + declaration + " }" : declaration) + '\n';
            names.push_back(is_classic ? "classic::" + name : name);
        }
        text += fmt::format("constexpr const Definition* library{}[] = {{&{}}};\n", lists.size(),
                            fmt::join(names, ", &"));
        lists.push_back(fmt::format("{{library{}, {}}}", lists.size(), rows.size()));
    }
    text +=
        fmt::format("constexpr List<const Definition*> libraries[] = {{{}}};\n}}\n", fmt::join(lists, ", "));
    return fmt::format("[](State& state) {{ open_chosen_libraries(state, {{libraries, {}}}); }}",
                       lists.size());
}

/// Keeps the C API from linking the evaluator, and the C++ library that comes with that.
constexpr std::string_view absent_evaluator = R"(
void luapp::rt::install_evaluator(State&) {}
bool luapp::rt::ends_in_exception(void (*body)(void*), void* data) { return body(data), false; }
)";

/// Keeps `dlopen`, which cannot work there, out of a static executable.
constexpr std::string_view absent_dynamic_linker = "\nvoid luapp::rt::install_dynamic_linker(State&) {}\n";

constexpr std::string_view main_function = R"(
int main(int argc, char** argv) {{
    using namespace luapp::rt;
    return run_script(bundled::bundle, {}, ScriptNaming{{{}}}, argc, argv);
}}
)";

}  // namespace

bool may_make_coroutines(const modules::Application& application) {
    return std::ranges::any_of(linked_members(application), [](const std::vector<rt::Builtin>& rows) {
        return std::ranges::count(rows, rt::Builtin::coroutine_create) != 0 ||
               std::ranges::count(rows, rt::Builtin::coroutine_wrap) != 0;
    });
}

std::string describe_bundle(const modules::Application& application, const Options& options) {
    const Lists lists = lists_of(application, options);
    std::string text =
        options.instruments ? fmt::format("void {}(luapp::rt::State&);\n", recorder_of(options)) : "";
    for (const std::string& name : application.linked.open_functions)
        text += "extern \"C\" int " + name + "(lua_State*);\n";
    text += "namespace luapp::rt::bundled {\n\n" + lists.arrays();
    const std::string symbol = application.has_script ? "bundle" : bundle_symbol(options);
    text += (application.has_script ? "constexpr Bundle "
                                    : R"(extern "C" LUAPP_EXPORT constinit const Bundle )") +
            symbol;
    text += fmt::format(
        " = {{\n    .dialect = {},\n    .debug = {},\n    .has_real_places = {},\n    .home = {},\n{}}};\n",
        dialect_of(options.dialect), options.debug, !options.paths_beside.empty(),
        text_of(application.home.generic_string()), lists.initialisers());
    // A C module may make further states.
    if (!application.has_script || application.has_c_api())
        text += fmt::format("\nLUAPP_REGISTER_BUNDLE({})\n", symbol);
    text += "\n}  // namespace luapp::rt::bundled\n";
    if (application.has_script && application.has_c_api() && !application.has_evaluator)
        text += absent_evaluator;
    if (application.has_script && application.has_c_api() && !options.can_load_shared_objects())
        text += absent_dynamic_linker;
    if (!application.has_script) return text;
    const std::string opener = library_opener(application, text);
    return text + fmt::format(fmt::runtime(main_function), opener, static_cast<int>(application.naming));
}

emit::Fragment bundle_fragment(const std::string& description,
                               const std::vector<std::string>& image_symbols) {
    std::string text = "#include <luapp/program.hpp>\n\n";
    for (const std::string& symbol : image_symbols)
        text += "extern const luapp::rt::ModuleImage " + symbol + ";\n";
    text += "\nnamespace luapp::rt::bundled {\nconstexpr const ModuleImage* images[] = {\n";
    for (const std::string& symbol : image_symbols) text += "    &::" + symbol + ",\n";
    text += "};\n}\n\n" + description;
    return {"bundle", emit::Tier::bulk, text};
}

std::string bundle_symbol(const Options& options) { return options.bundle_name + "_bundle"; }

std::string bundle_header(const modules::Application& application, const Options& options) {
    std::string text = generated_file_mark(options) + "#pragma once\n\n#include <luapp/program.hpp>\n\n";
    text += "/// Once a state has been given this, it can require:\n";
    for (const modules::ModuleName& module : application.names) {
        text += "///     " + replace_all(emit::string_literal(module.name), "\n", "") + '\n';
    }
    return text + "extern \"C\" const luapp::rt::Bundle " + bundle_symbol(options) + ";\n";
}

std::string generated_file_mark(const Options& options) {
    return "// Generated by luapp for " + bundle_symbol(options) + ". Changes will be lost.\n";
}

}  // namespace luapp::driver
