#include "platform/system_files.hpp"

#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>

#include <fmt/format.h>

namespace luapp {
namespace {

struct Status {
    BY_HANDLE_FILE_INFORMATION place;
    FILE_BASIC_INFO times;
};

std::optional<Status> status_of(const Path& file) {
    HANDLE handle = CreateFileW(file.c_str(), FILE_READ_ATTRIBUTES,
                                FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
    if (handle == INVALID_HANDLE_VALUE) return std::nullopt;
    Status status{};
    const bool is_known =
        GetFileInformationByHandle(handle, &status.place) != 0 &&
        GetFileInformationByHandleEx(handle, FileBasicInfo, &status.times, sizeof status.times) != 0;
    CloseHandle(handle);
    return is_known ? std::optional(status) : std::nullopt;
}

}  // namespace

int open_descriptor(const Path& path, int flags, FileMode /*mode*/) {
    return _wopen(path.c_str(), flags | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
}

/// The folder for temporary files is the user's own.
bool make_private_folder(const Path& path) { return _wmkdir(path.c_str()) == 0; }

Path folder_for_temporary_files() { return std::filesystem::temp_directory_path(); }

bool is_stream(const Path& path) { return _wcsicmp(path.c_str(), L"nul") == 0; }

std::string identity_of(const Path& file) {
    const std::optional<Status> status = status_of(file);
    if (!status) return {};
    const BY_HANDLE_FILE_INFORMATION& place = status->place;
    return fmt::format("{} {}.{} {}.{} {}", place.dwVolumeSerialNumber, place.nFileIndexHigh,
                       place.nFileIndexLow, place.nFileSizeHigh, place.nFileSizeLow,
                       status->times.ChangeTime.QuadPart);
}

bool is_unchanged_since(const Path& file, std::chrono::system_clock::time_point moment) {
    using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;
    constexpr std::chrono::seconds from_1601_to_1970{11'644'473'600};
    const std::optional<Status> status = status_of(file);
    return status &&
           Ticks(status->times.ChangeTime.QuadPart) - from_1601_to_1970 <= moment.time_since_epoch();
}

}  // namespace luapp
