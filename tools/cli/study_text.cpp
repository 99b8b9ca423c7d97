#include "tools/cli/study_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/words.hpp"
#include "tools/cli/text_table.hpp"
#include "tools/cli/wording.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/files/output_file.hpp"
#include "tools/results/governing.hpp"
#include "tools/results/hdf5/results_file.hpp"
#include "tools/results/trial_wording.hpp"

namespace surge::cli {
namespace {

std::string trials_of(const StudyResult& study) {
  const Variable& variable = study.variable;
  TextTable table("rrrllll");
  table.add({variable.address}, point_headings());
  for (const SweepPoint& point : study.results.sweep->points) {
    const double number = rounded(variable.from_si(point.values.front()), 10);
    std::vector<std::string> cells = cells_of(point, study.results.units);
    cells.push_back(shortcut_of(point));
    table.add({variable.text_of(number)}, cells);
  }
  std::string text = "Trials\n" + table.text();
  for (const std::string& remark : {shortcut_remark(*study.results.sweep), collapse_remark(*study.results.sweep)}) {
    if (!remark.empty()) text += "  " + remark + '\n';
  }
  return text;
}

bool is_unaffected(const StudyResult& study, const ScenarioResult& scenario) {
  return std::ranges::count(study.unaffected, scenario.name) > 0;
}

std::string governing_line(const StudyResult& study) {
  const SweepPoint& trial = study.governing_trial();
  const auto scenario = std::ranges::find(study.results.scenarios, trial.governing_scenario, &ScenarioResult::name);
  const auto check = std::ranges::find(scenario->checks, trial.governing_rule, &Check::rule);
  return fmt::format("Governing scenario: {}, where {}.\n", scenario->name,
                     Wording{study.results.units}.finding(*check));
}

std::string unaffected_lines(const StudyResult& study) {
  std::string lines;
  std::vector<std::string> others;
  for (const ScenarioResult& scenario : design_results(study.results.scenarios)) {
    if (!is_unaffected(study, scenario)) {
      others.push_back("--scenario " + as_key(scenario.name));
    } else if (!scenario.passed) {
      lines +=
          fmt::format("Scenario {} FAILS at every value, since {} plays no part in it: {}.\n", scenario.name,
                      study.variable.address, Wording{study.results.units}.finding(*governing_check(scenario.checks)));
    }
  }
  return lines.empty() ? "" : lines + fmt::format("To leave that aside, add {}\n", joined(others, " "));
}

/// Says why a search found nothing, if every trial that ran had failed before its surge began.
std::string steady_failure_line(const StudyResult& study) {
  const std::string& rule = study.governing_trial().steady_failure;
  const auto fails_so = [&](const SweepPoint& point) { return !point.error.empty() || point.steady_failure == rule; };
  if (rule.empty() || !std::ranges::all_of(study.results.sweep->points, fails_so)) return "";
  return fmt::format("At every value tried, the {} check fails already in the steady state.\n", rule);
}

std::string caveats_of(const StudyResult& study) {
  const Variable& variable = study.variable;
  std::string lines = damping_line(study.results);
  if (study.best == variable.span.low) lines += "That is the low end of the range, so less may do.\n";
  std::vector<std::string> failures;
  for (const double number : study.larger_failures) failures.push_back(variable.text_of(number));
  if (!failures.empty()) lines += fmt::format("Take care: larger values FAIL too: {}.\n", joined(failures));
  lines += unchecked_peak_line(study.results) + unchecked_vacuum_line(study.results);
  const auto parted = [&](const ScenarioResult& scenario) {
    return !is_unaffected(study, scenario) && column_parted(scenario.run);
  };
  if (std::ranges::any_of(design_results(study.results.scenarios), parted)) {
    lines += "Take care: the column parts, and peaks after a cavity's collapse are uncertain.\n";
  }
  return lines;
}

}  // namespace

std::vector<std::string> point_headings() { return {"highest", "lowest", "", "governing rule", "scenario"}; }

std::vector<std::string> cells_of(const SweepPoint& point, const DisplayUnits& units) {
  const Wording say{units};
  if (!point.error.empty()) return {"-", "-", "error", "", point.governing_scenario + ": " + point.error};
  return {highest_text(point, say), say.pressure(point.pressure_min),
          !point.passed         ? "FAIL"
          : point.still_growing ? "incomplete"
          : point.may_fail      ? "pass, may fail"
                                : "pass",
          governing_rule_of(point), point.governing_scenario};
}

std::vector<std::filesystem::path> study_outputs(const Arguments& arguments, const CaseInput& input) {
  if (!arguments.has("output")) return {};
  check_output(*arguments.text("output"), FileFormat::hdf5, input.files);
  return {*arguments.text("output")};
}

ExitStatus store(const StudyResult& study, const std::vector<std::filesystem::path>& outputs, Console& console) {
  if (!outputs.empty()) write_results(study.results, outputs.front());
  print_warnings(notes_of(study.results), console);
  return study.passed() ? ExitStatus::done : ExitStatus::limits_not_met;
}

std::string text_of(const StudyResult& study, std::string_view least) {
  const Variable& variable = study.variable;
  const std::string text = heading(study.results.title) + assumptions_in(notes_of(study.results)) + trials_of(study) +
                           '\n',
                    best = variable.text_of(study.best);
  if (!study.found) {
    return text +
           fmt::format("No {} from {} to {} meets the limits. The nearest miss is {}.\n", variable.address,
                       variable.text_of(variable.span.low), variable.text_of(variable.span.high), best) +
           steady_failure_line(study) + governing_line(study) + unaffected_lines(study);
  }
  if (study.still_growing) {
    return text + unaffected_lines(study) +
           fmt::format("The study is incomplete: {} is the least that passes so far, but its run did not settle.\n",
                       best);
  }
  return text + unaffected_lines(study) +
         fmt::format("{} that meets the limits{}: {}\n", least, study.passed() ? "" : " in the other scenarios", best) +
         governing_line(study) + caveats_of(study);
}

}  // namespace surge::cli
