// Writing the probes into a profile when the process ends.
#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <sstream>
#include <vector>

#include "platform/folder_lock.hpp"
#include "platform/path.hpp"
#include "profile/text.hpp"

namespace luapp::profile {

namespace {

namespace fs = std::filesystem;
using Makers = std::map<const void*, Maker>;

ir::TypeSet types_in(unsigned bits) {
    ir::TypeSet types;
    for (unsigned tag = 0; tag < static_cast<unsigned>(rt::Tag::cell); ++tag) {
        if ((bits >> tag & 1) != 0) types |= ir::TypeSet{static_cast<rt::Tag>(tag)};
    }
    return types;
}

Sighting sighting_of(const rt::Probe& probe, const rt::ProbePlace& place, const Makers& makers) {
    Sighting sighting{place.line, probe.count, probe.surprises, types_in(probe.types),
                      types_in(probe.unlisted)};
    for (const void* address : probe.makers) {
        if (const auto maker = makers.find(address); maker != makers.end()) {
            sighting.makers.insert(maker->second);
        } else if (address != nullptr) {
            sighting.unlisted |= sighting.types & (ir::types::table | ir::types::function);
        }
    }
    return sighting;
}

Profile profile_of(const std::vector<const rt::ProbedFunction*>& functions) {
    Makers makers;
    for (const rt::ProbedFunction* function : functions) {
        makers[function->prototype] = {function->key, {}};
        for (std::size_t i = 0; i < function->places.size; ++i) {
            if (function->probes[i].count != 0)
                makers[&function->probes[i]] = {function->key, ir::Pc{function->places.items[i].point.pc}};
        }
    }
    Profile profile;
    for (const rt::ProbedFunction* function : functions) {
        FunctionRecord& record =
            profile[function->key] = {function->path, function->name, function->line, function->verdict};
        for (std::size_t i = 0; i < function->places.size; ++i) {
            const rt::ProbePlace& place = function->places.items[i];
            if (function->probes[i].count != 0)
                record.points[place.point] = sighting_of(function->probes[i], place, makers);
        }
    }
    return profile;
}

[[noreturn]] void fail_with_errno() { throw std::runtime_error(std::strerror(errno)); }

Profile read_unless_absent(const Path& path) {
    if (!fs::exists(path) || (fs::is_regular_file(path) && fs::is_empty(path))) return {};
    if (!fs::is_regular_file(path)) throw std::runtime_error("it is not a file");
    std::ifstream file(path, std::ios::binary);
    if (!file) fail_with_errno();
    return parse((std::ostringstream{} << file.rdbuf()).str());
}

/// Other processes may be at it too, and the old profile stays until the new one is whole.
void add_to_file(const Path& path, const Profile& run) {
    const rt::FolderLock lock{path.parent_path().string().c_str()};
    Profile profile = read_unless_absent(path);
    merge(profile, run);
    const Path draft = Path{path} += ".luapp-draft";
    std::ofstream file(draft, std::ios::binary);
    file << print(profile);
    file.close();
    if (file) return fs::rename(draft, path);
    const int error = errno;
    std::remove(draft.string().c_str());
    throw std::runtime_error(std::strerror(error));
}

class Recorder {
public:
    Recorder() {
        // The program may change its folder.
        const char* name = std::getenv("LUAPP_PROFILE");
        std::error_code ignored;
        if (name != nullptr && *name != '\0')
            path_ = fs::weakly_canonical(fs::absolute(Path{name}, ignored), ignored);
        if (path_.empty())
            std::fputs("luapp: this build records a profile, but LUAPP_PROFILE names no file for it\n",
                       stderr);
    }

    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;

    ~Recorder() {
        try {
            if (!path_.empty()) add_to_file(path_, profile_of(functions_));
        } catch (const std::exception& error) {
            std::fprintf(stderr, "luapp: cannot add this run to the profile '%s': %s\n",
                         path_.string().c_str(), error.what());
        }
    }

    void add(rt::List<rt::ProbedFunction> functions) {
        const std::lock_guard lock{mutex_};
        if (std::ranges::count(functions_, functions.items) != 0) return;
        for (const rt::ProbedFunction& function : functions) functions_.push_back(&function);
    }

private:
    std::mutex mutex_;
    Path path_;
    std::vector<const rt::ProbedFunction*> functions_;
};

}  // namespace

}  // namespace luapp::profile

void luapp::rt::record_at_exit(List<ProbedFunction> functions) {
    static profile::Recorder recorder;
    recorder.add(functions);
}
