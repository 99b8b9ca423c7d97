#pragma once

#include <string>

#include "tools/results/results.hpp"

namespace surge::cli {

/// What an engineer wants to know of a run at a glance. Its length does not grow with the network.
std::string summary_of(const Results& results);

}  // namespace surge::cli
