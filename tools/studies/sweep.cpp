#include "tools/studies/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "tools/studies/jobs.hpp"

namespace surge {
namespace {

void warn_of_steady_failures(Sweep& sweep) {
  std::map<std::string_view, int> counts;
  for (const SweepPoint& point : sweep.points) {
    if (!point.steady_failure.empty()) ++counts[point.steady_failure];
  }
  for (const auto& [rule, count] : counts) {
    sweep.notes.warn("", fmt::format("the {} check fails already in the steady state, in {} of the {} variants", rule,
                                     count, sweep.points.size()));
  }
}

void warn_of_unsettled_points(Sweep& sweep) {
  const auto count = std::ranges::count(sweep.points, true, &SweepPoint::still_growing);
  if (count == 0) return;
  sweep.notes.warn(
      "settings.duration",
      fmt::format("at {} of {} points the run had not settled. Lengthen it, or leave it out to run until settled",
                  count, sweep.points.size()));
}

}  // namespace

void run_points(const SweepPlan& plan, SweepCheckpoint& checkpoint, const Execution& execution) {
  run_jobs(plan.size() - checkpoint.resumed(), execution, [&](std::size_t, const Execution& own) {
    if (const std::optional<std::size_t> index = checkpoint.take()) checkpoint.record(*index, plan.run(*index, own));
  });
}

Results run_sweep(const SweepPlan& plan, SweepCheckpoint& checkpoint, const RunOptions& options,
                  const SweepRunner& runner) {
  runner(plan, checkpoint, options.execution());
  Results results = results_for(plan.document());
  results.sweep = {.study = "sweep", .node_ids = plan.node_ids(), .points = checkpoint.release()};
  const std::vector<SweepPoint>& points = results.sweep->points;
  const auto first_run = std::ranges::find(points, "", &SweepPoint::error);
  results.sweep->notes = first_run != points.end() ? plan.notes_at(first_run - points.begin()) : plan.notes();
  results.sweep->notes.append(options.notes);
  results.sweep->damped = plan.damped();
  warn_of_steady_failures(*results.sweep);
  warn_of_unsettled_points(*results.sweep);
  for (const Variable& variable : plan.variables()) {
    results.sweep->addresses.push_back(variable.address);
    results.sweep->units.push_back(variable.stored_unit());
  }
  return results;
}

}  // namespace surge
