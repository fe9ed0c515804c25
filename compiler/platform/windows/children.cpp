#include "platform/children.hpp"

#include <windows.h>

#include <bit>
#include <cstdlib>
#include <system_error>

#include "platform/machine.hpp"
#include "platform/process.hpp"
#include "support/failure.hpp"

namespace luapp {
namespace {

HANDLE handle_of(std::intptr_t number) { return std::bit_cast<HANDLE>(number); }

/// As the C library takes it apart again: backslashes are special only before a quote.
std::string quoted(const std::string& word) {
    if (!word.empty() && word.find_first_of(" \t\n\v\"") == std::string::npos) return word;
    std::string text = "\"";
    std::size_t backslashes = 0;
    for (const char character : word) {
        if (character == '"') text.append(backslashes + 1, '\\');
        backslashes = character == '\\' ? backslashes + 1 : 0;
        text += character;
    }
    return text.append(backslashes, '\\') + '"';
}

/// Returns zero or the number of an error.
DWORD create(const Words& command, STARTUPINFOA streams, DWORD flags, PROCESS_INFORMATION& created) {
    std::string line;
    for (const std::string& word : command) line += (line.empty() ? "" : " ") + quoted(word);
    const std::string program = find_program(command.front()).value_or(command.front());
    streams.cb = sizeof streams;
    streams.dwFlags = STARTF_USESTDHANDLES;
    return CreateProcessA(program.c_str(), line.data(), nullptr, nullptr, TRUE, flags, nullptr, nullptr,
                          &streams, &created) != 0
               ? 0
               : GetLastError();
}

std::string text_of(DWORD error) { return std::system_category().message(static_cast<int>(error)); }

HANDLE open_for_child(const Path& path, DWORD access, DWORD disposition) {
    SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
    return CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                       &inherited, disposition, 0, nullptr);
}

int exit_status_of(HANDLE process) {
    DWORD status = 0;
    GetExitCodeProcess(process, &status);
    CloseHandle(process);
    return static_cast<int>(status);
}

}  // namespace

Child start_child(std::string_view tool, const Words& command, const Path& scratch, const Path& log) {
    STARTUPINFOA streams{};
    streams.hStdInput = open_for_child("NUL", GENERIC_READ, OPEN_EXISTING);
    streams.hStdOutput = streams.hStdError =
        log.empty() ? GetStdHandle(STD_ERROR_HANDLE) : open_for_child(log, GENERIC_WRITE, CREATE_ALWAYS);
    const std::string usual_folder = environment_variable("TMP");
    set_environment_variable("TMP", std::filesystem::path(scratch).make_preferred().string());
    PROCESS_INFORMATION created{};
    const DWORD error = create(command, streams, CREATE_SUSPENDED, created);
    set_environment_variable("TMP", usual_folder);
    CloseHandle(streams.hStdInput);
    if (!log.empty()) CloseHandle(streams.hStdOutput);
    if (error != 0) fail("cannot run {} '{}': {}", tool, command.front(), text_of(error));
    HANDLE group = CreateJobObjectA(nullptr, nullptr);
    AssignProcessToJobObject(group, created.hProcess);
    ResumeThread(created.hThread);
    CloseHandle(created.hThread);
    return {std::bit_cast<std::intptr_t>(created.hProcess), std::bit_cast<std::intptr_t>(group)};
}

std::optional<ChildEnd> take_end(Child child) {
    if (WaitForSingleObject(handle_of(child.process), 0) != WAIT_OBJECT_0) return std::nullopt;
    CloseHandle(handle_of(child.group));
    return ChildEnd{exit_status_of(handle_of(child.process)), ""};
}

void kill_and_wait(Child child) {
    TerminateJobObject(handle_of(child.group), EXIT_FAILURE);
    TerminateProcess(handle_of(child.process), EXIT_FAILURE);
    WaitForSingleObject(handle_of(child.process), INFINITE);
    take_end(child);
}

/// Not a batch file, as `cmd` would take the arguments for commands.
std::optional<Path> find_program(const std::string& name) {
    const Path file = Path(name).extension() == ".exe" ? name : name + ".exe";
    if (file.has_parent_path()) return is_file(file) ? std::optional(file) : std::nullopt;
    for (const Path& folder : split_path_list(environment_variable("PATH"))) {
        if (Path path = folder / file; !folder.empty() && is_file(path)) return path;
    }
    return std::nullopt;
}

void set_environment_variable(const char* name, const std::string& value) { _putenv_s(name, value.c_str()); }

void replace_process(std::string_view /*executable*/, const Words& /*arguments*/) {}

int run_in_foreground(const Words& command) {
    STARTUPINFOA streams{};
    streams.hStdInput = GetStdHandle(STD_INPUT_HANDLE);
    streams.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    streams.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    PROCESS_INFORMATION created{};
    if (const DWORD error = create(command, streams, 0, created); error != 0)
        fail("cannot start '{}': {}", command.front(), text_of(error));
    CloseHandle(created.hThread);
    // Ctrl-C is the child's to handle.
    SetConsoleCtrlHandler(nullptr, TRUE);
    WaitForSingleObject(created.hProcess, INFINITE);
    return exit_status_of(created.hProcess);
}

}  // namespace luapp
