// What the user is told on standard error.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>

namespace luapp {

/// Writes the text as it is, in place of any line of progress.
void report(std::string_view text);

bool has_terminal();

/// Remarks on a program that do not stop its build. Each is made once.
class Diagnostics {
public:
    enum class Level : std::uint8_t { quiet, usual, verbose };

    explicit Diagnostics(Level level) : level_(level) {}

    /// `place` is as in "main.lua:3".
    void warn(std::string_view place, std::string_view message) { say(place, "warning", message); }
    void note(std::string_view place, std::string_view message) { say(place, "note", message); }
    /// A note that asks for no action.
    void mention(std::string_view place, std::string_view message) {
        if (level_ == Level::verbose) note(place, message);
    }

private:
    void say(std::string_view place, std::string_view severity, std::string_view message);

    Level level_;
    std::set<std::string> said_;
};

/// One line on a terminal, once the work has taken long enough to be noticed.
class Progress {
public:
    explicit Progress(std::size_t total_work) : total_work_(total_work) {}
    ~Progress() { report(""); }
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    void advance(std::size_t work);

private:
    std::size_t total_work_;
    std::size_t done_ = 0;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace luapp
