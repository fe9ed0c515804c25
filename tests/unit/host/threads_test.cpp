// States on different threads share nothing that changes.
#include <array>
#include <latch>
#include <thread>

#include "unit/host/support.hpp"

using namespace luapp;

namespace {

constexpr int thread_count = 8;

struct Tally {
    std::int64_t total = 0;
};

/// Visits every library, the evaluator, the collector and both kinds of error.
constexpr std::string_view workload = R"(
    local tally, number = ...
    for round = 1, 20 do
        local words = {}
        for word in ('%d pears %.1f figs'):format(round, math.random()):gmatch('%a+') do
            words[#words + 1] = word:upper() .. utf8.char(0xE9)
        end
        table.sort(words)
        local step = coroutine.wrap(function() pause(pcall(fail, debug.traceback())) error('done') end)
        assert(step() == false and not pcall(step))
        setmetatable({}, {__gc = function() tally.total = tally.total + load('return ' .. number)() end})
        assert(os.date('!%Y', 0) == '1970' and io.type(io.stdout) and #table.concat(words) == 13)
    end)";

std::int64_t work(int number) {
    Tally tally;
    {
        State lua;
        lua.define_class<Tally>("Tally").field("total", &Tally::total);
        lua["pause"] = [](const Values& values) { return Yield(values); };
        lua["fail"] = [](const std::string& why) { throw std::runtime_error(why); };
        lua.run(workload, &tally, number);
    }
    return tally.total;
}

}  // namespace

TEST_CASE("eight states run on eight threads") {
    std::array<std::int64_t, thread_count> totals{};
    std::latch start(thread_count);
    {
        std::array<std::jthread, thread_count> threads;
        for (int number = 0; number < thread_count; ++number) {
            threads[number] = std::jthread([&, number] {
                start.arrive_and_wait();
                totals[number] = work(number);
            });
        }
    }
    for (int number = 0; number < thread_count; ++number) CHECK(totals[number] == 20 * number);
}

TEST_CASE("a state and its suspended coroutine may pass from thread to thread") {
    State lua;
    const Coroutine counter = lua.new_coroutine(lua.load("for i = 1, math.huge do coroutine.yield(i) end"));
    int last = 0;
    for (int turn = 0; turn < thread_count; ++turn) std::thread([&] { last = counter.resume<int>(); }).join();
    CHECK(last == thread_count);
}

TEST_CASE("an error may die on one thread while its state runs on another") {
    State lua;
    std::string traceback;
    std::jthread reader(
        [&, error = testing::thrown_by([&] { lua.run("error({})"); })] { traceback = error.traceback(); });
    for (int round = 0; round < 10; ++round) lua.collect_garbage();
    reader.join();
    CHECK(traceback.starts_with("stack traceback:"));
}
