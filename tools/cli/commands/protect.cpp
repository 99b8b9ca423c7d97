#include "tools/protection/protect.hpp"

#include "tools/cli/case_input.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/protection_text.hpp"
#include "tools/cli/wording.hpp"
#include "tools/formats/toml/writer.hpp"
#include "tools/json/json.hpp"
#include "tools/report/report.hpp"
#include "tools/results/files/output_file.hpp"

namespace surge::cli {
namespace {

ExitStatus find_protection(const Arguments& arguments, Console& console) {
  const std::vector<Measure> measures = parse_measures(arguments.text("with").value_or(""));
  CaseInput input = read_input(arguments);
  const std::optional<std::string> output = arguments.text("output"), report = arguments.text("report");
  if (output) {
    check_output(*output, FileFormat::toml, input.files);
    input.files.emplace_back(*output);
  }
  if (report) check_report(*report, input.files);
  const Protection protection = protect(input.document, measures, run_options(input, arguments, console));
  const ProtectionOption& best = protection.options.front();
  Files written;
  if (output && protection.passed()) write_file(written.emplace_back(*output), to_toml(best.document));
  if (report) write_page(report_page(protection), written.emplace_back(*report));

  print_warnings(notes_of(best.results), console);
  const std::string left_out =
      arguments.has("scenario") ? "Only the scenarios that --scenario chose were run, and -o writes no others.\n" : "";
  console.result([&] { return text_of(protection) + left_out + wrote(written); },
                 [&] { return protect_json(protection, written); });
  return protection.passed() ? ExitStatus::done : ExitStatus::limits_not_met;
}

}  // namespace

Command protect_command() {
  return {
      "protect",
      "CASE",
      "Design a few schemes of protection that meet the limits in every scenario.",
      with_case_options(
          {{"with", "LIST", "only some of air_valves, vessel, flywheel, one_way_tank and relief_valve, with commas"},
           output_option("FILE.toml", "write the whole case with the first scheme, if it passes"),
           {"report", "FILE.html", "make the surge report of the schemes, and of the first in full"}}),
      "surgeline protect rising_main.toml --scenario unprotected -o protected.toml",
      find_protection};
}

}  // namespace surge::cli
