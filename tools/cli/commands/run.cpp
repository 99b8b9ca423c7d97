#include "tools/studies/run.hpp"

#include "tools/cli/case_input.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/summary.hpp"
#include "tools/cli/wording.hpp"
#include "tools/json/json.hpp"
#include "tools/report/report.hpp"
#include "tools/results/damping.hpp"
#include "tools/results/files/output_file.hpp"
#include "tools/results/governing.hpp"
#include "tools/results/hdf5/results_file.hpp"

namespace surge::cli {
namespace {

ExitStatus run(const Arguments& arguments, Console& console) {
  CaseInput input = read_input(arguments);
  Files outputs{arguments.text("output").value_or(named_after(arguments.operand, ".h5"))};
  check_output(outputs.front(), FileFormat::hdf5, input.files);
  input.files.push_back(outputs.front());
  if (arguments.has("report")) check_report(outputs.emplace_back(*arguments.text("report")), input.files);

  RunOptions options = run_options(input, arguments, console);
  options.refine = arguments.has("refine");
  const Results results = run_case(input.document, options);
  write_results(results, outputs.front());
  if (arguments.has("report")) write_report(results, outputs.back());

  print_warnings(notes_of(results), console);
  console.result([&] { return summary_of(results, arguments.has("all")) + wrote(outputs); },
                 [&] { return run_json(results, outputs); });
  const bool met = all_passed_and_settled(results.scenarios) && !rests_on_damped_peaks(results);
  return arguments.has("strict") && !met ? ExitStatus::limits_not_met : ExitStatus::done;
}

}  // namespace

Command run_command() {
  return {
      "run",
      "CASE",
      "Simulate each scenario, check it against the limits and write the results.",
      with_case_options({output_option("FILE.h5", "the results file (default: CASE's name with .h5, here)"),
                         {"report", "FILE.html", "make the surge report as well; FILE.pdf makes a PDF"},
                         {"refine", "", "repeat at half the step, and report how far the extremes move"},
                         {"all", "", "print the details of every scenario"},
                         {"strict", "", "exit with status 3 if a limit is not met, or a run is unsettled or damped"}}),
      "surgeline run rising_main.toml --set \"pump.P1.flywheel=12 kg m2\"",
      run};
}

}  // namespace surge::cli
