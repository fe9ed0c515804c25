// Fuzzes a part of the standard library. The Lua file LUAPP_FUZZ_PROPERTIES returns a function that takes the
// lines of the input, and raises an error if the library breaks one of its promises on them.
#include <luapp/program.hpp>

#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/libraries.hpp"
#include "target.hpp"

namespace luapp::fuzz {
namespace {

using namespace rt;

constexpr std::string_view properties_key = "properties";
constexpr std::size_t most_lines = 16;

void run_or_fail(State& state, FunctionRef<void()> body) {
    const Outcome outcome = protect(state, body);
    if (outcome.failed()) fail(outcome.error.is_string() ? view(outcome.error.string()) : "an error object");
}

/// One state serves all inputs, so that the collector gets its share of them.
class Checker {
public:
    Checker() {
        run_or_fail(state_, [&] {
            open_libraries(state_);
            install_evaluator(state_);
            const Value dofile = raw_get(state_, state_.globals, "dofile");
            const Value properties = call_with(state_, dofile, string_value(state_, LUAPP_FUZZ_PROPERTIES));
            raw_set(state_, state_.registry, properties_key, properties);
        });
    }
    Checker(const Checker&) = delete;
    Checker& operator=(const Checker&) = delete;
    ~Checker() { close_state(&state_); }

    void check(std::string_view input) {
        run_or_fail(state_, [&] {
            std::array<Value, most_lines> lines{};
            call(state_, raw_get(state_, state_.registry, properties_key), split_lines(input, lines));
        });
    }

private:
    /// The last line takes whatever is left.
    std::span<Value> split_lines(std::string_view text, std::span<Value> lines) {
        std::size_t count = 0;
        for (std::size_t end = text.find('\n'); end != std::string_view::npos && count + 1 < lines.size();
             end = text.find('\n')) {
            lines[count++] = string_value(state_, text.substr(0, end));
            text.remove_prefix(end + 1);
        }
        lines[count++] = string_value(state_, text);
        return lines.first(count);
    }

    State& state_ = *new_state({});
};

}  // namespace
}  // namespace luapp::fuzz

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static luapp::fuzz::Checker checker;
    checker.check(luapp::fuzz::as_text(data, size));
    return 0;
}
