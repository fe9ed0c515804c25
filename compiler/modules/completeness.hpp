// Says what the product lacks, and how much that matters.
#pragma once

#include <deque>

#include "modules/request.hpp"
#include "modules/source_unit.hpp"
#include "platform/report.hpp"

namespace luapp::modules {

/// The name and the place of an option such as `--module a.*@main.lua:3`.
std::pair<survey::NamePattern, std::string> split_option(const std::string& option);

/// Whether an option with that place, which may be empty, is meant for the `require` at `place`.
bool is_meant_for(const std::string& option_place, const std::string& place);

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
