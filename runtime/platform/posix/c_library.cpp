#include "platform/c_library.hpp"

#include <langinfo.h>

#include <cerrno>
#include <cmath>
#include <cstring>
#include <utility>

namespace luapp::rt {

char decimal_point() { return *nl_langinfo(RADIXCHAR); }

const char* find_in_long_text(std::string_view haystack, std::string_view needle) {
    return static_cast<const char*>(memmem(haystack.data(), haystack.size(), needle.data(), needle.size()));
}

int usual_error_number(int code) {
#ifdef __EMSCRIPTEN__
    constexpr std::pair<int, int> on_linux[] = {
        {EPERM, 1},   {ENOENT, 2},        {EIO, 5},     {EBADF, 9},      {ENOMEM, 12},
        {EACCES, 13}, {EEXIST, 17},       {EXDEV, 18},  {ENOTDIR, 20},   {EISDIR, 21},
        {EINVAL, 22}, {EMFILE, 24},       {ENOSPC, 28}, {ESPIPE, 29},    {EROFS, 30},
        {EPIPE, 32},  {ENAMETOOLONG, 36}, {ENOSYS, 38}, {ENOTEMPTY, 39}, {ELOOP, 40}};
    for (const auto [own, usual] : on_linux) {
        if (own == code) return usual;
    }
#endif
    return code;
}

std::uint64_t clock_ticks() {
    constexpr std::uint64_t nanoseconds_per_second = 1'000'000'000;
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return static_cast<std::uint64_t>(now.tv_sec) * nanoseconds_per_second +
           static_cast<std::uint64_t>(now.tv_nsec);
}

std::time_t to_time(std::tm& date) {
#ifdef __EMSCRIPTEN__
    // Its `mktime` wraps around where times have 32 bits, and does not carry months over into the year.
    constexpr double day = 24 * 60 * 60;
    constexpr double year = 365.2425 * day;
    const double roughly = (date.tm_year - 70.0 + date.tm_mon / 12.0) * year + date.tm_mday * day +
                           (date.tm_hour * 60.0 + date.tm_min) * 60 + date.tm_sec;
    const std::time_t time = std::mktime(&date);
    return std::abs(roughly - static_cast<double>(time)) < year && to_local_date(time, date) ? time : -1;
#else
    return std::mktime(&date);
#endif
}

bool to_local_date(std::time_t time, std::tm& date) { return localtime_r(&time, &date) != nullptr; }

bool to_universal_date(std::time_t time, std::tm& date) { return gmtime_r(&time, &date) != nullptr; }

}  // namespace luapp::rt
