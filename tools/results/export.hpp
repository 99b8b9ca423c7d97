#pragma once

#include <filesystem>
#include <vector>

#include "tools/results/results.hpp"

namespace surge {

/// Writes the tables and histories as CSV files, in the units that the results are shown in, and a node summary in
/// WHAMO's columns. It makes the folder if need be, and returns the files written. Throws Failure.
std::vector<std::filesystem::path> export_csv(const Results& results, const std::filesystem::path& folder);

}  // namespace surge
