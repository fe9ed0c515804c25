// Running the toolchain's programs, several at a time and never through a shell.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "platform/children.hpp"
#include "platform/files.hpp"
#include "platform/signals.hpp"
#include "support/text.hpp"

namespace luapp {

/// Where `name` is, by the rules of `PATH`.
std::optional<Path> find_program(const std::string& name);

struct Job {
    /// What a message calls the program, as in "the linker".
    std::string_view tool;
    Words command;
    /// Gets what the program printed. Without it, that goes to our standard error.
    std::function<void(const std::string&)> take_output = {};
    std::function<void()> on_success = {};
    /// If our standard error is a terminal, the program writes straight to that.
    bool shows_progress = false;
};

/// A job that fails is a `Failure`. Jobs that still run when the pool is destroyed are killed.
class ProcessPool {
public:
    /// The programs keep their temporary files in `scratch`, so that even killed ones leave none.
    ProcessPool(const TemporaryFolder& scratch, unsigned width, bool verbose);
    ~ProcessPool();
    ProcessPool(const ProcessPool&) = delete;
    ProcessPool& operator=(const ProcessPool&) = delete;

    /// First waits for a free place.
    void start(Job job);
    void finish_all();

    void run(Job job) {
        start(std::move(job));
        finish_all();
    }

private:
    struct Running {
        Child child;
        Job job;
        Path log;
    };

    void finish_one();

    DeferredSignals signals_;
    Path scratch_;
    unsigned width_;
    bool verbose_;
    unsigned started_ = 0;
    std::vector<Running> running_;
};

void set_environment_variable(const char* name, const std::string& value);

/// Becomes the program whose file has these contents. Returns on a system that cannot do that.
void replace_process(std::string_view executable, const Words& arguments);

/// Runs the command with our streams and the terminal's signals, and returns its status as a shell would.
int run_in_foreground(const Words& command);

}  // namespace luapp
