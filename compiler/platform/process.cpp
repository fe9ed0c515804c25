#include "platform/process.hpp"

#include "platform/report.hpp"
#include "support/failure.hpp"

namespace luapp {
namespace {

void conclude(const Job& job, const ChildEnd& end, const std::string& output) {
    const bool succeeded = end.cause.empty() && end.exit_status == 0;
    if (succeeded && job.take_output) {
        job.take_output(output);
    } else {
        report(output);
    }
    const std::string& program = job.command.front();
    if (!end.cause.empty()) fail("{} '{}' was stopped: {}", job.tool, program, end.cause);
    if (!succeeded) fail("{} '{}' failed with exit status {}", job.tool, program, end.exit_status);
    if (job.on_success) job.on_success();
}

}  // namespace

ProcessPool::ProcessPool(const TemporaryFolder& scratch, unsigned width, bool verbose)
    : scratch_(scratch.path()), width_(width), verbose_(verbose) {}

ProcessPool::~ProcessPool() {
    for (const Running& running : running_) kill_and_wait(running.child);
}

void ProcessPool::start(Job job) {
    while (running_.size() >= width_) finish_one();
    if (verbose_) report(join_words(job.command) + '\n');
    Path log =
        job.shows_progress && has_terminal() ? Path() : scratch_ / fmt::format("job-{}.log", ++started_);
    const Child child = start_child(job.tool, job.command, scratch_, log);
    running_.push_back({child, std::move(job), std::move(log)});
}

void ProcessPool::finish_all() {
    while (!running_.empty()) finish_one();
}

void ProcessPool::finish_one() {
    for (;; signals_.wait_for_child()) {
        for (auto entry = running_.begin(); entry != running_.end(); ++entry) {
            const std::optional<ChildEnd> end = take_end(entry->child);
            if (!end) continue;
            const Running ended = std::move(*entry);
            running_.erase(entry);
            return conclude(ended.job, *end, ended.log.empty() ? "" : read_file(ended.log));
        }
    }
}

}  // namespace luapp
