// The `luapp` command.
#include <stdexcept>

#include "driver/command_line.hpp"
#include "platform/machine.hpp"
#include "platform/report.hpp"
#include "support/failure.hpp"

namespace luapp::driver {
namespace {

ExitStatus run_command_line(char** first, char** last) {
    try {
        const auto parsed = parse_command_line({first, last});
        const auto* options = std::get_if<Options>(&parsed);
        return options != nullptr ? execute(*options) : std::get<ExitStatus>(parsed);
    } catch (const Failure& failure) {
        report(fmt::format("{}\n", failure.what()));
    } catch (const std::bad_alloc&) {
        report("luapp: error: not enough memory\n");
    } catch (const std::logic_error& error) {
        report(fmt::format("luapp: internal error: {}\nThis is a fault of luapp; -O0 may avoid it.\n",
                           error.what()));
    } catch (const std::exception& error) {
        report(fmt::format("luapp: error: {}\n", error.what()));
    }
    return ExitStatus::failure;
}

}  // namespace
}  // namespace luapp::driver

int main(int argc, char** argv) {
    luapp::set_up_process();
    return static_cast<int>(luapp::driver::run_command_line(argv + 1, argv + argc));
}
