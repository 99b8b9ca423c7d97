#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "tools/report/groups.hpp"
#include "tools/report/rows.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/air_wording.hpp"
#include "tools/results/collapse_peaks.hpp"

namespace surge::report {
namespace {

/// The first column of a table over the load cases.
Html case_cell(const Page& page, const LoadCase& one) {
  return page.load_cases.size() > 1 ? whole(one.number + " " + one.result->name) : Html();
}

void add_unmade_checks(Page& page) {
  Groups<std::pair<std::string, std::string>, const LoadCase*> unmade;
  for (const LoadCase* one : page.design_cases()) {
    for (const Check& check : one->result->checks) {
      if (check.status == CheckStatus::not_made) unmade.add({in_words(check.rule), check.reason}, one);
    }
  }
  Listing listing{{{"Check"}, {"Why it was not made"}, {"Load cases"}}};
  for (const auto& [key, cases] : unmade)
    listing.rows.push_back(
        {capitalised(key.first), key.second, cases.size() < page.design_cases().size() ? numbers_of(cases) : ""});
  page.table(listing, "Checks that were not made.");
}

/// A pipe's figures, each the worst over the design's load cases.
struct PipeOverAll : PipeDesign {
  double lowest_pressure = unknown;
  double collapse_peak = unknown;  ///< the highest pressure that follows a cavity's collapse
  bool fails = false;
};

std::vector<PipeOverAll> pipes_over_all(const Page& page) {
  std::vector<PipeOverAll> pipes;
  std::unordered_map<std::string_view, std::size_t> places;
  for (const LoadCase* one : page.design_cases()) {
    for (const PipeDesign& pipe : one->result->pipes) {
      const std::size_t place = places.try_emplace(pipe.id, pipes.size()).first->second;
      if (place == pipes.size()) pipes.push_back({pipe});
      for (const auto figure :
           {&PipeDesign::working_pressure, &PipeDesign::static_pressure, &PipeDesign::highest_pressure,
            &PipeDesign::design_pressure, &PipeDesign::field_test_pressure, &PipeDesign::least_wall,
            &PipeDesign::dead_end_thrust})
        pipes[place].*figure = std::fmax(pipes[place].*figure, pipe.*figure);
    }
    const CollapseTimes collapses(one->run());
    for (std::size_t i = 0; i < one->result->verdicts.size(); ++i) {
      const EnvelopeRow& row = one->run().envelope[i];
      const auto place = places.find(one->run().links[row.link].id);
      if (place == places.end()) continue;
      PipeOverAll& pipe = pipes[place->second];
      pipe.fails |= one->result->verdicts[i].fails;
      pipe.rating = std::fmin(pipe.rating, one->result->verdicts[i].rating);
      pipe.lowest_pressure = std::fmin(pipe.lowest_pressure, row.pressure_min);
      if (collapses.peak_follows(row)) pipe.collapse_peak = std::fmax(pipe.collapse_peak, row.pressure_max);
    }
  }
  return pipes;
}

void add_pipes(Page& page) {
  const std::vector<PipeOverAll> pipes = pipes_over_all(page);
  Listing sizes{{{"Pipe"},
                 {"Bore", "1"},
                 {"Outside", "1"},
                 {"Wall", "1"},
                 {"Least wall", "1"},
                 {"Wave speed", "m/s"},
                 {"Thrust on an end", "N"}}};
  Listing pressures{{{"Pipe"},
                     {"Result"},
                     {"Rating", "Pa"},
                     {"Working", "Pa"},
                     {"Static", "Pa"},
                     {"Lowest", "Pa"},
                     {"Highest", "Pa"},
                     {"Design", "Pa"},
                     {"Field test", "Pa"}}};
  const auto rank = [](const PipeOverAll& pipe) {
    return std::pair(!pipe.fails, -std::fmax(pipe.highest_pressure, -infinity));
  };
  const auto bore = [&](double metres) { return std::isnan(metres) ? "" : page.say.bore(metres); };
  bool marked = false;
  for (const PipeOverAll* pipe : rows_to_show(pipes, rank)) {
    const auto cell = [&](double pressure) { return page.peak(pressure, pressure == pipe->collapse_peak); };
    marked |= pipe->highest_pressure == pipe->collapse_peak;
    pressures.rows.push_back({element("b", pipe->id), pipe->fails ? badge(CheckStatus::fail) : Html(), pipe->rating,
                              pipe->working_pressure, pipe->static_pressure, pipe->lowest_pressure,
                              cell(pipe->highest_pressure), cell(pipe->design_pressure),
                              cell(pipe->field_test_pressure)});
    sizes.rows.push_back({element("b", pipe->id), bore(pipe->diameter), bore(pipe->outside_diameter),
                          bore(pipe->thickness), bore(pipe->least_wall), pipe->wave_speed, pipe->dead_end_thrust});
  }
  const std::size_t failing = std::ranges::count(pipes, true, &PipeOverAll::fails);
  page.table(pressures,
             std::string("Pressures in each pipe, with its design pressure and its least field test pressure.") +
                 (page.design_cases().size() > 1 ? " Each is the worst of the load cases." : "") +
                 collapse_key(marked) + (failing > 1 ? " A check fails in " + counted(failing, "pipe") + "." : "") +
                 cut_short(pressures.rows.size(), pipes.size(), "that fail or have the highest pressure"));
  page.table(sizes,
             "The same pipes as the simulation took them, and what the pressure asks of their walls and anchors.");
}

void add_estimates(Page& page) {
  Listing listing{{{"Load case"},
                   {"Route"},
                   {"Length", "1"},
                   {"Velocity", "m/s"},
                   {"2L/a", "s"},
                   {"Joukowsky head", "m"},
                   {"Closure time", "s"},
                   {"Slow-closure head", "m"},
                   {"Simulated rise", "m"},
                   {"Simulated fall", "m"}}};
  for (const LoadCase& one : page.load_cases) {
    std::map<std::string_view, std::pair<double, double>> simulated;  // the greatest rise and fall on each route
    for (const RouteRow& route : one.run().routes) {
      const EnvelopeRow& row = one.run().envelope[route.row];
      auto& [rise, fall] = simulated[route.name];
      rise = std::max(rise, row.head_max - row.head_initial);
      fall = std::max(fall, row.head_initial - row.head_min);
    }
    for (const RouteEstimate& estimate : one.result->estimates) {
      listing.rows.push_back({case_cell(page, one), one.result->estimates.size() > 1 ? estimate.route : "",
                              page.say.distance(estimate.length), estimate.velocity, estimate.reflection_time,
                              estimate.joukowsky_head, estimate.closure_time, estimate.slow_closure_head,
                              simulated[estimate.route].first, simulated[estimate.route].second});
    }
  }
  page.table(
      listing,
      "Hand estimates beside the simulation. The Joukowsky head aV/g is that of a sudden stop of the whole flow.");
}

void add_vessels(Page& page) {
  Listing listing{{{"Load case"},
                   {"Vessel"},
                   {"Volume", "m3"},
                   {"Least air", "m3"},
                   {"Air at the start", "m3"},
                   {"Most air", "m3"},
                   {"Free air", "m3"},
                   {"Pre-charge", "Pa"}}};
  for (const LoadCase& one : page.load_cases) {
    for (const VesselCharge& vessel : one.result->vessels) {
      const SeriesRow* air = one.series(vessel.kind, vessel.id, "air_volume");
      listing.rows.push_back({case_cell(page, one), element("b", vessel.id), vessel.volume,
                              air != nullptr ? air->min : unknown, vessel.air_volume,
                              air != nullptr ? air->max : unknown, vessel.free_air_volume, vessel.precharge});
    }
  }
  page.table(listing, "The air in each vessel. The pre-charge is its pressure with no water in the vessel.");
}

void add_slams(Page& page) {
  Listing listing{{{"Load case"},
                   {"Check valve"},
                   {"Shuts at", "s"},
                   {"Deceleration", "m/s2"},
                   {"Reverse velocity", "m/s"},
                   {"Slam", "m"}}};
  std::size_t all = 0;
  for (const LoadCase& one : page.load_cases) {
    std::vector<SlamRow> slams = one.run().slams;
    std::erase_if(slams, [](const SlamRow& slam) { return slam.slam == 0 && std::isnan(slam.deceleration); });
    all += slams.size();
    for (const SlamRow* row : rows_to_show(slams, [](const SlamRow& slam) { return slam.rank(); }))
      listing.rows.push_back({case_cell(page, one), named(row->kind, row->id), row->time, row->deceleration,
                              row->reverse_velocity, row->slam});
  }
  page.table(
      listing,
      "Each check valve's greatest slam: the rise in head as it stops the reverse flow. An ideal valve has none; "
      "take its deceleration to the maker's curves." +
          cut_short(listing.rows.size(), all, "that slam hardest"));
}

/// The longest few.
Html stretches_cell(const Page& page, std::vector<PartFullRow> stretches) {
  constexpr std::size_t most_stretches = 4;
  const auto length = [](const PartFullRow& one) { return one.to_chainage - one.from_chainage; };
  std::erase_if(stretches, [&](const PartFullRow& one) { return length(one) < 1; });
  std::ranges::stable_sort(stretches, std::greater(), length);
  Html lines;
  for (std::size_t i = 0; i < std::min(stretches.size(), most_stretches); ++i) {
    lines += element("div", element("b", stretches[i].pipe) + " " +
                                whole(page.say.chainage(stretches[i].from_chainage) + " to " +
                                      page.say.chainage(stretches[i].to_chainage)));
  }
  return lines +
         (stretches.size() > most_stretches ? "and " + counted(stretches.size() - most_stretches, "shorter one") : "");
}

void add_air(Page& page) {
  Listing listing{{{"Load case"}, {"Air at the start"}, {"Air at its furthest"}, {"Draining and filling"}}};
  for (const LoadCase& one : page.load_cases) {
    if (!has_dry_stretch(one.run())) continue;
    listing.rows.push_back({case_cell(page, one), stretches_cell(page, one.run().initial_part_full),
                            stretches_cell(page, one.run().part_full),
                            typeset(draining_and_refilling(one.run().air, page.say))});
  }
  page.table(listing, "Air in the pipes: the stretches that are part full or drained.", "air");
}

}  // namespace

void add_design_figures(Page& page) {
  if (page.load_cases.empty()) return;
  page.section("Design figures");
  add_pipes(page);
  add_vessels(page);
  add_air(page);
  add_slams(page);
  add_estimates(page);
  add_unmade_checks(page);
}

}  // namespace surge::report
