#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/command.hpp"

namespace surge::cli {

/// Runs the command that the words name, reports whatever goes wrong, and gives the exit status.
int run_program(std::string_view program, const std::vector<Command>& commands, std::vector<std::string> words);

}  // namespace surge::cli
