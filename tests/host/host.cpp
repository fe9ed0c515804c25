// Runs one compiled module in eight states on eight threads.
#include <atomic>
#include <latch>
#include <thread>
#include <vector>

#include <luapp/luapp.hpp>

#include "ledger_bundle.hpp"

namespace {

constexpr int thread_count = 8;
constexpr int days = 40;

void audit(int day) {
    if (day % 2 == 0) throw std::runtime_error("day " + std::to_string(day));
}

bool balances(int deposit) {
    luapp::State lua(ledger_bundle);
    lua["audit"] = audit;
    lua["pause"] = [] { return luapp::Yield(); };
    const luapp::Coroutine ledger = lua.new_coroutine(lua.require("ledger"));
    luapp::Value statement;
    while (!ledger.is_done()) statement = ledger.resume(deposit, days);
    return statement == std::to_string(deposit * days / 2) + " in all";
}

}  // namespace

int main() {
    std::atomic<int> balanced = 0;
    std::latch start(thread_count);
    std::vector<std::thread> threads;
    for (int number = 1; number <= thread_count; ++number) {
        threads.emplace_back([&, number] {
            start.arrive_and_wait();
            if (balances(number)) ++balanced;
        });
    }
    for (std::thread& thread : threads) thread.join();
    return balanced == thread_count ? 0 : 1;
}
