#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/output/run_result.hpp"
#include "tools/case/display.hpp"
#include "tools/case/project.hpp"

// All that a results file holds.
namespace surge {

enum class CheckStatus { pass, fail, not_made };

/// One rule of `[limits]` at its worst place.
struct Check {
  std::string rule;
  std::string kind, id;
  double chainage = unknown;
  double value = unknown, limit = unknown;
  double margin = unknown;  ///< in `unit`; negative when it fails
  std::string unit;
  CheckStatus status = CheckStatus::not_made;
  bool after_collapse = false;  ///< the value rests on a peak that follows a cavity's collapse
  std::string reason;           ///< why it was not made; or, if it fails, where it fails already in the steady state
  std::string limit_unit;       ///< the unit that the case wrote a limit on pressure or stress in; else empty
};

/// What the checks make of one envelope row, for the long section. Pressures are Pa gauge; `unknown` if there is none.
struct RowVerdict {
  double rating = unknown;
  double allowed_max = unknown, allowed_min = unknown;  ///< the tightest of the limits on pressure there
  bool fails = false;
  double fatigue_life = unknown;  ///< years
};

/// A pipe's design figures, Pa gauge and m.
struct PipeDesign {
  std::string id;
  double working_pressure = unknown, static_pressure = unknown, highest_pressure = unknown;
  double design_pressure = unknown, field_test_pressure = unknown;
  double least_wall = unknown;
  double dead_end_thrust = unknown;  ///< N, on a blank end or a shut valve
  /// What the run took. The thickness is that of the checks of strength.
  double diameter = unknown, outside_diameter = unknown, thickness = unknown, lining = unknown;
  double wave_speed = unknown, rating = unknown;
};

/// The air in a closed vessel at the start, m3.
struct VesselCharge {
  std::string kind, id;
  double volume = unknown, air_volume = unknown;
  double free_air_volume = unknown;  ///< at atmospheric pressure
  double precharge = unknown;        ///< Pa gauge, with no water in it; `unknown` if the air would not fill it
};

/// The hand estimates for one route, as a cross-check.
struct RouteEstimate {
  std::string route;
  double length = unknown, wave_speed = unknown, velocity = unknown;
  double reflection_time = unknown;  ///< 2L/a
  double joukowsky_head = unknown;   ///< aV/g
  double closure_time = unknown;
  double slow_closure_head = unknown;  ///< the Joukowsky head x (2L/a) / T, for a closure of T > 2L/a
};

/// How far the extremes moved in the further runs of `--refine`, m of head. Rows have their own `head_max_error`.
struct Uncertainty {
  double step_max = unknown, step_min = unknown;  ///< the highest and lowest pressure, at half the step
  double cavity_model_max = unknown;              ///< the highest, with the other cavity model, if the column parted
  /// The range of the highest pressure, Pa gauge, if the column parted.
  double collapse_low = unknown, collapse_high = unknown;
};

struct ScenarioResult {
  std::string name;
  RunResult run;
  bool passed = true;
  std::vector<Check> checks;
  std::vector<RowVerdict> verdicts;  ///< one for each envelope row
  std::vector<PipeDesign> pipes;
  std::vector<RouteEstimate> estimates;
  std::vector<VesselCharge> vessels;
  std::optional<Uncertainty> uncertainty;
  double events_per_day = unknown;  ///< its weight in the fatigue life
  std::string description;
  bool comparison = false;  ///< it is no part of the verdict. At least one scenario is not a comparison
};

/// The worst over all scenarios, for one set of values.
struct SweepPoint {
  std::vector<double> values;  ///< one for each address, SI
  double pressure_max = unknown, pressure_min = unknown;
  bool passed = false;
  std::string error;  ///< why it could not run; empty if it ran
  std::string governing_scenario, governing_rule;
  std::vector<double> head_max, head_min;  ///< one for each node
  bool still_growing = false;              ///< a run ended before it had settled
  /// The range of `pressure_max` by the allowance, if it follows a cavity's collapse.
  double collapse_low = unknown, collapse_high = unknown;
  bool may_fail = false;        ///< it passes, but would not at the top of such a peak's range
  std::string steady_failure;   ///< a rule that fails already in the steady state; empty if none does
  bool coarse = false;          ///< a search ran it on a longer step only, so its extremes are rough
  double stopped_at = unknown;  ///< s; a search ended it there, since it had failed. Its extremes are those so far
};

struct Sweep {
  std::string study;  ///< "sweep", "closure" or "size"
  std::vector<std::string> addresses, units;
  std::vector<std::string> node_ids;
  std::vector<SweepPoint> points;
  double answer = unknown;  ///< of a closure or sizing study
  bool damped = false;      ///< of a sweep: as RunResult::damped, in some scenario
  Notes notes;              ///< of a sweep, at one of its points; the other studies have their scenarios'
};

struct Agreement;

struct Results {
  std::string title;
  std::string program_version;
  DisplayUnits units;
  std::string case_text;                       ///< the resolved case, as TOML
  std::shared_ptr<const Agreement> agreement;  ///< with a reference; null unless `compare` or `calibrate` made these
  std::vector<ScenarioResult> scenarios;
  std::optional<Sweep> sweep;
  Project project;
};

}  // namespace surge
