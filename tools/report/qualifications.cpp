
#include <algorithm>
#include <array>

#include "tools/case/words.hpp"
#include "tools/report/groups.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

/// Further warnings are in the appendix, so that the conclusion fits the first sheet.
constexpr std::size_t most_warnings = 6;

template <class Test>
LoadCases design_cases_where(const Page& page, const Test& holds) {
  LoadCases cases = page.design_cases();
  std::erase_if(cases, [&](const LoadCase* one) { return !holds(*one); });
  return cases;
}

/// " in a and b", unless the design has only one load case.
Html in_cases(const Page& page, const LoadCases& cases) {
  return page.design_cases().size() > 1 ? " in " + names_of(cases) : Html();
}

Html settling_caveat(const Page& page) {
  const LoadCases cases = design_cases_where(page, [](const LoadCase& one) { return one.run().ended_early(); });
  if (cases.empty()) return {};
  return "The run ended before it had settled" + in_cases(page, cases) +
         ", so a longer one could reach worse extremes.";
}

/// It gives the range of the load case whose peak may be highest.
Html separation_caveat(const Page& page) {
  const LoadCases cases = design_cases_where(page, [](const LoadCase& one) { return column_parted(one.run()); });
  if (cases.empty()) return {};
  const LoadCase& worst = **std::ranges::max_element(
      cases, {}, [](const LoadCase* one) { return std::fmax(peak_range(*one->result).high, -infinity); });
  const std::string remark = collapse_remark(*worst.result, page.say);
  return "The water column parts" + in_cases(page, cases) + ", and the peaks that follow its rejoining are uncertain." +
         (remark.empty() ? Html()
                         : (cases.size() > 1 ? " " + element("b", worst.result->name) + ": " : Html(" ")) + remark);
}

/// A pass would otherwise suggest that the pipe is strong enough.
Html unchecked_pressure_caveat(const Page& page) {
  const LoadCases cases = design_cases_where(page, [](const LoadCase& one) { return !has_ceiling(*one.result); });
  if (cases.empty()) return {};
  return "The highest pressure was not checked" +
         (cases.size() < page.design_cases().size() ? in_cases(page, cases) : Html()) +
         ": the case gives no rating or other limit for it.";
}

/// The rules that bear on any pipe. A rule also stands for those whose names begin with its own.
Html unmade_checks_caveat(const Page& page) {
  constexpr std::array<std::array<std::string_view, 2>, 5> subjects{{{"min_pressure", "a least allowed pressure"},
                                                                     {"column_separation", "column separation"},
                                                                     {"hoop_stress", "hoop stress"},
                                                                     {"buckling", "buckling"},
                                                                     {"fatigue", "fatigue"}}};
  std::vector<std::string_view> unmade;
  for (const auto& subject : subjects) {
    const auto is_made = [&](const Check& check) {
      return check.rule.starts_with(subject[0]) && check.status != CheckStatus::not_made;
    };
    const auto makes_it = [&](const LoadCase& one) { return std::ranges::any_of(one.result->checks, is_made); };
    if (design_cases_where(page, makes_it).empty()) unmade.push_back(subject[1]);
  }
  if (unmade.empty() || page.load_cases.empty()) return {};
  return "No check was made for " + listed(unmade) + ". The appendix gives the reasons.";
}

/// The order of the warnings, which decides which are on the first sheet. Those that cast doubt on a pass or a peak
/// come first, then those of checks that are not made. A run that has not settled comes last, since it has
/// its own reservation.
int urgency_of(const std::string& warning) {
  const auto says = [&](const char* words) { return warning.find(words) != std::string::npos; };
  if (says("check passes")) return 0;
  if (says("doubtful") || says("uncertain") || says("cannot be judged")) return 1;
  if (says("for lack of")) return 2;
  return warning.starts_with("settings.duration") ? 4 : 3;
}

/// Those of the design, or of the comparisons.
std::vector<std::string> warnings_of(const Results& results, bool comparisons) {
  Results part{.units = results.units};
  if (results.sweep && !comparisons) part.sweep = Sweep{.notes = results.sweep->notes};
  for (const ScenarioResult& scenario : results.scenarios) {
    if (scenario.comparison == comparisons)
      part.scenarios.push_back({.name = scenario.name, .run = {.notes = scenario.run.notes}});
  }
  std::vector<std::string> warnings = texts_of(notes_of(part), NoteType::warning);
  std::ranges::stable_sort(warnings, {}, urgency_of);
  return warnings;
}

/// One that is not of every load case ends in the numbers of those that it is of.
std::vector<std::string> assumptions_of(const Page& page) {
  if (page.load_cases.empty()) return texts_of(notes_of(page.results), NoteType::assumption);
  Groups<std::string, const LoadCase*> found;
  for (const LoadCase& one : page.load_cases) {
    for (const std::string& text : texts_of(page.say.notes(one.run().notes), NoteType::assumption))
      found.add(text, &one);
  }
  std::vector<std::string> texts;
  for (const auto& [text, cases] : found)
    texts.push_back(cases.size() == page.load_cases.size() ? text : text + " (load" + of_cases(cases).substr(1) + ")");
  return texts;
}

}  // namespace

void add_qualifications(Page& page) {
  Html items;
  for (const auto caveat : {settling_caveat, unchecked_pressure_caveat, separation_caveat, unmade_checks_caveat}) {
    if (const Html text = caveat(page); !text.empty()) items += element("li", text);
  }
  std::vector<std::string> warnings = warnings_of(page.results, false);
  if (const std::size_t all = warnings.size(); all > most_warnings) {
    warnings.resize(most_warnings);
    warnings.push_back("The appendix has " + counted(all - most_warnings, "further warning"));
  }
  for (const std::string& warning : warnings)
    items += element("li", typeset(warning) + (warning.ends_with('.') ? "" : "."));
  if (items.empty()) return;
  page.subsection("Reservations and warnings");
  page.add(element("ul", {{"class", "warnings"}}, items));
}

void add_assumptions(Page& page) {
  const bool of_sweep = page.results.scenarios.empty();
  if (of_sweep && notes_of(page.results).empty()) return;  // early files kept none
  page.section("Assumptions");
  const std::vector<std::string> assumed = assumptions_of(page);
  page.paragraph(assumed.empty() ? "The program supplied no value of its own."
                                 : "The case did not give these, so the program supplied them.");
  page.list(assumed, "assumed");
  if (of_sweep) {
    page.paragraph(
        "These and the warnings are those of the first variant that ran, as far as its steady state. A figure that "
        "follows from a varied value differs in the others. Run a variant alone for the warnings of its transient.");
  }
  const std::vector<std::string> warnings = warnings_of(page.results, false);
  if (warnings.size() > most_warnings) {
    page.subsection("Further warnings");
    page.list({warnings.begin() + most_warnings, warnings.end()}, "warnings");
  }
  std::vector<std::string> of_comparisons = warnings_of(page.results, true);
  std::erase_if(of_comparisons, [&](const std::string& text) { return std::ranges::count(warnings, text) > 0; });
  if (of_comparisons.empty()) return;
  page.subsection("Warnings of the comparisons");
  page.list(of_comparisons, "warnings");
}

}  // namespace surge::report
