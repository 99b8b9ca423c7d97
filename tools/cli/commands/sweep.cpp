#include "tools/studies/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <limits>

#include "engine/core/errors.hpp"
#include "engine/core/operating_system.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/study_text.hpp"
#include "tools/cli/text_table.hpp"
#include "tools/cli/wording.hpp"
#include "tools/json/json.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/files/output_file.hpp"
#include "tools/results/hdf5/results_file.hpp"

namespace surge::cli {
namespace {

constexpr std::size_t points_listed = 50;

SweepRequest request_in(const Arguments& arguments) {
  return sweep_request(arguments.all("vary"), arguments.integer("samples", 1, max_sweep_points),
                       arguments.integer("seed", 0, std::numeric_limits<std::int64_t>::max()));
}

std::vector<std::string> values_at(const SweepPlan& plan, std::size_t index) {
  const std::vector<double> numbers = plan.numbers_at(index);
  std::vector<std::string> texts;
  for (const Variable& variable : plan.variables())
    texts.push_back(variable.text_of(rounded(numbers[texts.size()], 6)));
  return texts;
}

std::string points_of(const SweepPlan& plan, const Results& results) {
  if (plan.size() > points_listed) return "";
  TextTable table(std::string(plan.variables().size(), 'r') + "rrlll");
  table.add(results.sweep->addresses, point_headings());
  for (std::size_t i = 0; i < plan.size(); ++i)
    table.add(values_at(plan, i), cells_of(results.sweep->points[i], results.units));
  return "Points\n" + table.text() + '\n';
}

std::string spread_of(const SweepStatistics& statistics, const std::string& remark, const Wording& say) {
  TextTable table('l' + std::string(percentiles.size(), 'r'));
  std::vector<std::string> headings, highest, lowest;
  for (std::size_t i = 0; i < percentiles.size(); ++i) {
    headings.push_back(fmt::format("{} %", percentiles[i]));
    const double peak = statistics.pressure_max[i];
    highest.push_back(remark.empty() ? say.pressure(peak) : say.about(peak, Dimension::pressure));
    lowest.push_back(say.pressure(statistics.pressure_min[i]));
  }
  table.add({""}, headings);
  table.add({"highest pressure"}, highest);
  table.add({"lowest pressure"}, lowest);
  return "Percentiles\n" + table.text() + (remark.empty() ? "" : "  " + remark + '\n') + '\n';
}

std::string text_of(const SweepPlan& plan, const Results& results, const SweepStatistics& statistics) {
  const auto unsettled = std::ranges::count_if(
      results.sweep->points, [](const SweepPoint& point) { return point.passed && point.still_growing; });
  return heading(results.title) + assumptions_in(notes_of(results)) + points_of(plan, results) +
         spread_of(statistics, collapse_remark(*results.sweep), {results.units}) +
         fmt::format("{} of {} points pass ({:.4g} %){}{}.\n", statistics.passed, plan.size(),
                     100 * statistics.share_passed,
                     unsettled > 0 ? fmt::format(", but {} of those had not settled", unsettled) : "",
                     statistics.errors > 0 ? fmt::format("; {} could not run", statistics.errors) : "");
}

void warn_of_points(const SweepPlan& plan, const Sweep& sweep, std::size_t errors, Console& console) {
  if (const std::string doubt = doubtful_passes(sweep); !doubt.empty()) console.remark("warning: " + doubt);
  const auto first = std::ranges::find_if(sweep.points, [](const SweepPoint& point) { return !point.error.empty(); });
  if (first == sweep.points.end()) return;
  console.remark(fmt::format("warning: {} of {} points could not run. The first, at {}: {}", errors, plan.size(),
                             joined(values_at(plan, first - sweep.points.begin())), first->error));
}

/// Prints the warnings that are known before any point has run. Returns all the notes known by then.
std::vector<Note> warn_at_start(const CaseInput& input, const SweepPlan& plan, Console& console) {
  Notes notes = input.notes;
  notes.append(plan.notes());
  std::vector<Note> worded = Wording{units_in(input.document)}.notes(notes);
  print_warnings(worded, console);
  return worded;
}

void on_sweep_interrupt(int signal) {
  os::end_by_signal(signal, "\ninterrupted; the points that are done are kept, and the same command resumes\n");
}

void store_sweep(const Results& results, const std::filesystem::path& output) {
  try {
    write_results(results, output);
  } catch (const Failure& failure) {
    throw Failure(fmt::format("{}. The points are kept: the same command writes them without running them again",
                              failure.what()));
  }
}

ExitStatus sweep(const Arguments& arguments, Console& console, const SweepRunner& runner) {
  const CaseInput input = read_input(arguments);
  const Files outputs{arguments.text("output").value_or(named_after(arguments.operand, "_sweep.h5"))};
  check_output(outputs.front(), FileFormat::hdf5, input.files);
  const SweepPlan plan(input.document, request_in(arguments));
  const std::vector<Note> told = warn_at_start(input, plan, console);

  SweepCheckpoint checkpoint(plan, outputs.front());
  if (checkpoint.resumed() > 0) {
    console.remark(fmt::format("note: resuming, with {} of {} points done", checkpoint.resumed(), plan.size()));
  }
  std::signal(SIGINT, on_sweep_interrupt);
  const Results results = run_sweep(plan, checkpoint, run_options(input, arguments, console), runner);
  store_sweep(results, outputs.front());
  checkpoint.remove_file();

  const SweepStatistics statistics = statistics_of(*results.sweep);
  std::vector<Note> notes = notes_of(results);
  std::erase_if(notes, [&](const Note& note) { return std::ranges::count(told, note) > 0; });
  print_warnings(notes, console);
  warn_of_points(plan, *results.sweep, statistics.errors, console);
  console.result([&] { return text_of(plan, results, statistics) + damping_line(results) + wrote(outputs); },
                 [&] { return sweep_json(*results.sweep, statistics, checkpoint.resumed(), outputs); });
  return statistics.errors < plan.size() ? ExitStatus::done : ExitStatus::failed;
}

}  // namespace

Command sweep_command(SweepRunner runner) {
  return {"sweep",
          "CASE",
          "Run every combination of some values, or a sample of them. Give the same command to resume.",
          with_case_options({{"vary", "ADDRESS=LOW:HIGH:COUNT", "evenly spaced values; ADDRESS=A,B,C lists them",
                              Option::Use::at_least_once},
                             {"samples", "N", "a Latin hypercube of N points, which needs no COUNT"},
                             {"seed", "S", "of the hypercube (default: 1)"},
                             output_option("FILE.h5", "the results file (default: CASE's name with _sweep.h5, here)")}),
          "surgeline sweep rising_main.toml --vary pump.P1.flywheel=0:20:5 --vary air_vessel.vessel.volume=2,4,8",
          [runner = std::move(runner)](const Arguments& arguments, Console& console) {
            return sweep(arguments, console, runner);
          }};
}

}  // namespace surge::cli
