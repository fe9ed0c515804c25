#include "platform/commands.hpp"

#include <paths.h>
#include <sys/wait.h>
#include <unistd.h>

namespace luapp::rt {

bool has_shell() { return access(_PATH_BSHELL, X_OK) == 0; }

std::FILE* start_command(const char* command, const char* mode) { return popen(command, mode); }

int finish_command(std::FILE* pipe) { return pclose(pipe); }

std::FILE* start_absent_command() { return fmemopen(nullptr, 1, "w+"); }

int finish_absent_command(std::FILE* pipe) {
    std::fclose(pipe);
    return W_EXITCODE(127, 0);
}

CommandEnd command_end(int status) {
    return WIFSIGNALED(status) ? CommandEnd{true, WTERMSIG(status)} : CommandEnd{false, WEXITSTATUS(status)};
}

}  // namespace luapp::rt
