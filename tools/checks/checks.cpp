#include "tools/checks/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <unordered_set>

#include "tools/case/words.hpp"
#include "tools/checks/fatigue_life.hpp"
#include "tools/checks/inputs.hpp"
#include "tools/checks/strength.hpp"
#include "tools/checks/unmade_checks.hpp"
#include "tools/results/governing.hpp"

namespace surge {
namespace {

/// A value against its limit. The margin is `unknown` if either of them is.
struct Comparison {
  double value, limit, margin;
};

Comparison at_most(double value, double limit) { return {value, limit, limit - value}; }
Comparison at_least(double value, double limit) { return {value, limit, value - limit}; }

/// Treats a margin within rounding error of zero as zero. A pipe's inlet at a limit of 0 m, or a one-way tank that is
/// exactly full, then passes.
Comparison allowing_rounding(double rounding, Comparison comparison) {
  if (comparison.margin < 0 && comparison.margin > -rounding) comparison.margin = 0;
  return comparison;
}

constexpr double level_rounding = 1e-6, pressure_rounding = 0.01;  ///< m and Pa
constexpr double share_rounding = 1e-9;

/// Forces a failure that the run reported, such as a drained tank, though the extreme value only reached the limit.
Comparison failed_if(bool failed, Comparison comparison) {
  if (failed) comparison.margin = std::min(comparison.margin, -std::numeric_limits<double>::epsilon());
  return comparison;
}

/// Stores the comparison and its place in the check, if its margin is the least so far.
void keep_if_worst(Check& check, const Comparison& comparison, std::string_view kind, std::string_view id,
                   double chainage = unknown) {
  if (std::isnan(comparison.margin) || comparison.margin >= check.margin) return;
  check.kind = kind;
  check.id = id;
  check.chainage = chainage;
  check.value = comparison.value;
  check.limit = comparison.limit;
  check.margin = comparison.margin;
  check.status = comparison.margin < 0 ? CheckStatus::fail : CheckStatus::pass;
}

/// The addresses of the elements that fail one rule before anything has happened.
class SteadyFailures {
 public:
  void add_if_fails(const Comparison& at_start, std::string_view kind, std::string_view id) {
    if (!(at_start.margin < 0)) return;
    std::string address = address_of(kind, id);
    if (addresses_.empty() || addresses_.back() != address) addresses_.push_back(std::move(address));
  }

  void give_reason(Check& check) const {
    constexpr std::size_t most_named = 3;
    if (addresses_.empty()) return;
    std::vector<std::string_view> places(addresses_.begin(), addresses_.end());
    const std::string more = fmt::format("{} more", std::ssize(places) - static_cast<int>(most_named));
    if (places.size() > most_named) {
      places.resize(most_named);
      places.emplace_back(more);
    }
    check.reason = "fails already in the steady state, in " + listed(places, "and");
  }

 private:
  std::vector<std::string> addresses_;
};

/// The limits on one pipe; `unknown` where the case lacks an input. Pressures are Pa gauge.
struct PipeLimits {
  double max_pressure, min_pressure, separation;
  double rating, rated_surge, test_pressure, amplitude;
  double stress_per_pressure, stress;
  double soil_share;  ///< soil load over the long-term buckling pressure
  double buckling_pressure, buckling_safety;
  double fatigue;
};

double separation_pressure(const Fluid& fluid) {
  return (fluid.vapour_head() + separation_margin) * fluid.unit_weight();
}

PipeLimits limits_on(const Pipe& pipe, const Fields& own, const Fields& limits, const Fluid& fluid) {
  const WallProperties& wall = pipe.wall;
  const auto buckles_at = [&](double modulus) {
    return strength::buckling_pressure(modulus, wall.inside_diameter, wall.thickness);
  };
  const double rating = given(own, "rating"), cover = given(own, "cover"), surges = given(limits, "events_per_day");
  const bool tires = wall.material == "PVC" && !std::isnan(surges);
  return {
      .max_pressure = own.number_or("max_pressure", given(limits, "max_pressure")),
      .min_pressure = own.number_or("min_pressure", given(limits, "min_pressure")),
      .separation = limits.flag("allow_column_separation") ? unknown : separation_pressure(fluid),
      .rating = rating,
      .rated_surge = rating * given(limits, "rating_factor"),
      .test_pressure = given(own, "test_pressure"),
      .amplitude = rating * given(limits, "amplitude_factor"),
      .stress_per_pressure = strength::hoop_stress_per_pressure(wall.inside_diameter, wall.thickness),
      .stress = given(own, "yield_stress") * given(limits, "yield_factor"),
      .soil_share = cover == 0 ? 0 : strength::soil_unit_weight * cover / buckles_at(wall.long_term_modulus),
      .buckling_pressure = buckles_at(wall.youngs_modulus),
      .buckling_safety = given(limits, "buckling_safety"),
      .fatigue = tires ? rating * strength::pvc_derating(fluid.temperature, surges) : unknown,
  };
}

/// One envelope row and its pipe's limits.
struct PipePoint {
  const EnvelopeRow& row;
  const PipeLimits& limits;
  double working;  ///< the steady pressure
};

Comparison buckling(const PipePoint& at) {
  const double vacuum = std::max(0.0, -at.row.pressure_min);
  return at_least(1 / (at.limits.soil_share + vacuum / at.limits.buckling_pressure), at.limits.buckling_safety);
}

struct PipeRule {
  std::string_view name, unit;
  Comparison (*read)(const PipePoint& at);
};

constexpr std::size_t separation_rule = 2;
constexpr std::array<PipeRule, 9> pipe_rules{{
    {"max_pressure", "Pa",
     [](const PipePoint& at) {
       return allowing_rounding(pressure_rounding, at_most(at.row.pressure_max, at.limits.max_pressure));
     }},
    {"min_pressure", "Pa",
     [](const PipePoint& at) {
       return allowing_rounding(pressure_rounding, at_least(at.row.pressure_min, at.limits.min_pressure));
     }},
    {"column_separation", "Pa",
     [](const PipePoint& at) {
       return failed_if(at.row.cavity_max > 0, at_least(at.row.pressure_min, at.limits.separation));
     }},
    {"rating", "Pa", [](const PipePoint& at) { return at_most(at.row.pressure_max, at.limits.rated_surge); }},
    {"test_pressure", "Pa", [](const PipePoint& at) { return at_most(at.row.pressure_max, at.limits.test_pressure); }},
    {"amplitude", "Pa",
     [](const PipePoint& at) { return at_most(at.row.pressure_max - at.row.pressure_min, at.limits.amplitude); }},
    {"hoop_stress", "Pa",
     [](const PipePoint& at) {
       return at_most(at.row.pressure_max * at.limits.stress_per_pressure, at.limits.stress);
     }},
    {"buckling", "", buckling},
    {"fatigue", "Pa", [](const PipePoint& at) { return at_most(at.working, at.limits.fatigue); }},
}};
static_assert(pipe_rules[separation_rule].name == "column_separation");

/// The band of pressure that the rules leave a pipe. fmin and fmax pass over what is unknown.
RowVerdict allowed_by(const PipeLimits& limits, const Fluid& fluid) {
  const double buckles = -(1 / limits.buckling_safety - limits.soil_share) * limits.buckling_pressure;
  return {.rating = limits.rating,
          .allowed_max = std::fmin(std::fmin(limits.max_pressure, limits.rated_surge),
                                   std::fmin(limits.test_pressure, limits.stress / limits.stress_per_pressure)),
          .allowed_min = std::fmax(std::fmax(limits.min_pressure, limits.separation),
                                   buckles > -fluid.atmospheric_pressure ? buckles : unknown)};
}

/// The row as it would be if nothing moved.
EnvelopeRow held_steady(const PipePoint& place) {
  EnvelopeRow row = place.row;
  row.pressure_max = row.pressure_min = place.working;
  row.cavity_max = 0;
  return row;
}

void check_pipes(const Scenario& scenario, ScenarioResult& result) {
  const Network& network = scenario.network;
  std::vector<PipeLimits> limits;
  for (const Fields* own : pipe_fields(scenario)) {
    limits.push_back(limits_on(network.pipes[limits.size()], *own, scenario.limits, network.fluid));
  }
  for (const PipeRule& rule : pipe_rules) {
    result.checks.push_back({.rule = std::string(rule.name), .unit = std::string(rule.unit)});
  }
  std::array<SteadyFailures, pipe_rules.size()> steady_failures;
  result.verdicts.reserve(result.run.envelope.size());
  for (const EnvelopeRow& row : result.run.envelope) {
    const PipePoint place{row, limits[row.link], (row.head_initial - row.elevation) * network.fluid.unit_weight()};
    RowVerdict& verdict = result.verdicts.emplace_back(allowed_by(place.limits, network.fluid));
    for (std::size_t rule = 0; rule < pipe_rules.size(); ++rule) {
      const Comparison comparison = pipe_rules[rule].read(place);
      keep_if_worst(result.checks[rule], comparison, "pipe", network.pipes[row.link].id, row.chainage);
      if (!(comparison.margin < 0)) continue;
      verdict.fails = true;
      steady_failures[rule].add_if_fails(pipe_rules[rule].read({held_steady(place), place.limits, place.working}),
                                         "pipe", network.pipes[row.link].id);
    }
  }
  for (std::size_t rule = 0; rule < pipe_rules.size(); ++rule) steady_failures[rule].give_reason(result.checks[rule]);
}

/// The column may also part at a node that no pipe reaches, as between a pump and its valve.
void check_separation_at_nodes(const Scenario& scenario, const RunResult& run, Check& check) {
  if (scenario.limits.flag("allow_column_separation") || check.status == CheckStatus::fail) return;
  for (const NodeRow& node : run.nodes) {
    if (node.cavity_max <= 0) continue;
    const double pressure = (node.head_min - node.elevation) * run.fluid.unit_weight();
    keep_if_worst(check, failed_if(true, at_least(pressure, separation_pressure(run.fluid))), "node", node.id);
  }
}

bool happened(const RunResult& run, const Item& item, EventType type) {
  return std::ranges::any_of(run.events, [&](const Event& event) {
    return event.id == item.id && event.kind == item.model->kind && event.type == type;
  });
}

double elevation_at(const Item& item, const Network& network) {
  const auto placed = std::ranges::find_if(
      network.elements, [&](const PlacedElement& one) { return one.id == item.id && one.kind == item.model->kind; });
  return network.nodes[placed->from].elevation;
}

Storage storage_of(const Item& item, const Network& network) {
  return item.model->traits.stores_water(item.fields, elevation_at(item, network));
}

const SeriesRow& recorded(const RunResult& run, const Item& item, std::string_view quantity) {
  return run.series_of(item.model->kind, item.id, quantity);
}

Check tank_level(const Scenario& scenario, const RunResult& run) {
  Check check{.rule = "tank_level", .unit = "m"};
  for (const Item* tank : working_items(scenario, stores_water)) {
    const Storage storage = storage_of(*tank, scenario.network);
    if (std::isnan(storage.floor)) continue;
    const auto check_bound = [&](EventType event, Comparison comparison) {
      keep_if_worst(check, failed_if(happened(run, *tank, event), allowing_rounding(level_rounding, comparison)),
                    tank->model->kind, tank->id);
    };
    check_bound(EventType::empty, at_least(recorded(run, *tank, "level").min, storage.floor));
    if (scenario.limits.flag("allow_spill")) continue;
    check_bound(EventType::spill, at_most(recorded(run, *tank, storage.crest_series).max, storage.crest));
  }
  return check;
}

Check vessel_reserve(const Scenario& scenario, const RunResult& run) {
  Check check{.rule = "vessel_reserve"};
  SteadyFailures steady_failures;
  for (const Item* vessel : working_items(scenario, stores_water)) {
    const double volume = storage_of(*vessel, scenario.network).vessel_volume;
    if (std::isnan(volume)) continue;
    const SeriesRow& air = recorded(run, *vessel, "air_volume");
    const auto water = [&](double air_volume) {
      return allowing_rounding(share_rounding,
                               at_least(1 - air_volume / volume, given(scenario.limits, "vessel_reserve")));
    };
    keep_if_worst(check, failed_if(happened(run, *vessel, EventType::empty), water(air.max)), vessel->model->kind,
                  vessel->id);
    steady_failures.add_if_fails(water(air.initial), vessel->model->kind, vessel->id);
  }
  steady_failures.give_reason(check);
  return check;
}

Check reverse_speed(const Scenario& scenario, RunResult& run) {
  Check check{.rule = "reverse_speed"};
  if (!scenario.limits.has("max_reverse_speed")) return check;
  for (const Item* pump : working_items(scenario, adds_head)) {
    const std::string_view kind = pump->model->kind;
    if (!pump->fields.has("rated_speed")) {
      run.notes.warn(address_of(kind, pump->id), "left out of the reverse_speed check, for lack of a rated_speed");
      continue;
    }
    const double backwards = std::max(0.0, -recorded(run, *pump, "speed").min);
    keep_if_worst(check,
                  at_most(backwards / pump->fields.number("rated_speed"), scenario.limits.number("max_reverse_speed")),
                  kind, pump->id);
  }
  return check;
}

Check service_pressure(const Scenario& scenario, const RunResult& run) {
  Check check{.rule = "service_pressure", .unit = "Pa"};
  if (!scenario.limits.has("min_service_pressure")) return check;
  const double least = scenario.limits.number("min_service_pressure");
  std::unordered_set<std::string_view> served;
  for (const Item* node : working_items(scenario, has_demand)) served.insert(node->id);
  SteadyFailures steady_failures;
  for (const NodeRow& node : run.nodes) {
    if (!served.contains(node.id)) continue;
    const auto pressure = [&](double head) {
      return allowing_rounding(pressure_rounding, at_least((head - node.elevation) * run.fluid.unit_weight(), least));
    };
    keep_if_worst(check, pressure(node.head_min), "node", node.id);
    steady_failures.add_if_fails(pressure(node.head_initial), "node", node.id);
  }
  steady_failures.give_reason(check);
  return check;
}

/// A supply network has pipes at its tanks and pump suctions that never carry a service pressure.
void warn_of_steady_failures(const Scenario& scenario, ScenarioResult& result) {
  for (const Check& check : result.checks) {
    if (!fails_in_steady_state(check)) continue;
    const bool meant_for_customers = check.rule == "min_pressure" && check.limit > 0 &&
                                     !scenario.limits.has("min_service_pressure") &&
                                     std::ranges::any_of(scenario.items, has_demand);
    result.run.notes.warn(
        "",
        fmt::format("the {} check {}, so slowing or cushioning the surge cannot meet it{}", check.rule, check.reason,
                    meant_for_customers ? "; limits.min_service_pressure applies to nodes with a demand alone" : ""));
  }
}

/// A `bottom` that was meant as a height above the pipe lets a tank go on giving water that it does not have.
void warn_of_tanks_below_pipe(const Scenario& scenario, RunResult& run) {
  for (const Item* tank : working_items(scenario, stores_water)) {
    if (tank->model->family != Family::device || std::isnan(storage_of(*tank, scenario.network).floor)) continue;
    const double pipe = elevation_at(*tank, scenario.network);
    const SeriesRow& level = recorded(run, *tank, "level");
    if (!(level.initial > pipe && level.min < pipe - level_rounding)) continue;
    run.notes.warn(address_of(tank->model->kind, tank->id),
                   Message("its level falls to {:.2f}, below the pipe at {:.2f}, where a tank that stands on the pipe "
                           "would let air in. Its bottom is an elevation, not a height above the pipe",
                           Figure{level.min, "m"}, Figure{pipe, "m"}));
  }
}

constexpr std::array<std::array<std::string_view, 2>, 5> timed_events{{{"trip_at", "trips"},
                                                                       {"stop_at", "stops"},
                                                                       {"start_at", "starts"},
                                                                       {"restart_at", "starts again"},
                                                                       {"open_at", "opens"}}};

}  // namespace

ScenarioResult check_design(const Scenario& scenario, RunResult run) {
  ScenarioResult result{.name = scenario.name,
                        .run = std::move(run),
                        .description = scenario.description,
                        .comparison = scenario.comparison};
  check_pipes(scenario, result);
  check_separation_at_nodes(scenario, result.run, result.checks[separation_rule]);
  result.checks.push_back(tank_level(scenario, result.run));
  result.checks.push_back(vessel_reserve(scenario, result.run));
  result.checks.push_back(reverse_speed(scenario, result.run));
  result.checks.push_back(service_pressure(scenario, result.run));
  check_fatigue_life(scenario, result);
  explain_unmade_checks(scenario, result);
  warn_of_steady_failures(scenario, result);
  warn_of_tanks_below_pipe(scenario, result.run);
  result.passed = std::ranges::count(result.checks, CheckStatus::fail, &Check::status) == 0;
  return result;
}

std::vector<Check> check_envelope(const Scenario& scenario, std::vector<EnvelopeRow> envelope) {
  ScenarioResult result;
  result.run.envelope = std::move(envelope);
  check_pipes(scenario, result);
  return result.checks;
}

bool limits_highest_pressure(std::string_view rule) {
  constexpr std::array<std::string_view, 5> rules{"max_pressure", "rating", "test_pressure", "amplitude",
                                                  "hoop_stress"};
  return std::ranges::count(rules, rule) > 0;
}

void warn_of_late_events(const Scenario& scenario, Notes& notes) {
  if (scenario.settings.open_ended()) return;
  const double end = scenario.settings.duration;
  for (const Item* item : working_items(scenario)) {
    const auto warn_if_late = [&](std::string_view event, double time) {
      if (!(time >= end)) return;
      notes.warn(
          address_of(item->model->kind, item->id),
          fmt::format("{} at {:g} s, but the run ends at {:g} s and misses the surge; lengthen settings.duration",
                      event, time, end));
    };
    if (const auto closing = closing_of(*item)) warn_if_late("ends its closure", closing->start + closing->duration);
    for (const auto& [key, event] : timed_events) {
      if (item->fields.has(key)) warn_if_late(event, item->fields.number(key));
    }
  }
}

Notes notes_before_run(const Scenario& scenario) {
  ScenarioResult result{.run = steady_result(scenario)};
  check_pipes(scenario, result);
  explain_unmade_checks(scenario, result);
  explain_fatigue_life(scenario, result.run.notes);
  warn_of_late_events(scenario, result.run.notes);
  if (!has_ceiling(result)) {
    result.run.notes.warn("", "the highest pressure is not checked: the case gives no rating or other limit for it");
  }
  return result.run.notes;
}

}  // namespace surge
