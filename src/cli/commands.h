#pragma once

#include <string>
#include <vector>

#include "cli/arguments.h"

namespace confmap::detail {

/// Runs a command, prints its result once nothing can fail any more, and returns notes for the
/// user.
std::vector<std::string> run_command(const Arguments& arguments);

}  // namespace confmap::detail
