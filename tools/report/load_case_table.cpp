
#include "tools/report/load_case_words.hpp"
#include "tools/report/rules.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

Html extreme_cell(const Page& page, const ScenarioResult& scenario, const EnvelopeRow* row, bool highest) {
  if (row == nullptr) return {};
  return element("b", whole(highest ? highest_text(scenario, page.say) : page.say.pressure(row->pressure_min))) +
         element("small", place_of(*row, scenario.run, page));
}

Html result_cell(const ScenarioResult& scenario) {
  const std::string_view separation = column_parted(scenario.run)        ? "the column parts"
                                      : falls_below_vapour(scenario.run) ? "below vapour pressure"
                                                                         : "";
  return badge_of(scenario) + (scenario.comparison ? element("small", "for comparison") : Html()) +
         (separation.empty() ? Html() : element("small", separation));
}

}  // namespace

Html words_for(const Page& page, const LoadCase& load_case) {
  const Html actions = actions_in(page, load_case), changes = changes_in(page, load_case);
  const Html derived = actions + (actions.empty() || changes.empty() ? "" : " ") + changes;
  const std::string& own = load_case.result->description;
  return own.empty() ? derived : own + (derived.empty() ? Html() : element("small", derived));
}

void add_load_cases(Page& page) {
  if (page.load_cases.empty()) return;
  page.section(page.load_cases.size() > 1 ? "Load cases" : "Load case");
  Listing listing{{{"No."}, {"Load case"}, {"Highest pressure"}, {"Lowest pressure"}, {"Result"}}};
  for (const LoadCase& one : page.load_cases) {
    const ScenarioResult& scenario = *one.result;
    const bool unnamed = page.load_cases.size() == 1 && scenario.name == "base";
    listing.rows.push_back({page.load_cases.size() > 1 ? one.number : "",
                            (unnamed ? Html() : element("div", element("b", scenario.name))) + words_for(page, one),
                            extreme_cell(page, scenario, highest_pressure_row(scenario.run), true),
                            extreme_cell(page, scenario, lowest_pressure_row(scenario.run), false),
                            result_cell(scenario)});
  }
  const bool compared = page.design_cases().size() < page.load_cases.size();
  page.table(listing,
             Html("What was simulated, and the extremes of pressure in the whole system.") +
                 (compared ? " A comparison is no part of the verdict." : ""),
             "load-cases");
}

}  // namespace surge::report
