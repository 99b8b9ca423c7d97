#pragma once

#include <algorithm>
#include <string_view>

#include "tools/results/governing.hpp"

// Results of WHAMO's scheme. A design that passes on them may fail, so every verdict says so.
namespace surge {

inline constexpr std::string_view damping_caveat =
    "WHAMO's scheme has damped these peaks, so a design that passes here may fail. Remove settings.scheme to judge it.";

/// Whether the verdict rests on such a run.
inline bool rests_on_damped_peaks(const Results& results) {
  return (results.sweep && results.sweep->damped) ||
         std::ranges::any_of(design_results(results.scenarios), &RunResult::damped, &ScenarioResult::run);
}

/// As `settings.scheme` spells it.
inline std::string_view scheme_of(const RunResult& run) { return run.damped ? "whamo" : "characteristics"; }

}  // namespace surge
