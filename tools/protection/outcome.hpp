#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tools/protection/catalogue.hpp"
#include "tools/results/results.hpp"

namespace surge {

/// A point of a pipe where the pressure leaves its limits.
struct Breach {
  std::string pipe;
  double chainage;
  double excess;           ///< beyond the limit, m
  double steady_pressure;  ///< m
};

/// Neighbouring points that are all too high, or all too low.
struct Stretch {
  bool too_high;
  std::vector<Breach> points;
};

/// What the search needs to know of a scheme's runs. If it fails, all but `most_air` is of the scenario that failed.
struct Outcome {
  bool passed = true;  ///< and settled
  std::string scenario;
  Check check;               ///< that governs, or that fails already in the steady state
  double margin = infinity;  ///< of the governing check, relative to its limit
  bool unsettled = false;    ///< no check had failed by the run's limit
  std::string error;         ///< why it could not run
  std::vector<Stretch> stretches;
  std::vector<double> most_air;  ///< of each proposed vessel in turn, m3
  /// The run itself, if it passes and has a design life, so that its fatigue can be added to that of other scenarios.
  std::shared_ptr<const ScenarioResult> for_fatigue;
};

Outcome outcome_of(const ScenarioResult& result, const std::vector<Proposal>& proposals);

/// Takes another run into account. The first failure stands.
void combine(Outcome& so_far, const Outcome& next);

/// The scheme with each vessel just large enough for its air in those runs.
Scheme with_volumes(Scheme scheme, const Outcome& outcome);

}  // namespace surge
