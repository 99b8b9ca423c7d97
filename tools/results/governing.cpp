#include "tools/results/governing.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace surge {
namespace {

/// What a margin is divided by, to compare rules: the limit, but at least 1 bar for a pressure and 0.1 for a ratio. For
/// a level it is 10 m, since the datum is arbitrary.
double scale_of(const Check& check) {
  if (check.unit == "m") return 10;
  return std::max(std::abs(check.limit), check.unit == "Pa" ? 1e5 : 0.1);
}

auto rank(const Check& check) { return std::pair(check.status != CheckStatus::fail, relative_margin(check)); }

auto rank(const ScenarioResult& scenario) {
  const Check* check = governing_check(scenario.checks);
  const EnvelopeRow* highest = highest_pressure_row(scenario.run);
  return std::tuple(scenario.comparison, scenario.passed,
                    check != nullptr ? rank_among_scenarios(*check, scenario) : std::pair(infinity, 0.0),
                    highest != nullptr ? -highest->pressure_max : 0.0);
}

}  // namespace

std::vector<std::reference_wrapper<const ScenarioResult>> design_results(std::span<const ScenarioResult> scenarios) {
  std::vector<std::reference_wrapper<const ScenarioResult>> design(scenarios.begin(), scenarios.end());
  std::erase_if(design, [](const ScenarioResult& one) { return one.comparison; });
  return design;
}

const EnvelopeRow* highest_pressure_row(const RunResult& run) {
  if (run.envelope.empty()) return nullptr;
  return &*std::ranges::max_element(run.envelope, {}, &EnvelopeRow::pressure_max);
}

const EnvelopeRow* lowest_pressure_row(const RunResult& run) {
  if (run.envelope.empty()) return nullptr;
  return &*std::ranges::min_element(run.envelope, {}, &EnvelopeRow::pressure_min);
}

bool column_parted(const RunResult& run) {
  const auto parted = [](const Extremes& row) { return row.cavity_max > 0; };
  return std::ranges::any_of(run.envelope, parted) || std::ranges::any_of(run.nodes, parted);
}

bool falls_below_vapour(const RunResult& run) {
  const EnvelopeRow* low = lowest_pressure_row(run);
  return low != nullptr && low->head_min - low->elevation < run.fluid.vapour_head();
}

std::vector<std::span<const RouteRow>> routes_of(const RunResult& run) {
  std::vector<std::span<const RouteRow>> routes;
  for (const RouteRow& row : run.routes) {
    if (routes.empty() || routes.back().front().name != row.name) routes.emplace_back(&row, &row);
    routes.back() = {routes.back().data(), &row + 1};
  }
  return routes;
}

double relative_margin(const Check& check) {
  return check.status == CheckStatus::not_made ? infinity : check.margin / scale_of(check);
}

std::pair<double, double> rank_among_scenarios(const Check& check, const ScenarioResult& scenario) {
  double daily_damage = 0;
  if (check.rule == "fatigue_life") {
    for (const EnvelopeRow& row : scenario.run.envelope)
      daily_damage = std::fmax(daily_damage, scenario.events_per_day * row.fatigue_damage);
  }
  return {relative_margin(check), -daily_damage};
}

const Check* governing_check(std::span<const Check> checks) {
  const Check* worst = nullptr;
  for (const Check& check : checks) {
    if (check.status != CheckStatus::not_made && (worst == nullptr || rank(check) < rank(*worst))) worst = &check;
  }
  return worst;
}

const ScenarioResult& governing_scenario(std::span<const ScenarioResult> scenarios) {
  return *std::ranges::min_element(scenarios, {}, [](const ScenarioResult& scenario) { return rank(scenario); });
}

bool has_ceiling(const ScenarioResult& scenario) {
  return std::ranges::any_of(scenario.verdicts, [](const RowVerdict& row) { return row.allowed_max < infinity; });
}

bool incomplete(const ScenarioResult& scenario) { return scenario.passed && scenario.run.ended_early(); }

bool any_ended_early(std::span<const ScenarioResult> scenarios) {
  return std::ranges::any_of(design_results(scenarios), &RunResult::ended_early, &ScenarioResult::run);
}

std::size_t count_failing(std::span<const ScenarioResult> scenarios) {
  return std::ranges::count(design_results(scenarios), false, &ScenarioResult::passed);
}

}  // namespace surge
