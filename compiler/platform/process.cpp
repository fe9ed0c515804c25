#include "platform/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "platform/machine.hpp"
#include "platform/report.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace luapp {
namespace {

std::vector<char*> null_terminated(const Words& words) {
    std::vector<char*> pointers;
    for (const std::string& word : words) pointers.push_back(const_cast<char*>(word.c_str()));
    pointers.push_back(nullptr);
    return pointers;
}

Words environment_with_scratch(const Path& scratch) {
    Words variables{"TMPDIR=" + scratch.string()};
    for (char** variable = environ; *variable != nullptr; ++variable) {
        if (!std::string_view(*variable).starts_with("TMPDIR=")) variables.emplace_back(*variable);
    }
    return variables;
}

/// The child leads a process group, because a compiler has children of its own that must be killed with it.
pid_t spawn(const Job& job, const Words& environment, const Path& log) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);

    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);

    pid_t child = 0;
    const int error = posix_spawnp(&child, job.command.front().c_str(), &files, &attributes,
                                   null_terminated(job.command).data(), null_terminated(environment).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) fail("cannot run {} '{}': {}", job.tool, job.command.front(), std::strerror(error));
    return child;
}

void conclude(const Job& job, int status, const std::string& output) {
    const bool succeeded = WIFEXITED(status) && WEXITSTATUS(status) == 0;
    if (succeeded && job.take_output) {
        job.take_output(output);
    } else {
        report(output);
    }
    const std::string& program = job.command.front();
    if (WIFSIGNALED(status)) fail("{} '{}' was stopped: {}", job.tool, program, strsignal(WTERMSIG(status)));
    if (!succeeded) fail("{} '{}' failed with exit status {}", job.tool, program, WEXITSTATUS(status));
    if (job.on_success) job.on_success();
}

}  // namespace

std::optional<Path> find_program(const std::string& name) {
    const auto can_run = [](const Path& path) { return is_file(path) && access(path.c_str(), X_OK) == 0; };
    if (name.find('/') != std::string::npos) return can_run(name) ? std::optional<Path>(name) : std::nullopt;
    const char* folders = std::getenv("PATH");
    for (const Path& folder : split_path_list(folders != nullptr ? folders : "/bin:/usr/bin")) {
        if (Path path = folder / name; can_run(path)) return path;
    }
    return std::nullopt;
}

ProcessPool::ProcessPool(const TemporaryFolder& scratch, unsigned width, bool verbose)
    : scratch_(scratch.path()), width_(width), verbose_(verbose) {}

ProcessPool::~ProcessPool() {
    for (const auto& entry : running_) kill(-entry.first, SIGKILL);
    for (const auto& entry : running_) waitpid(entry.first, nullptr, 0);
}

void ProcessPool::start(Job job) {
    while (running_.size() >= width_) finish_one();
    if (verbose_) report(join_words(job.command) + '\n');
    Path log = scratch_ / fmt::format("job-{}.log", ++started_);
    const pid_t child = spawn(job, environment_with_scratch(scratch_), log);
    running_.emplace(child, Running{std::move(job), std::move(log)});
}

void ProcessPool::finish_all() {
    while (!running_.empty()) finish_one();
}

void ProcessPool::finish_one() {
    for (;; signals_.wait_for_child()) {
        for (auto entry = running_.begin(); entry != running_.end(); ++entry) {
            int status = 0;
            if (waitpid(entry->first, &status, WNOHANG) != entry->first) continue;
            // A compiler that was killed has left its own children running.
            if (WIFSIGNALED(status)) kill(-entry->first, SIGKILL);
            const Running ended = std::move(running_.extract(entry).mapped());
            return conclude(ended.job, status, read_file(ended.log));
        }
    }
}

void set_environment_variable(const char* name, const std::string& value) { setenv(name, value.c_str(), 1); }

void replace_process(std::string_view executable, const Words& arguments) {
    // A file in the cache could be evicted between the check of its contents and its start.
    const int file = memfd_create("luapp-run", MFD_CLOEXEC);
    if (file >= 0) {
        write_all(file, executable, arguments.front());
        fexecve(file, null_terminated(arguments).data(), environ);
    }
    fail("cannot start '{}': {}", arguments.front(), std::strerror(errno));
}

}  // namespace luapp
