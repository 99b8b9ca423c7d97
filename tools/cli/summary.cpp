#include "tools/cli/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <sstream>
#include <utility>

#include "tools/case/words.hpp"
#include "tools/cli/text_table.hpp"
#include "tools/cli/wording.hpp"
#include "tools/results/air_wording.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/governing.hpp"

namespace surge::cli {
namespace {

constexpr std::size_t events_shown = 8, events_of_a_sort = 2, routes_shown = 3, slams_shown = 8, scenarios_detailed = 3;

void add_extremes(TextTable& facts, const ScenarioResult& scenario, const Wording& say) {
  const RunResult& run = scenario.run;
  if (run.envelope.empty()) return;
  const auto add = [&](std::string label, const EnvelopeRow& row, const std::string& pressure, const std::string& head,
                       double time) {
    facts.add({std::move(label),
               fmt::format("{} in {}, t = {} (head {})", pressure, say.place(run, row), say.time(time), head)});
  };
  const EnvelopeRow &high = *highest_pressure_row(run), &low = *lowest_pressure_row(run);
  add("Highest pressure", high, highest_text(scenario, say),
      highest_follows_collapse(run) ? "about " + say.level(high.head_max, 0) : say.level(high.head_max),
      high.time_of_max);
  std::istringstream remark(collapse_remark(scenario, say));
  for (std::string line; std::getline(remark, line);) facts.add({"", line});
  add("Lowest pressure", low, say.pressure(low.pressure_min), say.level(low.head_min), low.time_of_min);
}

void add_separation(TextTable& facts, const RunResult& run, const Wording& say) {
  if (const std::string where = say.separation(run); !where.empty()) {
    facts.add({"Column separation", "the column parts " + where});
    return;
  }
  facts.add({"Column separation",
             falls_below_vapour(run) ? "not modelled, but the pressure falls below vapour pressure" : "none"});
}

void add_air(TextTable& facts, const RunResult& run, const Wording& say) {
  if (!has_dry_stretch(run)) return;
  const std::string at_start = dry_stretches(run.initial_part_full, say), at_most = dry_stretches(run.part_full, say);
  if (!at_start.empty()) facts.add({"Air at the start", at_start});
  if (at_most != at_start) facts.add({"Air at its furthest", at_most});
  if (const std::string story = draining_and_refilling(run.air, say); !story.empty()) facts.add({"", story});
}

std::string slam_text(const SlamRow& row, const Wording& say) {
  const std::string valve = address_of(row.kind, row.id), time = say.time(row.time);
  if (std::isnan(row.slam)) return valve + ": cannot be judged without the station's pipework";
  Message words = row.reverse_velocity > 0
                      ? Message("{:.1f} at {}, stopping a reverse flow of {:.3g}", Figure{row.slam, "m"}, time,
                                Figure{row.reverse_velocity, "m/s"})
                      : Message("{:.0f}, as it is taken to shut before any flow returns, at {}", Figure{0, "m"}, time);
  if (!std::isnan(row.deceleration)) words += Message("; deceleration {:.3g}", Figure{row.deceleration, "m/s2"});
  const bool in_pipe = row.kind == "pump" && !std::isnan(row.deceleration);
  return fmt::format("{}: {}{}", valve, say.text(words), in_pipe ? " in its delivery pipe" : "");
}

void add_slams(TextTable& facts, const RunResult& run, const Wording& say) {
  std::vector<SlamRow> rows = run.slams;
  std::ranges::stable_sort(rows, {}, &SlamRow::rank);
  for (std::size_t i = 0; i < std::min(rows.size(), slams_shown); ++i)
    facts.add({i == 0 ? "Check valve slam" : "", slam_text(rows[i], say)});
  if (rows.size() > slams_shown)
    facts.add({"", fmt::format("and {} more in the results file", rows.size() - slams_shown)});
}

void add_uncertainty(TextTable& facts, const Uncertainty& moved, const Wording& say) {
  facts.add({"Uncertainty", fmt::format("at half the step the highest pressure moves by {} of head, the lowest by {}",
                                        say.level(moved.step_max, 3), say.level(moved.step_min, 3))});
  if (std::isnan(moved.cavity_model_max)) return;
  facts.add({"", "with the other cavity model the highest moves by " + say.level(moved.cavity_model_max, 3)});
}

void add_estimates(TextTable& facts, const std::vector<RouteEstimate>& estimates, const Wording& say) {
  std::string label = "Hand estimate";
  for (std::size_t i = 0; i < std::min(estimates.size(), routes_shown); ++i) {
    const RouteEstimate& estimate = estimates[i];
    if (!(estimate.joukowsky_head > 0.01)) continue;  // it starts at rest
    std::string line = fmt::format("route {}: a = {}, 2L/a = {}, Joukowsky head {}", estimate.route,
                                   say.text({"{:.0f}", Figure{estimate.wave_speed, "m/s"}}),
                                   say.time(estimate.reflection_time), say.length(estimate.joukowsky_head));
    if (!std::isnan(estimate.slow_closure_head)) {
      line += fmt::format(", or {} for a closure in {}", say.length(estimate.slow_closure_head),
                          say.time(estimate.closure_time));
    }
    facts.add({std::exchange(label, ""), line});
  }
}

/// The rules that no scenario of the design could check.
std::vector<std::string> rules_never_checked(const std::vector<ScenarioResult>& scenarios) {
  std::vector<std::string> rules;
  for (const Check& check : scenarios.front().checks) rules.push_back(check.rule);
  for (const ScenarioResult& scenario : design_results(scenarios)) {
    for (const Check& check : scenario.checks) {
      if (check.status != CheckStatus::not_made) std::erase(rules, check.rule);
    }
  }
  return rules;
}

std::string checks_of(const ScenarioResult& scenario, const std::vector<std::string>& never_checked,
                      const Wording& say) {
  TextTable table("llrrrl");
  table.add({"Check", "", "value", "limit", "margin", "worst place"});
  std::vector<std::string> not_made;
  std::string steady_failures;
  for (const Check& check : scenario.checks) {
    if (check.status == CheckStatus::not_made) {
      if (std::ranges::count(never_checked, check.rule) == 0) not_made.push_back(check.rule);
      continue;
    }
    if (fails_in_steady_state(check)) steady_failures += fmt::format("  {} {}\n", check.rule, check.reason);
    table.add({check.rule, check.status == CheckStatus::pass ? "pass" : "FAIL", say.outcome(check.value, check),
               say.figure(check.limit, check), say.outcome(check.margin, check), say.place(check)});
  }
  return (table.size() > 1 ? table.text() : "") + steady_failures +
         (not_made.empty() ? "" : "  not made: " + joined(not_made) + '\n');
}

/// The first events of each sort, so that a thousand collapses cannot hide a tank that spills.
std::string events_of(const RunResult& run, const Wording& say) {
  TextTable table("rl");
  std::map<EventSort, std::set<std::string_view>> shown;  // the ids, for each sort
  for (const Event& event : run.events) {
    auto& ids = shown[sort_of(event)];
    if (table.size() == events_shown || ids.size() == events_of_a_sort || !ids.insert(event.id).second) continue;
    table.add({say.time(event.time), fmt::format("{}: {}", address_of(event.kind, event.id), say.text(event.what))});
  }
  if (const std::size_t more = run.events.size() - table.size(); more > 0) {
    table.add({"", fmt::format("and {} more in the results file", more)});
  }
  return run.events.empty() ? "" : "\n  Events\n" + table.text();
}

std::string short_verdict(const ScenarioResult& scenario) {
  if (incomplete(scenario)) return "incomplete";
  if (!scenario.passed) return "FAILS";
  return scenario.run.damped ? "passes, but on damped peaks" : "passes";
}

std::string long_verdict(const ScenarioResult& scenario) {
  if (!scenario.run.ended_early()) return short_verdict(scenario);
  return short_verdict(scenario) + (scenario.passed ? ", since" : ", and") + " the run has not settled";
}

std::string on_one_line(std::string text) {
  std::ranges::replace_if(text, is_control, ' ');
  return std::string(trim(text));
}

std::string heading_of(const ScenarioResult& scenario) {
  return fmt::format("Scenario {}{}: {}\n{}", scenario.name, scenario.comparison ? ", for comparison only" : "",
                     long_verdict(scenario),
                     scenario.description.empty() ? "" : "  " + on_one_line(scenario.description) + '\n');
}

/// Only the extremes and what fails, since a comparison is there to show what the design prevents.
std::string outline_of(const ScenarioResult& scenario, const Wording& say) {
  TextTable facts("ll");
  add_extremes(facts, scenario, say);
  add_separation(facts, scenario.run, say);
  if (!scenario.passed) facts.add({"Worst check", say.finding(*governing_check(scenario.checks))});
  return heading_of(scenario) + facts.text() + '\n';
}

std::string details_of(const ScenarioResult& scenario, const std::vector<std::string>& never_checked,
                       const Wording& say) {
  const RunResult& run = scenario.run;
  TextTable facts("ll");
  add_extremes(facts, scenario, say);
  add_separation(facts, run, say);
  if (scenario.uncertainty) add_uncertainty(facts, *scenario.uncertainty, say);
  add_air(facts, run, say);
  add_slams(facts, run, say);
  add_estimates(facts, scenario.estimates, say);
  for (const VesselCharge& vessel : scenario.vessels) {
    facts.add({&vessel == scenario.vessels.data() ? "Charge of air" : "",
               fmt::format("{}: {}", address_of(vessel.kind, vessel.id), say.charge(vessel))});
  }
  facts.add({"Simulated", fmt::format("{}, {} {} s", say.time(run.duration),
                                      run.damped ? "by WHAMO's scheme at steps of up to" : "at a step of",
                                      significant(run.time_step, 2))});
  return fmt::format("{}{}\n{}{}\n", heading_of(scenario), facts.text(), checks_of(scenario, never_checked, say),
                     events_of(run, say));
}

/// A line for each scenario.
std::string overview_of(const std::vector<ScenarioResult>& scenarios, const Wording& say) {
  TextTable table("llrrll");
  table.add({"Scenario", "", "highest", "lowest", "governing check", ""});
  for (const ScenarioResult& scenario : scenarios) {
    const Check* check = governing_check(scenario.checks);
    const EnvelopeRow* low = lowest_pressure_row(scenario.run);
    table.add({scenario.name, short_verdict(scenario), low != nullptr ? highest_text(scenario, say) : "-",
               say.pressure(low != nullptr ? low->pressure_min : unknown),
               check != nullptr ? fmt::format("{}, margin {}", check->rule, say.outcome(check->margin, *check)) : "",
               scenario.comparison ? "(comparison)" : ""});
  }
  return table.text() + '\n';
}

std::string verdict_of(const std::vector<ScenarioResult>& scenarios, const Wording& say) {
  const ScenarioResult& governing = governing_scenario(scenarios);
  const Check* check = governing_check(governing.checks);
  if (all_passed(scenarios) && any_ended_early(scenarios))
    return "Verdict: incomplete. No check has failed so far, but a longer run could change that.\n";
  if (check == nullptr) return "Verdict: none, since no check could be made. Give the case some [limits].\n";
  const std::size_t judged = design_results(scenarios).size(), failing = count_failing(scenarios);
  const std::string share = judged > 1 ? fmt::format(" in {} of {} scenarios", failing, judged) : "";
  return fmt::format("Verdict: {}.\nGoverning scenario: {}, where {}.\n",
                     failing > 0 ? "the limits are NOT met" + share : "every check that was made passes",
                     governing.name, say.finding(*check));
}

}  // namespace

std::string summary_of(const Results& results, bool in_full) {
  const Wording say{results.units};
  const std::vector<ScenarioResult>& scenarios = results.scenarios;
  const std::vector<std::string> never_checked = rules_never_checked(scenarios);
  const bool few = scenarios.size() <= scenarios_detailed;
  std::string text = heading(results.title);
  bool left_out = false;
  for (const ScenarioResult& scenario : scenarios) {
    const bool matters = few || !scenario.passed || &scenario == &governing_scenario(scenarios);
    if (in_full || (matters && !scenario.comparison)) {
      text += details_of(scenario, never_checked, say);
    } else if (few) {
      text += outline_of(scenario, say);
    } else {
      left_out = true;
    }
  }
  if (left_out) text += "Add --all for the details of the other scenarios.\n\n";
  text += assumptions_in(notes_of(results));
  if (!never_checked.empty()) text += fmt::format("Checks not made: {}\n\n", joined(never_checked));
  return text + (few ? "" : overview_of(scenarios, say)) + verdict_of(scenarios, say) + damping_line(results);
}

}  // namespace surge::cli
