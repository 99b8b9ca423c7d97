#pragma once

#include <filesystem>
#include <string>

#include "tools/results/results.hpp"

namespace surge {

/// The surge report: one HTML page that needs no other file and no network.
std::string report_page(const Results& results);

/// Writes that page whole or not at all. Throws Failure.
void write_report(const Results& results, const std::filesystem::path& path);

}  // namespace surge
