#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/cli/console.hpp"
#include "tools/results/wording.hpp"

// The pieces that the commands' summaries share.
namespace surge::cli {

/// The title and an empty line; nothing if there is no title.
std::string heading(const std::string& title);

/// "Wrote a.h5, a.html" as a line; nothing if there is no file.
std::string wrote(const std::vector<std::filesystem::path>& files);

/// A line of warning if no scenario has a limit on the highest pressure; else empty.
std::string unchecked_peak_line(const Results& results);

/// Likewise, if a scenario with no `min_pressure` falls well below atmospheric pressure, as the least design may.
std::string unchecked_vacuum_line(const Results& results);

/// Likewise, if the verdict rests on peaks that WHAMO's scheme has lowered.
std::string damping_line(const Results& results);

/// Prints the warnings among the notes, or the first few of very many.
void print_warnings(const std::vector<Note>& notes, Console& console);

/// The other notes under a heading, likewise; empty if there are none.
std::string assumptions_in(const std::vector<Note>& notes);

}  // namespace surge::cli
