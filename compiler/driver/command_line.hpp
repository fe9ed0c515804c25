// From the words of the command line to options.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "driver/commands.hpp"
#include "driver/options.hpp"

namespace luapp::driver {

/// `words` lack the program's name. Gives a status if there is nothing left to do: help, the version or a
/// complaint has been printed.
std::variant<Options, ExitStatus> parse_command_line(std::vector<std::string> words);

}  // namespace luapp::driver
