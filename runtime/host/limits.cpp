// Stopping scripts. This is a file of its own so that only hosts that do so link threads.
#include <condition_variable>
#include <mutex>
#include <thread>

#include "host/host.hpp"

namespace luapp {

using detail::Access;
using detail::Host;

namespace {

using Clock = std::chrono::steady_clock;
constexpr Clock::time_point never = Clock::time_point::max();

/// A demand can be lost to a switch of coroutines at that very moment, so it is repeated after this long.
constexpr std::chrono::microseconds repetition{200};

/// Watches the clock on a thread of its own, so that scripts pay nothing for it.
class Watchdog final : public detail::Box {
public:
    explicit Watchdog(Host& host) : host_(host), thread_([this] { watch(); }) {}

    ~Watchdog() override {
        {
            const std::scoped_lock lock(mutex_);
            is_closing_ = true;
        }
        changed_.notify_one();
        thread_.join();
    }

    /// Only the state's own thread changes it.
    Clock::time_point deadline() const { return deadline_; }

    void set_deadline(Clock::time_point deadline) {
        const std::scoped_lock lock(mutex_);
        deadline_ = deadline;
        host_.is_late = deadline != never && Clock::now() >= deadline;
        if (host_.is_late) host_.demand_stop();
        if (deadline < wakes_at_) changed_.notify_one();
    }

private:
    void watch() {
        std::unique_lock lock(mutex_);
        while (!is_closing_) {
            const Clock::time_point now = Clock::now();
            wakes_at_ = now >= deadline_ ? now + 5 * repetition : deadline_;
            if (now >= deadline_) {
                host_.is_late = true;
                host_.demand_stop();
            }
            wakes_at_ == never ? changed_.wait(lock) : void(changed_.wait_until(lock, wakes_at_));
        }
    }

    Host& host_;
    std::mutex mutex_;
    std::condition_variable changed_;
    Clock::time_point deadline_ = never;
    Clock::time_point wakes_at_ = never;
    bool is_closing_ = false;
    std::thread thread_;
};

Watchdog& watchdog_of(Host& host) {
    if (host.watchdog == nullptr) host.watchdog = std::make_unique<Watchdog>(host);
    return static_cast<Watchdog&>(*host.watchdog);
}

}  // namespace

TimeLimit::TimeLimit(State& state, std::chrono::nanoseconds duration)
    : anchor_(detail::make_nil(state)), enclosing_(watchdog_of(Access::host_of(state)).deadline()) {
    const Clock::time_point now = Clock::now();
    watchdog_of(Access::host_of(state))
        .set_deadline(duration < enclosing_ - now ? now + duration : enclosing_);
}

TimeLimit::~TimeLimit() {
    if (Access::has_state(anchor_)) watchdog_of(Access::host_of(anchor_)).set_deadline(enclosing_);
}

void State::interrupt() {
    Host& host = Access::host_of(*this);
    host.is_interrupted = true;
    host.demand_stop();
    std::this_thread::sleep_for(repetition);
    if (host.is_interrupted) host.demand_stop();
}

}  // namespace luapp
