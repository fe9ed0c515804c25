#include "driver/gathering.hpp"

#include "driver/tool_inputs.hpp"
#include "driver/toolchain.hpp"
#include "modules/module_graph.hpp"
#include "modules/rockspec.hpp"
#include "support/failure.hpp"

namespace luapp::driver {
namespace {

void add_linked_code(const Options& options, const std::vector<Path>& files,
                     const std::vector<modules::CSource>& sources, modules::LinkedCode& linked) {
    if (files.empty() && sources.empty()) return;
    const TemporaryFolder scratch;
    ProcessPool pool(scratch, options.jobs, options.verbose);
    const Toolchain toolchain(options, pool);
    const auto object_for = [&](std::size_t index) { return scratch.path() / fmt::format("{}.o", index); };
    for (std::size_t i = 0; i < sources.size(); ++i) {
        if (!is_file(sources[i].file)) fail("--link '{}' is not a file", sources[i].file.string());
        pool.start(toolchain.compile_c(sources[i], object_for(i)));
    }
    pool.finish_all();
    for (std::size_t i = 0; i < sources.size(); ++i) {
        linked.objects.push_back({sources[i].file, read_file(object_for(i))});
        linked.open_functions.merge(toolchain.open_functions_in(object_for(i)));
        for (const Path& header : prerequisites_in(read_file(Toolchain::depfile_of(object_for(i)))))
            linked.headers.insert(header);
    }
    for (const Path& file : files) {
        if (!is_file(file)) fail("--link '{}' is not a file", file.string());
        linked.files.push_back(file);
        linked.open_functions.merge(toolchain.open_functions_in(file));
    }
}

Path output_for(const Options& options, const std::string& script, bool is_only_one) {
    Path name = script.ends_with(".lua") ? Path(script).stem() : Path(script);
    name += options.target->executable_extension();
    if (options.output.empty()) return name;
    return is_only_one && !is_folder(options.output) ? options.output : options.output / name;
}

}  // namespace

std::vector<Options> options_for_each_product(const Options& options) {
    const Path& rockspec = options.inputs.front();
    if (!modules::is_rockspec(rockspec)) return {options};
    if (options.product != Product::executable)
        fail("a rockspec gives executables; for a host, name the modules");
    const modules::Rock rock = modules::read_rockspec(rockspec, options.dialect, *options.target);
    if (rock.scripts.empty()) fail("{} installs no script", rockspec.string());
    if (rock.scripts.size() > 1 && options.command != Command::build && options.command != Command::check &&
        options.command != Command::list)
        fail("{} has {} scripts; name one, and its modules with -I", rockspec.string(), rock.scripts.size());
    std::vector<Options> all;
    for (const auto& [name, script] : rock.scripts) {
        Options& one = all.emplace_back(options);
        one.inputs.front() = script;
        one.is_rock = true;
        one.rock_modules = rock.modules;
        one.c_sources.insert(one.c_sources.end(), rock.c_sources.begin(), rock.c_sources.end());
        one.linker_flags = rock.linker_flags;
        if (options.command == Command::build)
            one.output = output_for(options, name, rock.scripts.size() == 1);
    }
    return all;
}

modules::Application gather(const Options& options, Diagnostics& diagnostics) {
    modules::LinkedCode linked;
    add_linked_code(options, options.linked_files, options.c_sources, linked);
    for (;;) {
        modules::Application application = modules::gather_application(options, linked, diagnostics);
        if (application.wanted_archives.empty()) return application;
        add_linked_code(options, application.wanted_archives, {}, linked);
    }
}

}  // namespace luapp::driver
