#include "tools/studies/checked_run.hpp"

#include "tools/checks/checks.hpp"
#include "tools/results/governing.hpp"

namespace surge {
namespace {

constexpr double coarsening = 5;

bool margin_below(const ScenarioResult& result, double bound) {
  const Check* check = governing_check(result.checks);
  return check != nullptr && relative_margin(*check) < bound;
}

}  // namespace

CheckedRun checked_run(const Scenario& scenario, Execution execution, const RunPlan& plan) {
  Scenario planned = scenario;
  planned.settings.run_on |= plan.run_on;
  if (plan.coarse) planned.settings.coarsening = coarsening;

  const double given = scenario.settings.duration;
  bool stopped = false, failed_in_duration = false;
  if (plan.run_on || plan.stop_below > -infinity) {
    execution.stop = [&](RunResult so_far) {
      const bool duration_ends = given > 0 && so_far.duration - given > -1e-6 * so_far.time_step &&
                                 so_far.duration - given < (1 - 1e-6) * so_far.time_step;
      const ScenarioResult judged = check_design(scenario, std::move(so_far));
      failed_in_duration = duration_ends && !judged.passed;
      stopped = !failed_in_duration && margin_below(judged, plan.stop_below);
      return failed_in_duration || stopped;
    };
  }
  ScenarioResult result = check_design(scenario, simulate(planned, execution));
  if (!stopped || margin_below(result, plan.stop_below)) return {std::move(result), stopped};
  // The final result does not confirm the margin that stopped the run, so the run is repeated to its end.
  execution.stop = nullptr;
  return checked_run(scenario, execution, {plan.coarse, plan.run_on});
}

}  // namespace surge
