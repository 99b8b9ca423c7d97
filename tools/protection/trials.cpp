#include "tools/protection/trials.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/comparison.hpp"
#include "tools/case/overrides.hpp"
#include "tools/checks/fatigue_life.hpp"
#include "tools/checks/inputs.hpp"
#include "tools/checks/vessel_charges.hpp"
#include "tools/results/governing.hpp"
#include "tools/studies/jobs.hpp"
#include "tools/studies/study_point.hpp"

namespace surge {
namespace {

/// The air, m3, that a vessel starts with when its steady charge is scaled. It is for one whose keys give no amount:
/// its air is set by a dipping tube, by `air_pressure`, or by what filled it at atmospheric pressure. `unknown` if its
/// tube stands open, since it then holds no charge.
double scaled_steady_air(const Scenario& scenario, const Item& vessel, double factor) {
  // Only a run records a vessel's air and level, so one is begun and stopped at once.
  const RunResult begun = simulate(scenario, {.histories = false, .stop = [](const RunResult&) { return true; }});
  if (begun.series_of("air_vessel", vessel.id, "level").initial < given(vessel.fields, "vent_level")) return unknown;
  const std::vector<VesselCharge> charges = vessel_charges(scenario, begun);
  const VesselCharge& charge = *std::ranges::find(charges, vessel.id, &VesselCharge::id);
  // Trapped air cannot fill more than the space that it was trapped in.
  const double room = vessel.fields.has("air_pressure") ? charge.volume : charge.free_air_volume;
  return std::min(factor * charge.air_volume, (1 - 1e-6) * room);
}

/// Of every vessel, the case's own too.
Scenario with_air_scaled(const Scenario& scenario, double factor) {
  Document changed = *scenario.document;
  const double atmosphere = scenario.network.fluid.atmospheric_pressure;
  for (const Item* item : working_items(scenario)) {
    if (item->model->kind != "air_vessel") continue;
    const auto set = [&](std::string_view key, Dimension dimension, double value) {
      set_address(changed, fmt::format("{}.{}", address_of("air_vessel", item->id), key),
                  {fmt::format("{} {}", value, own_unit(dimension))});
    };
    const Fields& fields = item->fields;
    if (fields.has("free_air_volume")) {
      set("free_air_volume", Dimension::volume, factor * fields.number("free_air_volume"));
    } else if (fields.has("precharge")) {
      set("precharge", Dimension::pressure,
          std::max(0.0, factor * (fields.number("precharge") + atmosphere) - atmosphere));
    } else {
      const double air = fields.number_or("air_volume", given(fields, "air_fraction") * fields.number("volume"));
      const double scaled = air > 0 ? std::min(factor * air, (1 - 1e-6) * fields.number("volume"))
                                    : scaled_steady_air(scenario, *item, factor);
      if (scaled > 0) set("air_volume", Dimension::volume, scaled);
    }
  }
  Scenario scaled = build_scenario(changed, "base", Purpose::transient);
  scaled.name = scenario.name;
  return scaled;
}

Scenario varied(Scenario scenario, const Variation& variation) {
  if (variation.air != 1) scenario = with_air_scaled(scenario, variation.air);
  for (Pipe& pipe : scenario.network.pipes) pipe.wave_speed *= variation.wave_speed;
  return scenario;
}

/// Adds a run to those so far. Scenarios that each pass alone may use up the fatigue life together, and the scheme then
/// fails in the one that was added last.
void add_fatigue(const ScenarioResult& next, std::vector<ScenarioResult>& so_far, Outcome& whole) {
  so_far.push_back(next);
  sum_fatigue_life(so_far);
  if (all_passed(so_far)) return;
  combine(whole, outcome_of(governing_scenario(so_far), {}));
  whole.scenario = next.name;
}

}  // namespace

Trials::Trials(const Document& document, const Catalogue& catalogue, Execution execution)
    : document_(document),
      catalogue_(catalogue),
      execution_(std::move(execution)),
      scenarios_(design_scenarios(document)) {
  execution_.histories = false;
}

std::vector<Trials::Run> Trials::runs_of(const Scheme& scheme, std::size_t scenarios) const {
  if (!std::ranges::all_of(scheme.devices, [&](const Device& device) { return catalogue_.has(device); })) return {};
  std::string key = fmt::format("{} {} {}", rough_, scheme.variation.air, scheme.variation.wave_speed);
  for (const Proposal& proposal : catalogue_.proposals(scheme)) {
    key += '\n' + proposal.id;
    for (const auto& word : proposal.words) key += ' ' + word.second;
    for (const Proposal::Quantity& quantity : proposal.quantities) key += ' ' + quantity.text();
  }
  std::vector<Run> runs;
  for (const std::string& name : std::span(scenarios_).first(scenarios))
    runs.push_back({&scheme, name, key + '\n' + name});
  return runs;
}

std::vector<Trials::Run> Trials::runs_left(const Scheme& scheme, std::size_t scenarios) const {
  std::vector<Run> left;
  for (Run& run : runs_of(scheme, scenarios)) {
    const auto made = outcomes_.find(run.key);
    if (made != outcomes_.end() && !made->second.passed) break;
    if (made == outcomes_.end()) left.push_back(std::move(run));
  }
  return left;
}

void Trials::make(std::span<const Run> runs) {
  // The count of runs to come is not known, so each takes a share of what is left.
  const double from = share_done_, count = static_cast<double>(runs.size());
  share_done_ += (share_at_end_ - from) * count / (count + 80);
  std::vector<Outcome> outcomes(runs.size());
  run_jobs(runs.size(), part_of(execution_, from, share_done_), [&](std::size_t i, const Execution& own) {
    const std::string error = error_from([&] {
      const std::vector<Proposal> proposals = catalogue_.proposals(*runs[i].scheme);
      const Scenario scenario =
          varied(build_scenario(with_proposals(document_, proposals), runs[i].scenario, Purpose::transient),
                 runs[i].scheme->variation);
      const ScenarioResult result = checked_run(scenario, own, {.coarse = rough_, .stop_below = 0}).result;
      outcomes[i] = outcome_of(result, proposals);
      if (outcomes[i].passed && scenario.limits.has("design_life"))
        outcomes[i].for_fatigue = std::make_shared<ScenarioResult>(result);
    });
    if (!error.empty())
      outcomes[i] = {.passed = false, .scenario = runs[i].scenario, .margin = -infinity, .error = error};
  });
  for (std::size_t i = 0; i < runs.size(); ++i) outcomes_.emplace(runs[i].key, std::move(outcomes[i]));
}

void Trials::run_ahead(std::span<const Scheme> schemes) {
  std::vector<std::vector<Run>> left;
  for (const Scheme& scheme : schemes) {
    if (left.size() == threads()) break;
    std::vector<Run> runs = runs_left(scheme, scenarios_in_use());
    if (runs.empty() && left.empty()) return;  // the first is done, and its outcome may make the others needless
    if (!runs.empty()) left.push_back(std::move(runs));
  }
  std::vector<Run> runs;
  for (std::size_t turn = 0; turn < scenarios_in_use(); ++turn) {
    for (std::vector<Run>& own : left) {
      if (turn < own.size() && runs.size() < threads()) runs.push_back(std::move(own[turn]));
    }
  }
  if (!runs.empty()) make(runs);
}

Outcome Trials::outcome(const Scheme& scheme, std::size_t scenarios) {
  const std::vector<Run> runs = runs_of(scheme, scenarios);
  if (runs.empty()) return {.passed = false, .margin = -infinity, .error = "a device is not made in that size"};
  Outcome whole;
  std::vector<ScenarioResult> runs_with_fatigue;
  for (const Run& run : runs) {
    if (!outcomes_.contains(run.key)) {
      const std::vector<Run> left = runs_left(scheme, scenarios);
      make(std::span(left).first(std::min(left.size(), threads())));
    }
    const Outcome& own = outcomes_.at(run.key);
    combine(whole, own);
    if (own.for_fatigue) add_fatigue(*own.for_fatigue, runs_with_fatigue, whole);
    if (!whole.passed) break;
  }
  return whole;
}

Outcome Trials::of(const Scheme& scheme) { return outcome(scheme, scenarios_in_use()); }

bool Trials::finds_new_scenario(const Scheme& scheme) {
  const Outcome found = outcome(scheme, scenarios_.size());
  const auto others = scenarios_.begin() + static_cast<std::ptrdiff_t>(governing_);
  const auto failed = std::find(others, scenarios_.end(), found.scenario);
  if (found.passed || failed == scenarios_.end()) return false;
  std::rotate(others, failed, failed + 1);
  ++governing_;
  return true;
}

std::vector<Outcome> Trials::rank_scenarios(const Scheme& scheme) {
  const std::vector<Run> runs = runs_of(scheme, scenarios_.size());
  make(runs);
  std::vector<Outcome> ranked;
  for (const Run& run : runs) ranked.push_back(outcomes_.at(run.key));
  // Many scenarios may reach vapour pressure alike, so the extent of the failure ranks them.
  const auto badness = [](const Outcome& one) {
    double sum = 0;
    for (const Stretch& stretch : one.stretches) {
      for (const Breach& point : stretch.points) sum += point.excess;
    }
    return std::tuple(!one.passed, sum, -one.margin);
  };
  std::ranges::stable_sort(ranked, std::greater(), badness);
  std::ranges::transform(ranked, scenarios_.begin(), &Outcome::scenario);
  return ranked;
}

std::optional<std::size_t> Trials::first(std::span<const Scheme> schemes, bool passes) {
  for (std::size_t i = 0; i < schemes.size(); ++i) {
    run_ahead(schemes.subspan(i));
    if (of(schemes[i]).passed == passes) return i;
  }
  return std::nullopt;
}

void Trials::show_progress(double from, double to) {
  share_done_ = std::max(share_done_, from);
  share_at_end_ = to;
}

}  // namespace surge
