// From the files on the command line to everything that they need.
#pragma once

#include "modules/application.hpp"
#include "modules/request.hpp"
#include "platform/report.hpp"

namespace luapp::modules {

/// Says nothing and does not finish if it finds `Application::wanted_archives`: link those, and ask again.
Application gather_application(const Request& request, LinkedCode linked, Diagnostics& diagnostics);

}  // namespace luapp::modules
