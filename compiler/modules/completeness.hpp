// Says what the product lacks, and how much that matters.
#pragma once

#include <deque>

#include "modules/request.hpp"
#include "modules/source_unit.hpp"
#include "platform/report.hpp"

namespace luapp::modules {

/// Of files with syntax errors, and of C modules. Fails if the program surely needs one that cannot be
/// loaded.
void report_unloadable(const std::deque<SourceUnit>& units, const Request& request,
                       const Application& application, Diagnostics& diagnostics);

/// Fills in the gaps of the application. Fails if the request is strict and a gap matters.
void report_gaps(const std::deque<SourceUnit>& units, const Request& request,
                 const survey::WholeProgram& program, Application& application, Diagnostics& diagnostics);

/// Of data files, of the script's own name, and of what needs `--debug`.
void report_limits(const std::deque<SourceUnit>& units, const Request& request, bool c_lists_folders,
                   const Application& application, Diagnostics& diagnostics);

}  // namespace luapp::modules
