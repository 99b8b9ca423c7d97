
#include "tools/report/sections.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

void describe_schemes(Page& page) {
  LoadCases damped;
  for (const LoadCase& one : page.load_cases) {
    if (one.run().damped) damped.push_back(&one);
  }
  if (damped.size() < page.load_cases.size()) {
    page.paragraph(
        "The equations of water hammer in full pipes are solved in one dimension by the method of characteristics, "
        "from the steady state of the same network. Wave speeds are not adjusted to fit the grid. Envelopes and "
        "extremes are taken over every time step.");
  }
  if (damped.empty()) return;
  page.paragraph(
      "In " + names_of(damped) +
      " the equations are solved by WHAMO's implicit box scheme, which damps short waves and so lowers "
      "peaks. Its envelope is taken at the ends of WHAMO's segments. If its steps differ, the longest is listed.");
}

std::string volume_error_text(double share) {
  if (std::isnan(share)) return "";
  return std::abs(share) < 1e-4 ? "under 0.01 %" : significant(100 * std::abs(share), 2) + " %";
}

}  // namespace

void add_method(Page& page) {
  if (page.results.scenarios.empty()) return;
  page.section("Method and numerical uncertainty");
  describe_schemes(page);
  Listing listing{{{"Load case"},
                   {"Duration", "s"},
                   {"Time step", "1"},
                   {"Steps", "1"},
                   {"Grid points", "1"},
                   {"Volume error", "1"},
                   {"Highest, at half the step", "m"},
                   {"Lowest, at half the step", "m"},
                   {"Highest, other cavity model", "m"}}};
  bool refined = false, parted = false;
  for (const ScenarioResult& scenario : page.results.scenarios) {
    const RunResult& run = scenario.run;
    const Uncertainty moved = scenario.uncertainty.value_or(Uncertainty());
    listing.rows.push_back({element("b", scenario.name), run.duration, significant(run.time_step, 3) + " s",
                            std::to_string(run.steps), std::to_string(run.grid_points),
                            volume_error_text(run.volume_error), moved.step_max, moved.step_min,
                            moved.cavity_model_max});
    refined |= scenario.uncertainty.has_value();
    parted |= column_parted(run);
  }
  page.table(
      listing,
      std::string("The runs. The volume error is the share of the liquid moved that is unaccounted for.") +
          (refined ? " The last columns give how far the extreme pressures moved, as head, in a further run." : ""));
  if (!refined)
    page.paragraph(
        "The runs were not repeated at half the time step, so their numerical uncertainty has not been measured.");
  if (parted) {
    page.paragraph(
        "Where the column parts, the peaks that follow a cavity's collapse are uncertain in any model: they depend on "
        "the free gas in the liquid, which is seldom known. A highest pressure of that kind is given as a range, and "
        "such peaks are marked ≈ in the tables. The charts show this one run. The range is no bound: another model of "
        "the cavities may give a peak outside it.");
  }
}

}  // namespace surge::report
