// Warns of names that nothing in the whole program provides.
#pragma once

#include <deque>

#include "modules/source_unit.hpp"
#include "platform/report.hpp"

namespace luapp::modules {

void report_mistakes(const std::deque<SourceUnit>& units, const survey::WholeProgram& program,
                     const Application& application, Diagnostics& diagnostics);

}  // namespace luapp::modules
