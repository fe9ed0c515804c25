#include "platform/commands.hpp"

#include <cerrno>

namespace luapp::rt {

bool has_shell() { return true; }

std::FILE* start_command(const char* command, const char* mode) { return _popen(command, mode); }

int finish_command(std::FILE* pipe) { return _pclose(pipe); }

std::FILE* start_absent_command() {
    errno = ENOENT;
    return nullptr;
}

int finish_absent_command(std::FILE* /*pipe*/) { return -1; }

CommandEnd command_end(int status) { return {false, status}; }

}  // namespace luapp::rt
