#include "platform/children.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "platform/machine.hpp"
#include "platform/process.hpp"
#include "support/failure.hpp"

#ifdef __APPLE__
extern "C" char** environ;
#endif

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

/// Returns zero or the number of an error.
int spawn(pid_t& child, const Words& command, const posix_spawn_file_actions_t* files, short flags,
          char* const* environment) {
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, static_cast<short>(POSIX_SPAWN_SETSIGMASK | flags));
    const int error = posix_spawnp(&child, command.front().c_str(), files, &attributes,
                                   null_terminated(command).data(), environment);
    posix_spawnattr_destroy(&attributes);
    return error;
}

}  // namespace

Child start_child(std::string_view tool, const Words& command, const Path& scratch, const Path& log) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!log.empty())
        posix_spawn_file_actions_addopen(&files, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                         0600);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
    pid_t child = 0;
    const int error = spawn(child, command, &files, POSIX_SPAWN_SETPGROUP,
                            null_terminated(environment_with_scratch(scratch)).data());
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) fail("cannot run {} '{}': {}", tool, command.front(), std::strerror(error));
    return {child, child};
}

std::optional<ChildEnd> take_end(Child child) {
    int status = 0;
    if (waitpid(static_cast<pid_t>(child.process), &status, WNOHANG) != child.process) return std::nullopt;
    if (!WIFSIGNALED(status)) return ChildEnd{WEXITSTATUS(status), ""};
    // A compiler that was killed has left its own children running.
    kill(-static_cast<pid_t>(child.group), SIGKILL);
    return ChildEnd{0, strsignal(WTERMSIG(status))};
}

void kill_and_wait(Child child) {
    kill(-static_cast<pid_t>(child.group), SIGKILL);
    waitpid(static_cast<pid_t>(child.process), nullptr, 0);
}

std::optional<Path> find_program(const std::string& name) {
    const auto can_run = [](const Path& path) { return is_file(path) && access(path.c_str(), X_OK) == 0; };
    if (name.find('/') != std::string::npos) return can_run(name) ? std::optional<Path>(name) : std::nullopt;
    const char* folders = std::getenv("PATH");
    for (const Path& folder : split_path_list(folders != nullptr ? folders : "/bin:/usr/bin")) {
        if (Path path = folder / name; can_run(path)) return path;
    }
    return std::nullopt;
}

void set_environment_variable(const char* name, const std::string& value) { setenv(name, value.c_str(), 1); }

void replace_process([[maybe_unused]] std::string_view executable, [[maybe_unused]] const Words& arguments) {
#ifdef __linux__
    // A file in the cache could be evicted between the check of its contents and its start.
    const int file = memfd_create("luapp-run", MFD_CLOEXEC);
    if (file >= 0) {
        write_all(file, executable, arguments.front());
        fexecve(file, null_terminated(arguments).data(), environ);
    }
    fail("cannot start '{}': {}", arguments.front(), std::strerror(errno));
#endif
}

int run_in_foreground(const Words& command) {
    const DeferredSignals signals;
    pid_t child = 0;
    if (const int error = spawn(child, command, nullptr, 0, environ); error != 0)
        fail("cannot start '{}': {}", command.front(), std::strerror(error));
    int status = 0;
    while (waitpid(child, &status, WNOHANG) != child) {
        // The terminal sends its own to the child as well.
        if (const int signal = signals.wait_for_any(); signal == SIGTERM || signal == SIGHUP)
            kill(child, signal);
    }
    constexpr int first_for_signals = 128;
    return WIFSIGNALED(status) ? first_for_signals + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace luapp
