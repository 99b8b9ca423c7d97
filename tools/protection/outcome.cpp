#include "tools/protection/outcome.hpp"

#include <algorithm>

#include "tools/results/governing.hpp"

namespace surge {
namespace {

std::vector<Stretch> stretches_of(const ScenarioResult& result) {
  const RunResult& run = result.run;
  const double weight = run.fluid.unit_weight();
  std::vector<Stretch> stretches;
  for (const bool too_high : {false, true}) {
    bool continues = false;
    for (std::size_t i = 0; i < run.envelope.size(); ++i) {
      const EnvelopeRow& row = run.envelope[i];
      const RowVerdict& allowed = result.verdicts[i];
      const double below = (allowed.allowed_min - row.pressure_min) / weight;
      double above = (row.pressure_max - allowed.allowed_max) / weight;
      // A row that is within both limits fails by its range or by fatigue, which a lower peak mends.
      if (allowed.fails && !(below > 0) && !(above > 0)) above = row.head_max - row.head_initial;
      const double excess = too_high ? above : below;
      if (i > 0 && row.link != run.envelope[i - 1].link) continues = false;
      if (excess > 0 && !continues) stretches.push_back({too_high});
      continues = excess > 0;
      if (continues)
        stretches.back().points.push_back(
            {run.links[row.link].id, row.chainage, excess, row.head_initial - row.elevation});
    }
  }
  return stretches;
}

}  // namespace

Outcome outcome_of(const ScenarioResult& result, const std::vector<Proposal>& proposals) {
  Outcome outcome{
      .passed = result.passed && !incomplete(result), .scenario = result.name, .unsettled = incomplete(result)};
  if (const Check* check = governing_check(result.checks)) {
    outcome.check = *check;
    outcome.margin = relative_margin(*check);
  }
  const auto hopeless = std::ranges::find_if(result.checks, fails_in_steady_state);
  if (hopeless != result.checks.end()) outcome.check = *hopeless;
  if (!result.passed) outcome.stretches = stretches_of(result);
  for (const Proposal& proposal : proposals) {
    if (proposal.kind != "air_vessel") continue;
    // A scenario may have taken out the vessel's node.
    const auto air = std::ranges::find_if(result.run.series, [&](const SeriesRow& series) {
      return series.id == proposal.id && series.quantity == "air_volume";
    });
    outcome.most_air.push_back(air == result.run.series.end() ? 0 : air->max);
  }
  return outcome;
}

void combine(Outcome& so_far, const Outcome& next) {
  std::vector<double> most_air = so_far.most_air;
  most_air.resize(std::max(most_air.size(), next.most_air.size()));
  for (std::size_t i = 0; i < next.most_air.size(); ++i) most_air[i] = std::max(most_air[i], next.most_air[i]);
  if (so_far.passed && (!next.passed || next.margin <= so_far.margin)) so_far = next;
  so_far.most_air = std::move(most_air);
}

Scheme with_volumes(Scheme scheme, const Outcome& outcome) {
  auto air = outcome.most_air.begin();
  for (Device& device : scheme.devices) {
    if (device.measure == Measure::vessel && air != outcome.most_air.end()) device.most_air = *air++;
  }
  return scheme;
}

}  // namespace surge
