#include "tools/studies/refine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "engine/core/errors.hpp"
#include "tools/results/collapse_peaks.hpp"
#include "tools/results/envelope_rows.hpp"
#include "tools/results/governing.hpp"
#include "tools/studies/jobs.hpp"

namespace surge {
namespace {

/// A further run of a scenario whose column parted.
struct Rerun {
  double step;  ///< as a share of the first run's
  bool other_cavity_model;
  double bore_change;  ///< as a share of each pipe's bore: tiny, to show whether the collapses are chaotic
};

/// With the run at half the step, these are about 20 times the work of the first run.
constexpr std::array<Rerun, 13> reruns{{{1, true, 0},
                                        {0.7, false, 0},
                                        {0.7, true, 0},
                                        {0.85, false, 0},
                                        {0.85, true, 0},
                                        {1, true, 1e-6},
                                        {1, false, 1e-12},
                                        {1, false, 1e-9},
                                        {1, false, -1e-9},
                                        {1, false, 1e-6},
                                        {1, false, -1e-6},
                                        {1, false, 1e-5},
                                        {1, false, -1e-5}}};

/// A few runs miss the rarer peaks, so the range is wider than their spread by this share of it at each end.
constexpr double range_widening = 0.25;
/// Where the peaks are chaotic, a rare spike stands far above the rest. The top is then raised by this share of the
/// swing.
constexpr double rare_spike = 0.1;

/// What another run's envelope has at each row of this one. The two grids differ, so it is read by chainage.
std::vector<double> at_rows_of(const RunResult& run, const RunResult& other, double EnvelopeRow::*column) {
  std::vector<double> values;
  for (const EnvelopeRow& row : run.envelope)
    values.push_back(between_rows(rows_of_pipe(other, row.link), row.chainage).value(column));
  return values;
}

void set_errors(Extremes& row, double head_max, double head_min) {
  row.head_max_error = std::abs(head_max - row.head_max);
  row.head_min_error = std::abs(head_min - row.head_min);
}

void set_errors(RunResult& run, const RunResult& finer) {
  for (std::size_t i = 0; i < run.nodes.size(); ++i) {
    set_errors(run.nodes[i], finer.nodes[i].head_max, finer.nodes[i].head_min);
  }
  const std::vector<double> highest = at_rows_of(run, finer, &EnvelopeRow::head_max),
                            lowest = at_rows_of(run, finer, &EnvelopeRow::head_min);
  for (std::size_t i = 0; i < run.envelope.size(); ++i) set_errors(run.envelope[i], highest[i], lowest[i]);
}

double head_between(double pressure, double other, const Fluid& fluid) {
  return std::abs(other - pressure) / fluid.unit_weight();
}

/// The highest pressures of a further run, Pa gauge.
struct RerunPeaks {
  double highest = unknown;
  std::vector<double> at_rows;  ///< of the first run
  std::string failure;          ///< why there are none
};

RerunPeaks peaks_of(const RunResult& other, const RunResult& run) {
  return {highest_pressure_row(other)->pressure_max, at_rows_of(run, other, &EnvelopeRow::pressure_max)};
}

RerunPeaks run_again(Scenario scenario, const Rerun& rerun, const RunResult& run, const Execution& execution) {
  if (rerun.step != 1) scenario.settings.time_step = rerun.step * run.time_step;
  Cavitation& model = scenario.settings.cavitation;
  if (rerun.other_cavity_model) model = model == Cavitation::gas ? Cavitation::vapour : Cavitation::gas;
  for (Pipe& pipe : scenario.network.pipes) pipe.diameter *= 1 + rerun.bore_change;
  try {
    return peaks_of(simulate(scenario, execution), run);
  } catch (const Failure& failure) {
    return {.failure = failure.what()};
  }
}

/// Whether a tiny change of input alone moved some row's highest pressure by more than `least`, Pa.
bool chaotic(const RunResult& run, const std::vector<RerunPeaks>& others, double least) {
  for (std::size_t k = 0; k < reruns.size(); ++k) {
    if (reruns[k].step != 1 || reruns[k].other_cavity_model) continue;
    for (std::size_t i = 0; i < others[k].at_rows.size(); ++i) {
      if (std::abs(others[k].at_rows[i] - run.envelope[i].pressure_max) > least) return true;
    }
  }
  return false;
}

/// Sets the range of the highest pressure and each row's top from the further runs. It holds the first run's values.
void take_range(Refinement& refined, const RunResult& run, const std::vector<RerunPeaks>& others) {
  const EnvelopeRow* highest = highest_pressure_row(run);
  double low = highest->pressure_max, high = low;
  std::vector<double>& tops = refined.tops;
  for (const EnvelopeRow& row : run.envelope) tops.push_back(row.pressure_max);
  for (const RerunPeaks& other : others) {
    low = std::fmin(low, other.highest);
    high = std::fmax(high, other.highest);
    for (std::size_t i = 0; i < other.at_rows.size(); ++i) tops[i] = std::max(tops[i], other.at_rows[i]);
  }
  const double swing = highest->pressure_max - highest->pressure_min, least = negligible_share_of_swing * swing;
  const double below = range_widening * (high - low);
  const double above = below + (high - low > least && chaotic(run, others, least) ? rare_spike * swing : 0);
  const CollapseTimes collapses(run);
  const bool uncertain = collapses.peak_follows(*highest);
  refined.moved.collapse_low = uncertain ? low - below : low;
  refined.moved.collapse_high = high + above;
  for (std::size_t i = 0; i < tops.size(); ++i) tops[i] += collapses.peak_follows(run.envelope[i]) ? above : 0;
  // Another run's peak may lie between these rows, so the highest of them takes the top of the range.
  *std::ranges::max_element(tops) = high + above;
  if (uncertain) tops[highest - run.envelope.data()] = high + above;
}

void measure_collapse_range(Refinement& refined, const Scenario& scenario, RunResult& run, RerunPeaks at_half_step,
                            const Execution& execution) {
  std::vector<RerunPeaks> others(reruns.size());
  run_jobs(reruns.size(), execution,
           [&](std::size_t i, const Execution& own) { others[i] = run_again(scenario, reruns[i], run, own); });
  refined.moved.cavity_model_max =
      head_between(highest_pressure_row(run)->pressure_max, others.front().highest, run.fluid);
  const auto failed = [](const RerunPeaks& other) { return !other.failure.empty(); };
  if (const auto first = std::ranges::find_if(others, failed); first != others.end()) {
    run.notes.warn("", fmt::format("{} of the {} runs that measure the range of the highest pressure failed, so it may "
                                   "be too narrow. The first: {}",
                                   std::ranges::count_if(others, failed), others.size(), first->failure));
  }
  others.push_back(std::move(at_half_step));
  take_range(refined, run, others);
}

}  // namespace

Refinement refine(const Scenario& scenario, RunResult& run, Execution execution) {
  execution.histories = false;
  const bool parted = !run.envelope.empty() && column_parted(run);
  const double finer_share = parted ? 0.2 : 1;
  Scenario halved = scenario;
  halved.settings.time_step = run.time_step / 2;
  halved.settings.reach_steps = 1;  // so that the difference has the error of long reaches too
  const RunResult finer = simulate(halved, part_of(execution, 0, finer_share));
  set_errors(run, finer);
  if (run.envelope.empty()) return {};
  Refinement refined{{.step_max = head_between(highest_pressure_row(run)->pressure_max,
                                               highest_pressure_row(finer)->pressure_max, run.fluid),
                      .step_min = head_between(lowest_pressure_row(run)->pressure_min,
                                               lowest_pressure_row(finer)->pressure_min, run.fluid)}};
  if (parted) measure_collapse_range(refined, scenario, run, peaks_of(finer, run), part_of(execution, finer_share, 1));
  return refined;
}

}  // namespace surge
