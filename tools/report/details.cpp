#include <algorithm>
#include <map>

#include "tools/report/given.hpp"
#include "tools/report/groups.hpp"
#include "tools/report/histories.hpp"
#include "tools/report/rows.hpp"
#include "tools/report/rules.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

constexpr std::size_t events_of_a_sort = 3;

void add_checks(Page& page, const ScenarioResult& scenario) {
  Listing listing = check_listing();
  for (const Check& check : scenario.checks) {
    if (check.status != CheckStatus::not_made)
      listing.rows.push_back(check_row(page, check, !scenario.run.ended_early()));
  }
  page.table(listing, "Checks, each at its worst place.");
}

/// The first events of each sort, so that a thousand collapses cannot hide a tank that spills.
void add_events(Page& page, const RunResult& run) {
  Groups<std::tuple<double, std::string, std::string>, std::string> together;
  std::map<EventSort, std::size_t> shown;
  std::size_t count = 0;
  for (const Event& event : run.events) {
    if (run.events.size() > most_rows && ++shown[sort_of(event)] > events_of_a_sort) continue;
    together.add({event.time, event.kind, typeset(page.say.text(event.what))}, event.id);
    ++count;
  }
  Listing listing{{{"Time", "s"}, {"Element"}, {"Event"}}};
  for (const auto& [event, ids] : together)
    listing.rows.push_back({std::get<0>(event), named_together(std::get<1>(event), ids), std::get<2>(event)});
  page.table(listing, "Events." + cut_short(count, run.events.size(), "that are the first of their sort"));
}

void add_nodes(Page& page, const RunResult& run) {
  Listing listing{{{"Node"},
                   {"Elevation", "m"},
                   {"Steady head", "m"},
                   {"Highest head", "m"},
                   {"at", "s"},
                   {"Lowest head", "m"},
                   {"at", "s"},
                   {"Highest pressure", "Pa"},
                   {"Lowest pressure", "Pa"}}};
  const CollapseTimes collapses(run);
  bool marked = false;
  for (const NodeRow* node : rows_to_show(run.nodes, [](const NodeRow& row) { return row.head_min - row.head_max; })) {
    const auto pressure = [&](double head) { return (head - node->elevation) * run.fluid.unit_weight(); };
    const auto when = [&](double time) { return node->head_max - node->head_min > 1e-3 ? time : unknown; };
    const bool rough = collapses.peak_follows(*node);
    marked |= rough;
    const Html rough_head = whole("≈ " + fixed_number(in_unit(node->head_max, page.unit("m")), 0));
    listing.rows.push_back({element("b", node->id), node->elevation, node->head_initial,
                            rough ? Listing::Cell(rough_head) : node->head_max, when(node->time_of_max), node->head_min,
                            when(node->time_of_min), page.peak(pressure(node->head_max), rough),
                            pressure(node->head_min)});
  }
  page.table(listing, "Nodes." + collapse_key(marked) +
                          cut_short(listing.rows.size(), run.nodes.size(), "whose head swings most"));
}

/// "0.00 to 23.58 L/s".
std::string range_of_series(const Page& page, const SeriesRow& series) {
  const Unit unit = page.unit(series.unit);
  const int decimals =
      std::max(decimals_for(in_unit(std::max(-series.min, series.max), unit)), series.unit == "m" ? 1 : 0);
  return fixed_number(in_unit(series.min, unit), decimals) + " to " +
         with_symbol(fixed_number(in_unit(series.max, unit), decimals), unit.symbol);
}

void add_devices(Page& page, const RunResult& run) {
  Groups<std::pair<std::string, std::string>, const SeriesRow*> elements;
  for (const SeriesRow& series : run.series) {
    if (series.kind != "node" && series.kind != "pipe" && series.quantity != "air_mass" && moves(series))
      elements.add({series.kind, series.id}, &series);
  }
  const std::vector all(elements.begin(), elements.end());
  const auto rank = [](const auto& one) {
    const auto flow = std::ranges::find(one.members, "flow", &SeriesRow::quantity);
    return flow != one.members.end() ? (*flow)->min - (*flow)->max : 0;
  };
  Groups<std::pair<std::string, std::string>, std::string> alike;
  for (const auto* one : rows_to_show(all, rank)) {
    Html ranges;
    for (const SeriesRow* series : one->members)
      ranges += given_pair(in_words(series->quantity), range_of_series(page, *series));
    alike.add({one->key.first, ranges.markup()}, one->key.second);
  }
  Listing listing{{{"Element"}, {"Range"}}};
  for (const auto& [key, ids] : alike)
    listing.rows.push_back({named_together(key.first, ids), Html::trusted(key.second)});
  page.table(listing, "Pumps, valves and devices: the range of what changes, over every step." +
                          cut_short(most_rows, all.size(), "whose flow changes most"));
}

}  // namespace

void add_details(Page& page, const LoadCase& load_case) {
  const ScenarioResult& scenario = *load_case.result;
  const bool alone = page.load_cases.size() == 1;
  page.section(alone ? "Results in detail"
                     : "Load case " + load_case.number + ": " + scenario.name +
                           (scenario.comparison ? ", for comparison" : ""));
  if (!alone) page.paragraph(words_for(page, load_case));
  if (column_parted(scenario.run)) {
    page.paragraph("The column parts " + typeset(page.say.separation(scenario.run)) + ". " +
                   collapse_remark(scenario, page.say));
  }
  if (!alone) add_checks(page, scenario);
  if (!alone) add_own_long_sections(page, load_case);
  add_histories(page, scenario.run);
  add_events(page, scenario.run);
  add_nodes(page, scenario.run);
  add_devices(page, scenario.run);
}

}  // namespace surge::report
