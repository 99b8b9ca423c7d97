#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "tools/results/results.hpp"

// Which place, rule and scenario govern a design. What takes several scenarios leaves the comparisons out.
namespace surge {

/// The scenarios that the verdict rests on: all but the comparisons.
std::vector<std::reference_wrapper<const ScenarioResult>> design_results(std::span<const ScenarioResult> scenarios);

inline bool fails_in_steady_state(const Check& check) {
  return check.status == CheckStatus::fail && !check.reason.empty();
}

/// The envelope rows with the highest and the lowest pressure; null if there is no pipe.
const EnvelopeRow* highest_pressure_row(const RunResult& run);
const EnvelopeRow* lowest_pressure_row(const RunResult& run);

bool column_parted(const RunResult& run);
/// Whether the pressure falls below vapour pressure, as it can when cavities are not modelled.
bool falls_below_vapour(const RunResult& run);

/// The rows of each route.
std::vector<std::span<const RouteRow>> routes_of(const RunResult& run);

/// A check's margin as a share of its limit, so that rules can be compared. Infinite for a check that was not made.
double relative_margin(const Check& check);

/// The least is the worst. All scenarios share one fatigue life, so there the one that does most damage comes first.
std::pair<double, double> rank_among_scenarios(const Check& check, const ScenarioResult& scenario);

/// The check that fails by most, or else passes by least; null if none was made.
const Check* governing_check(std::span<const Check> checks);

/// The scenario of the governing check. Between equals, the one with the highest pressure. There must be a scenario.
const ScenarioResult& governing_scenario(std::span<const ScenarioResult> scenarios);

/// Whether any rule set a limit on the highest pressure.
bool has_ceiling(const ScenarioResult& scenario);

/// Whether no check has failed yet, but the run ended before it had settled.
bool incomplete(const ScenarioResult& scenario);
bool any_ended_early(std::span<const ScenarioResult> scenarios);

std::size_t count_failing(std::span<const ScenarioResult> scenarios);
inline bool all_passed(std::span<const ScenarioResult> scenarios) { return count_failing(scenarios) == 0; }
inline bool all_passed_and_settled(std::span<const ScenarioResult> scenarios) {
  return all_passed(scenarios) && !any_ended_early(scenarios);
}

}  // namespace surge
