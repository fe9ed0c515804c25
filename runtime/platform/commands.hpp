// Commands that the system's shell runs.
#pragma once

#include <cstdio>

namespace luapp::rt {

bool has_shell();

/// A pipe from or to the command, for the mode "r" or "w". Null on failure.
std::FILE* start_command(const char* command, const char* mode);
/// Closes the pipe and waits. Returns a status as `std::system` does.
int finish_command(std::FILE* pipe);

// Without a shell glibc's `popen` fails, where POSIX has a command that ends at once with status 127. These
// two stand in for that command.
std::FILE* start_absent_command();
int finish_absent_command(std::FILE* pipe);

struct CommandEnd {
    bool is_signal;
    /// Of the signal, or else the exit code.
    int number;
};

/// What a status other than -1 means.
CommandEnd command_end(int status);

}  // namespace luapp::rt
