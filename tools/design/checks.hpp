#pragma once

#include "tools/case/scenario.hpp"
#include "tools/results/results.hpp"

namespace surge {

/// A change of head that is too small to speak of, m.
inline constexpr double least_surge = 0.01;

/// Holds an outcome against every rule of the scenario's `[limits]`. It needs no histories.
ScenarioResult judge(const Scenario& scenario, Outcome outcome);

/// Whether the highest or the lowest pressure came on the last step, so that the run stopped short of the peak.
bool still_growing(const Outcome& outcome);

}  // namespace surge
