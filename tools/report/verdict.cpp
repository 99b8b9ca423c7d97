#include <fmt/core.h>

#include <algorithm>

#include "tools/report/rules.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/damping.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

constexpr std::size_t most_comparisons_told = 2;

void add_box(Page& page, CheckStatus status, Html headline, Html details) {
  if (rests_on_damped_peaks(page.results)) {
    details = element("p", element("b", std::string(damping_caveat))) + details;
    if (status == CheckStatus::pass) {
      headline += ", but on damped peaks";
      status = CheckStatus::not_made;
    }
  }
  const std::string_view style = status == CheckStatus::pass ? " pass" : status == CheckStatus::fail ? " fail" : "";
  page.add(element("div", {{"class", "verdict" + std::string(style)}}, element("strong", headline) + details));
}

LoadCases failing_cases(const Page& page) {
  LoadCases failing = page.design_cases();
  std::erase_if(failing, [](const LoadCase* one) { return one->result->passed; });
  return failing;
}

std::string headline_of(const Page& page, CheckStatus status) {
  const std::size_t all = page.design_cases().size(), failing = failing_cases(page).size();
  if (status == CheckStatus::not_made) return "No verdict: the case gives no limit that could be checked";
  if (status == CheckStatus::pass) return "✓ Every check that was made passes";
  if (all == 1) return "✕ The limits are not met";
  if (failing == all) return "✕ The limits are not met in any load case";
  return fmt::format("✕ The limits are not met in {} of {} load cases", failing, all);
}

/// "highest pressure against the rating: 12 bar where the limit is 11 bar, in pipe main at 0 m".
Html finding_in_words(const Page& page, const Check& check) {
  return title_of(check) + ": " + element("b", whole(value_of(check, page))) + " where the limit is " +
         whole(limit_of(check, page)) + ", in " + place_of(check, page);
}

Html governing_sentence(const Page& page, const ScenarioResult& scenario) {
  const Check* check = governing_check(scenario.checks);
  if (check == nullptr) return {};
  const Html opening =
      page.design_cases().size() > 1 ? named("Load case", scenario.name) + " governs. Its " : Html("The ");
  return element("p", opening + (scenario.passed ? "closest" : "worst") + " check is the " +
                          finding_in_words(page, *check) + "." +
                          (check->reason.empty() ? "" : " It " + check->reason + "."));
}

/// Where a lower peak of any load case follows a cavity's collapse, and so may really be the highest.
Html possible_peak(const Page& page, const LoadCase& highest) {
  const PeakRange shown = peak_range(*highest.result);
  const EnvelopeRow& row = *highest_pressure_row(highest.run());
  double top = (shown.governs ? shown.high : row.pressure_max) +
               negligible_share_of_swing * (row.pressure_max - row.pressure_min);
  Html text;
  for (const LoadCase* one : page.design_cases()) {
    if (!(peak_range(*one->result).high > top)) continue;
    top = peak_range(*one->result).high;
    text = " A peak after a cavity's collapse may reach " +
           element("b", whole(page.say.about(top, Dimension::pressure))) +
           (page.design_cases().size() > 1 ? " (" + one->result->name + ")." : ".");
  }
  return text;
}

Html extremes_sentence(const Page& page) {
  const LoadCase *highest = page.highest_case(), *lowest = page.lowest_case();
  if (highest == nullptr) return {};
  const std::size_t count = page.design_cases().size();
  const auto where = [&](const LoadCase& one, const EnvelopeRow& row) {
    return ", in " + place_of(row, one.run(), page) + (count > 1 ? " (" + one.result->name + ")" : "");
  };
  const EnvelopeRow& low = *lowest_pressure_row(lowest->run());
  return element("p", (count > 1 ? fmt::format("Over {} load cases the", count) : "The") + " highest pressure is " +
                          element("b", whole(highest_text(*highest->result, page.say))) +
                          where(*highest, *highest_pressure_row(highest->run())) + "." + possible_peak(page, *highest) +
                          " The lowest is " + element("b", whole(page.say.pressure(low.pressure_min))) +
                          where(*lowest, low) + ".");
}

Html comparison_sentence(const Page& page, const LoadCase& one) {
  const ScenarioResult& scenario = *one.result;
  if (scenario.run.envelope.empty()) return {};
  const Check* check = governing_check(scenario.checks);
  const Html outcome = !scenario.passed && check != nullptr ? " It fails on the " + finding_in_words(page, *check) + "."
                       : incomplete(scenario)               ? Html(" Its run had not settled.")
                       : check != nullptr                   ? Html(" It passes every check that was made.")
                                                            : Html();
  return element("p", "For comparison, in " + element("b", scenario.name) + " the highest pressure is " +
                          highest_text(scenario, page.say) + " and the lowest " +
                          page.say.pressure(lowest_pressure_row(scenario.run)->pressure_min) +
                          (column_parted(scenario.run) ? ", and the column parts." : ".") + outcome);
}

Html comparison_sentences(const Page& page) {
  Html text;
  std::size_t told = 0;
  for (const LoadCase& one : page.load_cases) {
    if (one.result->comparison && ++told <= most_comparisons_told) text += comparison_sentence(page, one);
  }
  return text;
}

Html recommendation(const Page& page, const ScenarioResult& governing) {
  const auto advise = [](const Html& text) { return element("p", element("b", "Recommendation. ") + text); };
  if (!governing.passed) {
    const LoadCases failing = failing_cases(page);
    return advise("Do not adopt the design as it stands." +
                  (page.design_cases().size() > 1 ? " It fails in " + names_of(failing) + "." : Html()));
  }
  if (any_ended_early(page.results.scenarios)) return advise("Run the case for longer before relying on it.");
  if (!is_shown_safe(page.results)) return {};
  const std::string devices = protection_in_brief(page);
  return advise((devices.empty() ? "Keep" : "Provide " + devices + " that the schedule of protection lists, and keep") +
                " to the operation that was simulated.");
}

/// Each rule in the load case where it comes out worst.
void add_worst_checks(Page& page) {
  std::vector<std::pair<const Check*, const LoadCase*>> worst;
  for (const LoadCase* one : page.design_cases()) {
    for (const Check& check : one->result->checks) {
      if (check.status == CheckStatus::not_made) continue;
      const auto same = std::ranges::find_if(worst, [&](const auto& kept) { return kept.first->rule == check.rule; });
      if (same == worst.end())
        worst.emplace_back(&check, one);
      else if (rank_among_scenarios(check, *one->result) < rank_among_scenarios(*same->first, *same->second->result))
        *same = {&check, one};
    }
  }
  const bool several = page.design_cases().size() > 1, settled = !any_ended_early(page.results.scenarios);
  Listing listing = check_listing();
  listing.headings.push_back({"Load case"});
  for (const auto& [check, one] : worst) {
    listing.rows.push_back(check_row(page, *check, settled));
    listing.rows.back().emplace_back(several ? one->result->name : "");
  }
  page.table(listing,
             several ? "The checks, each at its worst place and in its worst load case."
                     : "The checks, each at its worst place.",
             "checks");
}

}  // namespace

void add_conclusion(Page& page) {
  const std::vector<ScenarioResult>& scenarios = page.results.scenarios;
  page.section("Conclusion");
  if (const std::optional<Sweep>& sweep = page.results.sweep) {
    const StudyFinding finding = finding_of(page, *sweep);
    add_box(page, finding.status, finding.headline, finding.details);
  }
  if (scenarios.empty()) return add_qualifications(page);
  const ScenarioResult& governing = governing_scenario(scenarios);
  const Html details = extremes_sentence(page) + governing_sentence(page, governing) + comparison_sentences(page) +
                       recommendation(page, governing);
  if (governing.passed && any_ended_early(scenarios)) {
    add_box(page, CheckStatus::not_made, "The verdict is incomplete: no check has failed so far", details);
  } else {
    add_box(page, status_of(governing), headline_of(page, status_of(governing)), details);
  }
  add_qualifications(page);
  add_worst_checks(page);
}

}  // namespace surge::report
