#include "tools/workbench/views/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/report/rules.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/damping.hpp"
#include "tools/results/governing.hpp"
#include "tools/workbench/views/forms.hpp"

namespace surge::workbench {
namespace {

constexpr std::size_t most_events = 200;

std::string_view status_word(CheckStatus status) {
  return status == CheckStatus::pass ? "pass" : status == CheckStatus::fail ? "fail" : "none";
}

std::string_view verdict_status(const Results& results) {
  if (!all_passed(results.scenarios)) return "fail";
  if (any_ended_early(results.scenarios)) return "incomplete";
  return report::is_shown_safe(results) ? "pass" : "none";
}

std::string headline_for(const Results& results, std::string_view status) {
  if (status == "pass") return "Passes every check that was made";
  if (status == "incomplete") return "Incomplete: the run has not settled";
  const std::size_t judged = design_results(results.scenarios).size(), failing = count_failing(results.scenarios);
  if (failing == 0)
    return rests_on_damped_peaks(results) ? "No verdict: the peaks are damped"
                                          : "No verdict: the case has no limit to check";
  return judged > 1 ? fmt::format("Fails in {} of {} scenarios", failing, judged) : "Fails: the limits are not met";
}

Json check_view(const Check& check, const Wording& say) {
  Json row{{"title", report::capitalised(report::title_of(check))},
           {"status", status_word(check.status)},
           {"reason", check.reason}};
  if (check.status == CheckStatus::not_made) return row;
  row.update({{"value", say.outcome(check.value, check)},
              {"limit", say.figure(check.limit, check)},
              {"margin", say.outcome(check.margin, check)},
              {"place", say.place(check)}});
  return row;
}

}  // namespace

std::string governing_words(const Results& results) {
  const ScenarioResult& scenario = governing_scenario(results.scenarios);
  const Check* check = governing_check(scenario.checks);
  if (check == nullptr) return "";
  const Wording say{results.units};
  return fmt::format("{} check{}: {}, {} where the limit is {}, in {}.{}", scenario.passed ? "Closest" : "Worst",
                     results.scenarios.size() > 1 ? " (" + scenario.name + ")" : "", report::title_of(*check),
                     say.outcome(check->value, *check), say.figure(check->limit, *check), say.place(*check),
                     check->reason.empty() ? "" : " It " + check->reason + '.');
}

std::vector<std::string> caveats_about(const Results& results) {
  const auto design = design_results(results.scenarios);
  std::vector<std::string> caveats;
  if (any_ended_early(results.scenarios)) caveats.emplace_back("A longer run could reach worse extremes.");
  if (rests_on_damped_peaks(results)) caveats.emplace_back(damping_caveat);
  if (std::ranges::none_of(design, has_ceiling))
    caveats.emplace_back("The highest pressure was not checked: give the pipes a rating.");
  if (std::ranges::any_of(design, column_parted, &ScenarioResult::run))
    caveats.emplace_back("The column parts, and the peaks that follow its rejoining are uncertain.");
  return caveats;
}

Json verdict_view(const Results& results) {
  const ScenarioResult& governing = governing_scenario(results.scenarios);
  const std::string_view status = verdict_status(results);
  const std::vector<Note> notes = notes_of(results);
  return {{"status", status},
          {"headline", headline_for(results, status)},
          {"finding", governing_words(results)},
          {"governing", governing.name},
          {"caveats", caveats_about(results)},
          {"warnings", texts_of(notes, NoteType::warning)},
          {"assumptions", texts_of(notes, NoteType::assumption)}};
}

Json scenario_view(const Results& results, const ScenarioResult& scenario) {
  const Wording say{results.units};
  const RunResult& run = scenario.run;
  Json view{{"name", scenario.name},
            {"description", scenario.description},
            {"comparison", scenario.comparison},
            {"status", incomplete(scenario) ? "incomplete" : status_word(report::status_of(scenario))},
            {"separation", say.separation(run)},
            {"checks", Json::array()},
            {"events", Json::array()},
            {"events_left_out", run.events.size() - std::min(most_events, run.events.size())}};
  if (!run.envelope.empty()) {
    const EnvelopeRow &high = *highest_pressure_row(run), &low = *lowest_pressure_row(run);
    view["highest"] = {{"value", highest_text(scenario, say)},
                       {"place", say.place(run, high) + ", t = " + say.time(high.time_of_max)},
                       {"remark", collapse_remark(scenario, say)}};
    view["lowest"] = {{"value", say.pressure(low.pressure_min)},
                      {"place", say.place(run, low) + ", t = " + say.time(low.time_of_min)}};
  }
  for (const Check& check : scenario.checks) view["checks"].push_back(check_view(check, say));
  for (const Event& event : std::span(run.events).first(std::min(most_events, run.events.size()))) {
    view["events"].push_back(
        Json::array({say.time(event.time), label_of(event.kind) + ' ' + event.id, say.text(event.what)}));
  }
  return view;
}

}  // namespace surge::workbench
