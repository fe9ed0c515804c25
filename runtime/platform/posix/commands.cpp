#include "platform/commands.hpp"

#include <paths.h>
#include <sys/wait.h>
#include <unistd.h>

namespace luapp::rt {

#ifdef __EMSCRIPTEN__
bool has_shell() { return false; }

std::FILE* start_command(const char* /*command*/, const char* /*mode*/) { return start_absent_command(); }

int finish_command(std::FILE* pipe) { return finish_absent_command(pipe); }
#else
bool has_shell() { return access(_PATH_BSHELL, X_OK) == 0; }

std::FILE* start_command(const char* command, const char* mode) { return popen(command, mode); }

int finish_command(std::FILE* pipe) { return pclose(pipe); }
#endif

std::FILE* start_absent_command() { return fmemopen(nullptr, 1, "w+"); }

int finish_absent_command(std::FILE* pipe) {
    std::fclose(pipe);
    constexpr int not_found = 127;
    return not_found << 8;
}

CommandEnd command_end(int status) {
    return WIFSIGNALED(status) ? CommandEnd{true, WTERMSIG(status)} : CommandEnd{false, WEXITSTATUS(status)};
}

}  // namespace luapp::rt
