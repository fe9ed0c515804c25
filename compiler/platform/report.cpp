#include "platform/report.hpp"

#include <unistd.h>

#include <cstdio>
#include <utility>

#include <fmt/format.h>

#include "support/text.hpp"

namespace luapp {
namespace {

constexpr std::chrono::milliseconds noticeable{500};

/// There is one terminal, whoever writes to it.
bool progress_is_showing = false;

}  // namespace

void report(std::string_view text) {
    if (std::exchange(progress_is_showing, false)) std::fputs("\r\033[K", stderr);
    std::fwrite(text.data(), 1, text.size(), stderr);
}

bool has_terminal() { return isatty(STDERR_FILENO) != 0 && environment_variable("TERM") != "dumb"; }

void Diagnostics::say(std::string_view place, std::string_view severity, std::string_view message) {
    const std::string line = fmt::format("{}: {}: {}\n", place, severity, message);
    if (level_ != Level::quiet && said_.insert(line).second) report(line);
}

void Progress::advance(std::size_t work) {
    done_ += work;
    if (std::chrono::steady_clock::now() - start_ < noticeable) return;
    if (!has_terminal()) return;
    report(fmt::format("luapp: compiling, {}% done", done_ * 100 / total_work_));
    progress_is_showing = true;
}

}  // namespace luapp
