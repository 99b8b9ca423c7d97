#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/comparing/references.hpp"
#include "tools/comparing/traces.hpp"
#include "tools/results/damping.hpp"
#include "tools/studies/jobs.hpp"

namespace surge::comparing {
namespace {

constexpr double least_history_samples = 2000, most_history_samples = 50000;

/// Gives the scenario a duration, if it has none, and a history that is finer than its records.
void plan_run(Document& document, const Scenario& scenario, const std::vector<Logger>& loggers,
              const Execution& execution, Notes& notes) {
  double duration = scenario.settings.duration, spacing = infinity;
  const std::optional<RunResult> settled = duration > 0 ? std::nullopt : std::optional(simulate(scenario, execution));
  for (const Logger& logger : loggers) {
    if (logger.scenario != scenario.name) continue;
    spacing = std::min(spacing, spacing_of(logger.channels.front().record));
    if (!settled) continue;
    const double shift = place(logger, histories_at(logger, scenario, *settled)).alignment.shift;
    const double end = logger.until < infinity ? logger.until : duration_to_cover(logger, shift, settled->duration);
    duration = std::ceil(std::max({duration, settled->duration, end}));
  }
  if (settled) {
    set_setting(document, scenario.name, "duration", {duration});
    notes.assume("settings.duration",
                 fmt::format("{:g} s, {}", duration,
                             duration > std::ceil(settled->duration)
                                 ? "to cover the record"
                                 : "by when the run has settled; give one to compare more or less"));
  }
  const double interval = std::clamp(spacing / 4, duration / most_history_samples, duration / least_history_samples);
  set_setting(document, scenario.name, "output_interval",
              {std::min(interval, scenario.settings.output_interval.value_or(infinity))});
}

/// A steady difference is usually a matter of what the logger's numbers mean.
std::string cause_of_offset(const Channel& channel, const GaugeHistory& history, const Fluid& fluid, double excess) {
  const auto is_near = [&](double size) { return std::abs(excess - size) < 0.2 * std::abs(size); };
  const auto ask = [](std::string_view kind) {
    return fmt::format("if it is of {0}, give measured_as = \"{0}\"", kind);
  };
  if (channel.measured == Measured::pressure && is_near(fluid.atmospheric_head())) return ask("absolute pressure");
  if (channel.measured == Measured::pressure && is_near(history.elevation)) return ask("head");
  if (channel.measured == Measured::absolute_pressure && is_near(-fluid.atmospheric_head())) return ask("pressure");
  if (channel.measured == Measured::head && is_near(-history.elevation)) return ask("pressure");
  return "check its unit and the case's steady state. A transducer's height above the pipe goes in measured_offset";
}

SeriesComparison compare_channel(const Logger& logger, const Channel& channel, const GaugeHistory& history,
                                 double shift, RunResult& run) {
  const std::string address = address_of("gauge", channel.gauge);
  Trace record = part_between(channel.record, shift, shift + std::min(logger.until, history.head.time.back()));
  if (record.time.size() < 2) {
    throw InputError(
        {},
        fmt::format("{}: with a shift of {:g} s, {} has no readings within the run; it goes from {:g} to {:g} s",
                    address, shift, logger.file, channel.record.time.front(), channel.record.time.back()),
        "correct measured_shift, or leave it out so that it is found");
  }
  for (double& time : record.time) time -= shift;
  for (double& value : record.value) value += history.datum;
  SeriesComparison comparison{logger.scenario, address + ".head", "m", logger.file};
  comparison.time_shift = shift;
  if (channel.measured != Measured::head) {
    comparison.elevation = history.elevation;
    comparison.unit_weight = run.fluid.unit_weight();
  }
  ComputedSeries& own = comparison.own;
  compare_traces(history.head, record, comparison, own);
  mark_gaps(comparison.reference_trace, std::max(10 * spacing_of(record), (comparison.to - comparison.from) / 200));

  if (std::abs(own.mean_error) > std::max({0.3, 0.05 * comparison.swing(), 0.6 * own.rms})) {
    run.notes.warn(address, {"its record lies {:.3g} {} the run on average; {}", Figure{std::abs(own.mean_error), "m"},
                             own.mean_error < 0 ? "above" : "below",
                             cause_of_offset(channel, history, run.fluid, -own.mean_error)});
  }
  const std::vector<double> all = part_between(history.head, comparison.from, comparison.to).value;
  if (const double missed = all.empty() ? 0 : swing_of(all) - (own.max - own.min);
      missed > 0.05 * (own.max - own.min)) {
    run.notes.warn(address,
                   {"the run swings {:.3g} further between the logger's readings, so the logger may have missed a peak",
                    Figure{missed, "m"}});
  }
  return comparison;
}

}  // namespace

Results compare_with_loggers(const Document& document, const std::vector<Logger>& loggers, const RunOptions& options) {
  const std::vector<std::string> names = scenarios_of(loggers);
  Document planned = with_scenarios(document, names);
  const std::vector<Scenario> scenarios = build_scenarios(planned, scenario_names(planned), Purpose::transient);
  RunOptions noted = options;
  for (const Scenario& scenario : scenarios)
    plan_run(planned, scenario, loggers, part_of(options.execution(), 0, 0), noted.notes);
  Results results = run_case(planned, noted);

  Agreement agreement{"logger", std::string(scheme_of(results.scenarios.front().run))};
  for (const Logger& logger : loggers) {
    RunResult& run = std::ranges::find(results.scenarios, logger.scenario, &ScenarioResult::name)->run;
    const std::vector<GaugeHistory> histories =
        histories_at(logger, *std::ranges::find(scenarios, logger.scenario, &Scenario::name), run);
    const Placement placement = place(logger, histories);
    warn_about_placement(logger, placement, run.notes);
    for (std::size_t i = 0; i < histories.size(); ++i) {
      agreement.comparisons.push_back(
          compare_channel(logger, logger.channels[i], histories[i], placement.alignment.shift, run));
    }
  }
  attach(std::move(agreement), results);
  return results;
}

}  // namespace surge::comparing
