#include "tools/studies/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/errors.hpp"
#include "engine/core/operating_system.hpp"
#include "tools/case/overrides.hpp"
#include "tools/case/scenario.hpp"
#include "tools/checks/checks.hpp"
#include "tools/checks/collapse_checks.hpp"
#include "tools/checks/estimates.hpp"
#include "tools/checks/fatigue_life.hpp"
#include "tools/checks/limit_units.hpp"
#include "tools/checks/long_cavities.hpp"
#include "tools/checks/pipe_design.hpp"
#include "tools/checks/vessel_charges.hpp"
#include "tools/formats/toml/writer.hpp"
#include "tools/results/collapse_peaks.hpp"
#include "tools/studies/checked_run.hpp"
#include "tools/studies/jobs.hpp"
#include "tools/studies/refine.hpp"

namespace surge {
namespace {

/// With the length and step that an open-ended run came to, so that further runs can be compared with it.
Scenario as_run(Scenario scenario, const RunResult& run) {
  if (scenario.settings.duration == run.duration) return scenario;
  scenario.settings.duration = run.duration;
  scenario.settings.time_step = run.time_step;
  return scenario;
}

ScenarioResult run_scenario(const Scenario& scenario, const RunOptions& options, const Execution& execution) {
  const double first_share = options.refine ? 0.2 : 1;  // half the step is four times the work
  ScenarioResult result = checked_run(scenario, part_of(execution, 0, first_share), {.run_on = options.run_on}).result;
  RunResult& run = result.run;
  run.notes.append(options.notes);
  if (run.duration == scenario.settings.duration) warn_of_late_events(scenario, run.notes);
  for (Check& check : result.checks) check.limit_unit = written_unit_of_limit(scenario, check);
  result.pipes = design_pipes(scenario, run);
  result.vessels = vessel_charges(scenario, run);
  result.estimates = estimate_routes(scenario, run);
  warn_of_long_cavities(scenario.network, run);
  Refinement refined;
  if (options.refine) {
    refined = refine(as_run(scenario, run), run, part_of(execution, first_share, 1));
    result.uncertainty = refined.moved;
  }
  check_collapse_peaks(scenario, result, options.refine ? refined.tops : peaks_with_allowance(run));
  return result;
}

/// Halving the step of WHAMO's scheme shows only a part of its error, and so would give a false assurance.
void refuse_to_refine_damped_runs(const std::vector<Scenario>& scenarios) {
  for (const Scenario& scenario : scenarios) {
    if (!scenario.settings.box_scheme) continue;
    throw InputError(locate_address(*scenario.document, "settings.scheme"),
                     "settings.scheme is WHAMO's, whose error --refine cannot measure",
                     "remove the scheme to see what its damping hides, or leave out --refine");
  }
}

}  // namespace

std::string_view program_version() { return SURGELINE_VERSION; }

Execution RunOptions::execution() const {
  return {.threads = threads > 0 ? threads : os::available_cores(), .progress = progress};
}

RunOptions part_of(RunOptions options, double from, double to) {
  options.progress = part_of(options.execution(), from, to).progress;
  return options;
}

Document with_scenarios(Document document, const std::vector<std::string>& names) {
  for (const std::string& name : names) check_scenario_name(document, name);
  for (const std::string& name : scenario_names(document)) {
    if (!names.empty() && std::ranges::count(names, name) == 0) document.table("scenario").erase(name);
  }
  return document;
}

Scenario steady_scenario(const Document& document, const std::string& name, const Notes& notes) {
  check_scenario_name(document, name);
  Scenario scenario = build_scenario(document, name, Purpose::steady);
  scenario.notes.append(notes);
  return scenario;
}

std::vector<std::string> scenarios_to_search(std::vector<std::string> affected,
                                             const std::vector<Scenario>& scenarios) {
  for (const Scenario& scenario : scenarios) {
    if (scenario.settings.fatigue && std::ranges::count(affected, scenario.name) == 0)
      affected.push_back(scenario.name);
  }
  return affected;
}

Results results_for(const Document& document) {
  return {.title = title_in(document),
          .program_version = std::string(program_version()),
          .units = units_in(document),
          .case_text = to_toml(document),
          .project = project_in(document)};
}

Results run_case(const Document& document, const RunOptions& options) {
  const std::vector<Scenario> scenarios = build_scenarios(document, scenario_names(document), Purpose::transient);
  if (options.refine) refuse_to_refine_damped_runs(scenarios);
  Results results = results_for(document);
  results.scenarios.resize(scenarios.size());
  run_jobs(scenarios.size(), options.execution(), [&](std::size_t i, const Execution& own) {
    try {
      results.scenarios[i] = run_scenario(scenarios[i], options, own);
    } catch (const Failure& failure) {
      if (scenarios.size() == 1) throw;
      throw Failure(fmt::format("in scenario {}: {}", scenarios[i].name, failure.what()));
    }
  });
  sum_fatigue_life(results.scenarios);
  note_differing_charges(results.scenarios);
  return results;
}

}  // namespace surge
