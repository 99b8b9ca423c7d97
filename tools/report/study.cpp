#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "tools/case/overrides.hpp"
#include "tools/report/chart.hpp"
#include "tools/report/load_case_words.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/governing.hpp"
#include "tools/results/sweep_statistics.hpp"
#include "tools/results/trial_wording.hpp"

namespace surge::report {
namespace {

using Role = Chart::Line::Role;
using SweepPoints = std::vector<const SweepPoint*>;

constexpr std::size_t most_trial_rows = 40, most_dots = 1000, most_errors = 10;

struct Response {
  std::string_view title;
  double SweepPoint::*pressure;
  double RowVerdict::*allowed;
};

constexpr Response highest_pressure{"Highest pressure", &SweepPoint::pressure_max, &RowVerdict::allowed_max};
constexpr Response lowest_pressure{"Lowest pressure", &SweepPoint::pressure_min, &RowVerdict::allowed_min};

/// `pump.P1.inertia` as "inertia of pump P1".
std::string address_in_words(const std::string& address) {
  try {
    const std::vector<std::string> parts = split_address(address);
    if (parts.size() == 3 && parts[0] != "scenario")
      return in_words(parts[2]) + " of " + named_plainly(parts[0], parts[1]);
    return parts.size() == 2 ? in_words(parts[1]) : address;
  } catch (const InputError&) {
    return address;
  }
}

std::string value_text(const Page& page, const Sweep& sweep, std::size_t address, double value) {
  const Unit unit = page.unit(sweep.units[address]);
  return with_symbol(significant(in_unit(value, unit), 5), unit.symbol);
}

std::string values_text(const Page& page, const Sweep& sweep, const SweepPoint& point) {
  std::vector<std::string> values;
  for (std::size_t i = 0; i < sweep.addresses.size(); ++i)
    values.push_back(value_text(page, sweep, i, point.values[i]));
  return joined(values);
}

bool is_search(const Sweep& sweep) { return sweep.study != "sweep" && sweep.addresses.size() == 1; }

SweepPoints points_that_ran(const Sweep& sweep) {
  SweepPoints points;
  for (const SweepPoint& point : sweep.points) {
    if (point.error.empty() && std::isfinite(point.pressure_max + point.pressure_min)) points.push_back(&point);
  }
  return points;
}

/// A trial that was stopped has not reached its extremes, so it is not drawn.
SweepPoints points_to_draw(const Sweep& sweep) {
  SweepPoints points = points_that_ran(sweep);
  std::erase_if(points, [](const SweepPoint* point) { return !std::isnan(point->stopped_at); });
  return points;
}

/// Thins a large set of points to every n-th in order of pressure, which keeps both extremes and the spread.
SweepPoints dots_of(SweepPoints points, const Response& response) {
  if (points.size() <= most_dots) return points;
  std::ranges::sort(points, {}, response.pressure);
  SweepPoints some;
  for (std::size_t i = 0; i < most_dots; ++i) some.push_back(points[i * (points.size() - 1) / (most_dots - 1)]);
  return some;
}

/// The points that differ in one address alone, for each set of the other values; none if there are too many sets.
std::map<std::vector<double>, SweepPoints> families_of(const SweepPoints& points, std::size_t address) {
  std::map<std::vector<double>, SweepPoints> families;
  for (const SweepPoint* point : points) {
    std::vector<double> others = point->values;
    others[address] = 0;
    families[others].push_back(point);
    if (families.size() > 12) return {};
  }
  for (auto& family : families)
    std::ranges::sort(family.second, {}, [&](const SweepPoint* point) { return point->values[address]; });
  return families;
}

/// The limit, if it is the same everywhere in the answer's run.
double uniform_limit(const Page& page, const Response& response) {
  std::set<double> limits;
  for (const ScenarioResult& scenario : page.results.scenarios) {
    if (scenario.comparison) continue;
    for (const RowVerdict& row : scenario.verdicts) limits.insert(std::fmin(row.*response.allowed, infinity));
  }
  return limits.size() == 1 ? *limits.begin() : unknown;
}

class StudyChart {
 public:
  StudyChart(const Page& page, std::size_t address, const Response& response)
      : page_(page),
        sweep_(*page.results.sweep),
        address_(address),
        response_(response),
        x_unit_(page.unit(sweep_.units[address])),
        y_unit_(page.unit("Pa")) {
    chart_ = {.x = {capitalised(clipped(address_in_words(sweep_.addresses[address]), 44)), x_unit_.symbol},
              .y = {std::string(response.title), y_unit_.symbol},
              .width = full_width / 2,
              .height = 200};
    const SweepPoints points = dots_of(points_to_draw(sweep_), response);
    for (const SweepPoint* point : points) x_.include(place(*point).x);
    chart_.x_ends =
        is_search(sweep_) && x_.low > 0 && x_.high > 30 * x_.low ? Scale::Ends::logarithmic : Scale::Ends::round;
    add_curves(points);
    add_dots(points, true);
    add_dots(points, false);
    if (is_search(sweep_)) add_answer();
  }

  const Chart& chart() const { return chart_; }

 private:
  PlotPoint place(const SweepPoint& point) const {
    return {in_unit(point.values[address_], x_unit_), in_unit(point.*response_.pressure, y_unit_)};
  }

  void add_curves(const SweepPoints& points) {
    const auto families = families_of(points, address_);
    const bool labelled = sweep_.addresses.size() == 2 && families.size() <= 2 * distinct_pens;
    for (const auto& [others, family] : families) {
      Chart::Line line{"", {colour::rule, 1.1}};
      if (const std::size_t i = chart_.lines.size(); labelled) {
        line.name = value_text(page_, sweep_, 1 - address_, others[1 - address_]);
        line.pen = {i < distinct_pens ? colour::grey : colour::blue, i < distinct_pens ? 1.0 : 2.0, nth_dashes(i)};
      }
      for (const SweepPoint* point : family) line.points.push_back(place(*point));
      chart_.lines.push_back(std::move(line));
    }
  }

  void add_dots(const SweepPoints& points, bool passed) {
    Chart::Line dots{passed ? "passes" : "fails",
                     passed ? Pen{colour::green, 0, "", Symbol::circle} : Pen{colour::red, 0, "", Symbol::cross},
                     {},
                     Role::dots};
    for (const SweepPoint* point : points) {
      if (point->passed != passed) continue;
      dots.points.push_back(place(*point));
      const std::string pressure = response_.pressure == &SweepPoint::pressure_max
                                       ? highest_text(*point, page_.say)
                                       : page_.say.pressure(point->*response_.pressure);
      chart_.tips.push_back(
          {place(*point), fmt::format("{}: {}, {}", values_text(page_, sweep_, *point), pressure, dots.name)});
    }
    if (!dots.points.empty()) chart_.lines.push_back(std::move(dots));
  }

  void add_answer() {
    // A study of a limit or of a pipe may move the limit, which is then no level line.
    const double limit = in_unit(uniform_limit(page_, response_), y_unit_);
    const std::string& address = sweep_.addresses[0];
    const bool varied = address.find("limits.") != std::string::npos || address.find("pipe.") != std::string::npos;
    if (std::isfinite(limit) && !varied)
      chart_.lines.push_back({"limit", {colour::red, 1, "4 3"}, {{x_.low, limit}, {x_.high, limit}}, Role::limit});
    for (const SweepPoint& point : sweep_.points) {
      if (point.values[0] == sweep_.answer)
        chart_.pins.push_back({place(point), "answer", value_text(page_, sweep_, 0, sweep_.answer)});
    }
  }

  const Page& page_;
  const Sweep& sweep_;
  std::size_t address_;
  const Response& response_;
  Unit x_unit_, y_unit_;
  Extent x_;
  Chart chart_;
};

void add_curves(Page& page, const Sweep& sweep) {
  const std::size_t ran = points_to_draw(sweep).size();
  for (std::size_t i = 0; i < sweep.addresses.size() && ran > 0; ++i) {
    const Html charts =
        draw(StudyChart(page, i, highest_pressure).chart()) + draw(StudyChart(page, i, lowest_pressure).chart());
    std::string caption = "The extremes of pressure in the whole system against the " +
                          address_in_words(sweep.addresses[i]) + ", the worst of all scenarios.";
    if (sweep.addresses.size() == 2 && !families_of(points_that_ran(sweep), i).empty()) {
      caption += " Each line is for one " + address_in_words(sweep.addresses[1 - i]) + ".";
    }
    if (ran < points_that_ran(sweep).size()) caption += " Trials that were stopped once they had failed are left out.";
    page.figure(element("div", {{"class", "pair"}}, charts),
                caption + cut_short(std::min(ran, most_dots), ran, "that span the range"));
  }
}

void add_percentiles(Page& page, const Sweep& sweep) {
  const SweepStatistics statistics = statistics_of(sweep);
  const bool rough = !collapse_remark(sweep).empty();
  Listing listing{{{"Percentile"}}, {{"Highest pressure"}, {"Lowest pressure"}}};
  for (std::size_t i = 0; i < percentiles.size(); ++i) {
    const int percent = percentiles[i];
    listing.headings.push_back({percent == 0     ? "Least"
                                : percent == 100 ? "Greatest"
                                                 : fmt::format("{} %", percent),
                                "Pa"});
    listing.rows[0].push_back(page.peak(statistics.pressure_max[i], rough));
    listing.rows[1].emplace_back(statistics.pressure_min[i]);
  }
  page.table(listing, "The spread of the extremes over the variants that ran.");
}

std::string caveat_of(const SweepPoint& point) {
  const std::string shortcut = shortcut_of(point);
  if (!point.still_growing || !std::isnan(point.stopped_at)) return shortcut;
  return shortcut + (shortcut.empty() ? "" : ", ") + "had not settled";
}

void add_points(Page& page, const Sweep& sweep) {
  Listing listing;
  for (std::size_t i = 0; i < sweep.addresses.size(); ++i)
    listing.headings.push_back({capitalised(address_in_words(sweep.addresses[i])),
                                sweep.units[i].empty() ? std::string_view("1") : sweep.units[i]});
  listing.headings.insert(listing.headings.end(), {{"Highest pressure", "Pa"},
                                                   {"Lowest pressure", "Pa"},
                                                   {"Result"},
                                                   {"Governing check"},
                                                   {"In scenario"},
                                                   {"Caveat"}});
  SweepPoints points = points_that_ran(sweep);
  const std::size_t ran = points.size();
  if (!is_search(sweep) && ran > most_trial_rows) {
    std::ranges::stable_sort(points, {},
                             [](const SweepPoint* point) { return std::pair(point->passed, -point->pressure_max); });
    points.resize(most_trial_rows / 2);
  }
  for (const SweepPoint* point : points) {
    auto& row = listing.rows.emplace_back();
    for (std::size_t i = 0; i < sweep.addresses.size(); ++i)
      row.emplace_back(significant(in_unit(point->values[i], page.unit(sweep.units[i])), 5));
    const Html result =
        (point->passed && point->still_growing ? incomplete_badge()
                                               : badge(point->passed ? CheckStatus::pass : CheckStatus::fail)) +
        (is_search(sweep) && point->values[0] == sweep.answer ? " " + element("b", "answer") : Html()) +
        (point->may_fail ? " may fail" : "");
    const Listing::Cell highest =
        std::isnan(point->collapse_high) ? Listing::Cell(point->pressure_max) : whole(highest_text(*point, page.say));
    row.insert(row.end(), {highest, point->pressure_min, result, in_words(governing_rule_of(*point)),
                           point->governing_scenario, caveat_of(*point)});
  }
  page.table(listing, (is_search(sweep) ? "The trials." : "The variants.") +
                          cut_short(points.size(), ran, "that fail or have the highest pressure"));
  for (const std::string& remark : {shortcut_remark(sweep), collapse_remark(sweep)}) {
    if (!remark.empty()) page.add(element("p", {{"class", "aside"}}, remark));
  }
}

void add_errors(Page& page, const Sweep& sweep) {
  Listing listing{{{"Values"}, {"Why it could not run"}}};
  std::size_t all = 0;
  for (const SweepPoint& point : sweep.points) {
    if (!point.error.empty() && ++all <= most_errors)
      listing.rows.push_back({values_text(page, sweep, point), point.error});
  }
  page.table(listing, "Values that could not be run." + cut_short(listing.rows.size(), all, "that come first"));
}

/// The stroke that a closure study found, if it has more than one stage; else empty.
std::string staged_stroke(const Page& page, const Sweep& sweep) {
  if (sweep.study != "closure") return "";
  const Address valve = kind_and_id(sweep.addresses[0].substr(0, sweep.addresses[0].rfind('.')));
  for (const LoadCase* one : page.design_cases()) {
    const Item* item = one->item(valve.kind, valve.id);
    if (item != nullptr && item->fields.has("schedule") && timed_closing(*item))
      return ramp_in(page, item->fields.rows("schedule"));
  }
  return "";
}

StudyFinding finding_of_search(const Page& page, const Sweep& sweep) {
  const std::string what = address_in_words(sweep.addresses[0]);
  const std::string trials =
      "The study made " + counted(sweep.points.size(), "trial") + ". The results below are those of the ";
  if (std::isnan(sweep.answer) && all_passed(page.results.scenarios) && any_ended_early(page.results.scenarios)) {
    return {CheckStatus::not_made, "The study is incomplete",
            element("p", trials + "least value that passes so far, whose run did not settle.")};
  }
  if (const auto least = std::ranges::find(sweep.points, true, &SweepPoint::passed);
      std::isnan(sweep.answer) && least != sweep.points.end()) {
    return {CheckStatus::fail, "✕ No " + what + " meets the limits in every scenario",
            element("p", trials + "least value that passes where it plays a part, " +
                             value_text(page, sweep, 0, least->values[0]) +
                             ". The trials leave out the other scenarios, of which one or more fail.")};
  }
  if (std::isnan(sweep.answer)) {
    return {CheckStatus::fail, "✕ No " + what + " in the range meets the limits",
            element("p", trials + "nearest miss.")};
  }
  std::vector<std::string> larger;
  for (const SweepPoint& point : sweep.points) {
    if (point.values[0] > sweep.answer && !point.passed) larger.push_back(value_text(page, sweep, 0, point.values[0]));
  }
  const std::string stroke = staged_stroke(page, sweep);
  const Html stages = stroke.empty()
                          ? Html()
                          : element("p", element("b", "The valve must move " + stroke + ".") +
                                             " An even stroke that takes as long has not been shown to pass.");
  return {CheckStatus::pass,
          fmt::format("The {} {} that meets the limits is {}{}", sweep.study == "closure" ? "shortest" : "least", what,
                      value_text(page, sweep, 0, sweep.answer), stroke.empty() ? "" : ", in two stages"),
          stages + element("p", trials + "answer.") +
              (larger.empty() ? Html()
                              : element("p", element("b", "A larger value is not always safer.") +
                                                 " These fail: " + joined(larger) + "."))};
}

}  // namespace

StudyFinding finding_of(const Page& page, const Sweep& sweep) {
  if (is_search(sweep)) return finding_of_search(page, sweep);
  const SweepStatistics statistics = statistics_of(sweep);
  std::vector<std::string> varied;
  for (const std::string& address : sweep.addresses) varied.push_back(address_in_words(address));
  const std::string errors =
      statistics.errors > 0 ? " " + counted(statistics.errors, "variant") + " could not be run." : "";
  const std::size_t unfinished = std::ranges::count(sweep.points, true, &SweepPoint::still_growing);
  const std::string growth_caveat =
      unfinished > 0 ? " In " + counted(unfinished, "variant") + " the run ended before it had settled." : "";
  const std::string doubt = doubtful_passes(sweep);
  const bool all = statistics.passed == sweep.points.size() && unfinished == 0;
  return {all                      ? CheckStatus::pass
          : statistics.passed == 0 ? CheckStatus::fail
                                   : CheckStatus::not_made,
          fmt::format("{} of {} pass every check that was made", statistics.passed,
                      counted(sweep.points.size(), "variant")),
          element("p", "The sweep varied the " + joined(varied, " and the ") + "." + errors + growth_caveat) +
              (doubt.empty() ? Html() : element("p", doubt + "."))};
}

void add_study(Page& page) {
  if (!page.results.sweep) return;
  const Sweep& sweep = *page.results.sweep;
  page.section(sweep.study == "closure" ? "Closure study" : sweep.study == "size" ? "Sizing study" : "Sweep");
  add_curves(page, sweep);
  if (!is_search(sweep)) add_percentiles(page, sweep);
}

void add_trials(Page& page) {
  if (!page.results.sweep) return;
  const Sweep& sweep = *page.results.sweep;
  page.section(is_search(sweep) ? "Trials" : "Variants");
  add_points(page, sweep);
  add_errors(page, sweep);
}

}  // namespace surge::report
