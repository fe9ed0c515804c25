#include "driver/build.hpp"

#include "driver/bundle.hpp"
#include "driver/cache.hpp"
#include "driver/profiles.hpp"
#include "driver/tool_inputs.hpp"
#include "driver/toolchain.hpp"
#include "driver/units.hpp"
#include "opt/instrumenting.hpp"
#include "opt/planner.hpp"
#include "platform/linking.hpp"
#include "platform/machine.hpp"
#include "platform/report.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace luapp::driver {
namespace {

class Build {
public:
    Build(const modules::Application& application, const Options& options)
        : application_(application),
          options_(options),
          pool_(scratch_, options.jobs, options.verbose),
          toolchain_(options, pool_),
          read_files_(no_files()) {}

    /// Stands for all that the product is made from but `read_files`. None if it must be made anyway.
    std::optional<Digest> product_key() const {
        if (!toolchain_.link_is_repeatable()) return std::nullopt;
        Digest key = toolchain_.digest();
        key.add(identity_of(own_executable()))
            .add(static_cast<int>(options_.product))
            .add(options_.bundle_name);
        key.add(options_.instruments).add(options_.profile.empty() ? "" : read_file(options_.profile));
        key.add(options_.keep_symbols)
            .add(options_.link_statically)
            .add(options_.specialises())
            .add(toolchain_.compile_flags(emit::Tier::generic));
        key.add(describe_bundle(application_, options_))
            .add(application_.sources)
            .add(application_.loads_shared_objects);
        for (const ir::Module& module : application_.program.modules) key.add(module.source_file);
        key.add(application_.shares_upvalues)
            .add(application_.program.missing_modules)
            .add(application_.program.preloaded_modules)
            .add(options_.linker_flags);
        for (const Path& file : application_.linked.files) key.add(identity_of(file));
        for (const modules::CObject& object : application_.linked.objects) key.add(object.contents);
        for (const Path& file : toolchain_.runtime_archives(application_)) key.add(identity_of(file));
        add_arguments(key, toolchain_.runtime_link_options(application_));
        add_variables(key, linking::variables);
        return key;
    }

    const std::optional<FileStates>& read_files() const { return read_files_.states(); }

    Built make(const std::vector<Unit>& units, const Cache& cache) {
        programs_ = toolchain_.programs();
        std::vector<Path> objects = compile(units, cache);
        for (const modules::CObject& object : application_.linked.objects)
            write_file(objects.emplace_back(scratch_.path() / fmt::format("c{}.o", objects.size())),
                       object.contents);
        Path output = scratch_.path() / "product";
        if (options_.product != Product::library)
            output += options_.product == Product::object ? ".o" : options_.target->executable_extension();
        if (options_.product == Product::executable) {
            link(toolchain_.link(application_, objects, output), output);
        } else if (options_.product == Product::object) {
            link(toolchain_.merge(application_, objects, output), output);
        } else {
            const Path member = scratch_.path() / (bundle_symbol(options_) + ".o");
            link(toolchain_.merge(application_, objects, member), member);
            pool_.run(toolchain_.archive(member, output));
        }
        const std::optional<Path> module = module_beside(output, options_);
        return {read_file(output), module ? read_file(*module) : ""};
    }

private:
    ReadFiles no_files() const { return ReadFiles({scratch_.path(), toolchain_.runtime().header_folder()}); }

    void link(Job job, const Path& output) {
        pool_.run(std::move(job));
        read_files_.add_prerequisites(Toolchain::depfile_of(output));
    }

    std::vector<Path> compile(const std::vector<Unit>& units, const Cache& cache) {
        std::size_t total_cost = 0;
        for (const Unit& unit : units) total_cost += cost_of(unit);
        Progress progress(total_cost);
        std::vector<Path> objects;
        for (const Unit& unit : units) objects.push_back(start_compiling(unit, cache, progress));
        pool_.finish_all();
        return objects;
    }

    Path start_compiling(const Unit& unit, const Cache& cache, Progress& progress) {
        const Digest key =
            Digest(toolchain_.digest()).add(toolchain_.compile_flags(unit.tier)).add(unit.text);
        const Path source = scratch_.path() / (key.hex() + ".cpp");
        Path object = scratch_.path() / (key.hex() + ".o");
        if (const std::optional<Cache::Entry> cached = cache.get(key)) {
            write_file(object, cached->contents);
            read_files_.add(cached->read_files);
            progress.advance(cost_of(unit));
            return object;
        }
        write_file(source, unit.text);
        Job job = toolchain_.compile(unit.tier, source, object);
        job.on_success = [this, &cache, &progress, &unit, key, object, files = no_files()]() mutable {
            for (const Path& program : programs_) files.add(program);
            files.add_prerequisites(Toolchain::depfile_of(object));
            if (files.states()) cache.put(key, read_file(object), *files.states());
            read_files_.add(files.states());
            progress.advance(cost_of(unit));
        };
        pool_.start(std::move(job));
        return object;
    }

    const modules::Application& application_;
    const Options& options_;
    TemporaryFolder scratch_;
    ProcessPool pool_;
    Toolchain toolchain_;
    std::vector<Path> programs_;
    ReadFiles read_files_;
};

}  // namespace

opt::Plan plan_for(const ir::Program& program, const Options& options) {
    if (!options.specialises() && !options.instruments) return opt::plain_plan(program);
    const profile::Observations observations = observations_for(program, options);
    const infer::Flows flows{program, observations};
    const infer::Guesses guesses{program, flows};
    opt::Plan plan = opt::optimised_plan({program, flows, guesses});
    report(plan.faults);
    if (!plan.faults.empty() && environment_variable("LUAPP_FAULTS") == "fatal")
        fail("the optimiser failed its own checks");
    return options.instruments ? opt::instrumented_plan({program, flows, guesses}, plan) : plan;
}

emit::Output generate(const modules::Application& application, const opt::Plan& plan,
                      const Options& options) {
    emit::Output output = emit::emit_program(application.program, plan,
                                             {.bundle_name = options.bundle_name, .debug = options.debug});
    output.fragments.push_back(bundle_fragment(describe_bundle(application, options), output.image_symbols));
    if (!options.specialises()) {
        for (emit::Fragment& fragment : output.fragments) fragment.tier = emit::Tier::bulk;
    }
    return output;
}

namespace {

std::vector<Unit> compile_to_units(const modules::Application& application, const Options& options) {
    const opt::Plan plan = plan_for(application.program, options);
    emit::Output output = generate(application, plan, options);
    return join_into_units(std::move(output.fragments));
}

}  // namespace

std::optional<Path> module_beside(const Path& output, const Options& options) {
    if (options.target->system != System::web || options.product != Product::executable) return std::nullopt;
    return Path(output).replace_extension(".wasm");
}

Built build_product(const modules::Application& application, const Options& options) {
    const Cache cache = Cache::of_user();
    // A `Build` holds back Ctrl-C, so there is none while the emitter runs.
    const std::optional<Digest> key = Build(application, options).product_key();
    if (auto cached = key ? cache.get(*key) : std::nullopt) return {std::move(cached->contents)};

    const std::vector<Unit> units = compile_to_units(application, options);
    Build build(application, options);
    Built product = build.make(units, cache);
    // The toolchain or the runtime may have been replaced meanwhile.
    if (key && key == build.product_key() && build.read_files())
        cache.put(*key, product.contents, *build.read_files());
    return product;
}

}  // namespace luapp::driver
