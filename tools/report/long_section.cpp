
#include <algorithm>

#include "tools/report/envelope.hpp"
#include "tools/report/groups.hpp"
#include "tools/report/off_route_section.hpp"
#include "tools/report/sections.hpp"
#include "tools/report/wave.hpp"
#include "tools/results/air_wording.hpp"
#include "tools/results/collapse_peaks.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

using Role = Chart::Line::Role;

/// Of all the page's animations together, and of one: a value takes four bytes.
constexpr double frame_values_in_page = 400e3, frame_values_in_route = 160e3;

constexpr std::size_t most_comparisons_drawn = 2, most_pins_of_a_kind = 6;
/// Load cases within this share of the whole range of pressure govern equally.
constexpr double tie_share = 0.005;

/// Whether a long section is drawn in head above datum or in gauge pressure.
enum class View { head, pressure };

// Pressures at a row of a run, Pa gauge.
double highest(const RouteRun& run, std::size_t i) { return run.envelope(i).pressure_max; }
double lowest(const RouteRun& run, std::size_t i) { return run.envelope(i).pressure_min; }
double atmospheric(const RouteRun&, std::size_t) { return 0; }

double steady(const RouteRun& run, std::size_t i) {
  return (run.envelope(i).head_initial - run.envelope(i).elevation) * run.run().fluid.unit_weight();
}

double vapour(const RouteRun& run, std::size_t) {
  return run.run().fluid.vapour_pressure - run.run().fluid.atmospheric_pressure;
}

double allowed_highest(const RouteRun& run, std::size_t i) { return run.verdict(i).allowed_max; }

/// The lowest allowed pressure; unknown where it would only repeat the vapour line.
double allowed_lowest(const RouteRun& run, std::size_t i) {
  const double above_vapour = (run.verdict(i).allowed_min - vapour(run, i)) / run.run().fluid.unit_weight();
  return above_vapour > 1.01 * separation_margin ? run.verdict(i).allowed_min : unknown;
}

/// Whether two lines coincide. They are compared between their points, since grids differ and a line may step at a
/// joint.
bool coincide(const std::vector<PlotPoint>& a, const std::vector<PlotPoint>& b) {
  for (std::size_t i = 1; i < a.size(); ++i) {
    if (a[i].x - a[i - 1].x < 1e-3) continue;
    const double x = (a[i - 1].x + a[i].x) / 2, mine = value_at(a, x), theirs = value_at(b, x);
    if (std::isnan(mine) != std::isnan(theirs) || std::abs(mine - theirs) > 2e-3) return false;
  }
  return true;
}

std::vector<PlotPoint> part_of(const std::vector<PlotPoint>& line, const Extent& stretch) {
  std::vector<PlotPoint> part{{stretch.low, value_at(line, stretch.low)}};
  const auto first = std::ranges::lower_bound(line, stretch.low, {}, &PlotPoint::x);
  std::copy(first, std::ranges::upper_bound(first, line.end(), stretch.high, {}, &PlotPoint::x),
            std::back_inserter(part));
  part.push_back({stretch.high, value_at(line, stretch.high)});
  return part;
}

class LongSection {
 public:
  LongSection(const Page& page, const Route& route, View view)
      : page_(page),
        route_(route),
        design_(route.design_runs()),
        view_(view),
        unit_(page.unit(view == View::head ? "m" : "Pa")) {
    chart_.x = axis_along(route, page);
    chart_.y = {view == View::head ? "Head above datum" : "Gauge pressure", unit_.symbol};
    chart_.height = view == View::head ? 240 : 190;
    chart_.places = places_along(route);
    add_envelope();
    add_steady_line();
    if (view == View::head) add_pipe();
    add_comparisons();
    add_limits();
    if (view == View::head) add_air();
  }

  const Chart& chart() const { return chart_; }

 private:
  ValueAt shown(ValueAt pressure) const {
    return [this, pressure](const RouteRun& run, std::size_t i) {
      const double head = run.envelope(i).elevation + pressure(run, i) / run.run().fluid.unit_weight();
      return in_unit(view_ == View::head ? head : pressure(run, i), unit_);
    };
  }

  std::vector<PlotPoint> line_of(const RouteRun& run, const ValueAt& pressure) const {
    return line_along(route_, run, shown(pressure));
  }

  /// Devices that are too many to name get a symbol and a line of the legend.
  void add_pipe() {
    const std::vector<PlotPoint> profile = line_of(route_.runs.front(), atmospheric);
    chart_.areas.insert(chart_.areas.begin(), {"", "#f1ede6", profile});
    chart_.lines.push_back({"Pipe", {colour::ink, 2.2}, profile});
    std::vector<Chart::Pin> pins = pins_along(route_, page_);
    Groups<std::string, const Chart::Pin*> kinds;
    for (Chart::Pin& pin : pins) {
      pin.at.y = value_at(profile, std::max(profile.front().x, std::min(pin.at.x, profile.back().x)));
      kinds.add(pin.kind, &pin);
    }
    for (const auto& [kind, members] : kinds) {
      Chart::Line dots{counted(members.size(), kind), nth_pen(chart_.lines.size() + 2), {}, Role::dots};
      for (const Chart::Pin* pin : members) {
        if (pin->minor || members.size() <= most_pins_of_a_kind)
          chart_.pins.push_back(*pin);
        else
          dots.points.push_back(pin->at);
      }
      dots.pen.width = 0;
      if (!dots.points.empty()) chart_.lines.push_back(std::move(dots));
    }
  }

  void add_envelope() {
    const std::vector<PlotPoint> high = envelope_of(route_, Bound::highest, shown(highest)).points,
                                 low = envelope_of(route_, Bound::lowest, shown(lowest)).points;
    const std::string of = view_ == View::head ? " head" : " pressure";
    chart_.areas.push_back({"", "rgba(23,99,166,0.06)", high, low});
    chart_.lines.push_back({"Highest" + of, {.colour = colour::red, .width = 1.8, .symbol = Symbol::triangle}, high});
    chart_.lines.push_back({"Lowest" + of, {colour::blue, 1.8, "", Symbol::inverted, true}, low});
    if (view_ == View::pressure) add_extremes();
    if (view_ == View::pressure && design_.size() > 1) add_governing_cases(high, low);
    std::vector<Extent> failing;
    for (const RouteRun* run : design_) std::ranges::copy(failing_stretches(route_, *run), std::back_inserter(failing));
    failing = merged(std::move(failing));
    for (const Extent& stretch : failing) {
      chart_.areas.push_back(
          {&stretch == failing.data() ? "A check fails" : "", hatching, part_of(high, stretch), part_of(low, stretch)});
    }
    if (!failing.empty()) chart_.strips.push_back({"Fails", failing});
  }

  void add_extremes() {
    Chart::Callout top{{unknown, -infinity}, "", colour::red, true},
        bottom{{unknown, infinity}, "", colour::blue, false};
    for (const RouteRun* run : design_) {
      const CollapseTimes collapses(run->run());
      for (std::size_t i = 0; i < run->rows.size(); ++i) {
        const EnvelopeRow& row = run->envelope(i);
        if (const double y = in_unit(row.pressure_max, unit_); y > top.at.y) {
          top.at = {route_.x(run->rows[i]), y};
          top.text = collapses.peak_follows(row) ? page_.say.about(row.pressure_max, Dimension::pressure)
                                                 : page_.say.pressure(row.pressure_max);
        }
        if (const double y = in_unit(row.pressure_min, unit_); y < bottom.at.y)
          bottom.at = {route_.x(run->rows[i]), y}, bottom.text = page_.say.pressure(row.pressure_min);
      }
    }
    chart_.callouts = {top, bottom};
  }

  void add_governing_cases(const std::vector<PlotPoint>& high, const std::vector<PlotPoint>& low) {
    Extent range;
    for (std::size_t i = 0; i < high.size(); ++i) range.include(high[i].y), range.include(low[i].y);
    for (const Bound bound : {Bound::highest, Bound::lowest}) {
      const bool upper = bound == Bound::highest;
      Chart::Strip strip{upper ? "Highest" : "Lowest", {}, upper ? "#f3d9d5" : "#d3e3f2"};
      for (const auto& [along, run] :
           envelope_of(route_, bound, shown(upper ? highest : lowest), tie_share * range.span()).stretches) {
        const std::string& number = page_.load_case(*run->scenario).number;
        strip.marked.push_back(along);
        strip.labels.push_back({number + " " + run->scenario->name, number});
      }
      chart_.strips.push_back(std::move(strip));
    }
  }

  /// Of the load case that starts highest.
  void add_steady_line() {
    const auto mean_pressure = [](const RouteRun* run) {
      double sum = 0;
      for (std::size_t i = 1; i < run->rows.size(); ++i)
        sum += steady(*run, i) * (run->rows[i].distance - run->rows[i - 1].distance);
      return std::round(sum / run->rows.back().distance / 100);
    };
    const RouteRun* top = std::ranges::max(design_, {}, mean_pressure);
    const bool shared =
        std::ranges::all_of(design_, [&](const RouteRun* run) { return !(mean_pressure(run) < mean_pressure(top)); });
    chart_.lines.push_back({(view_ == View::head ? "Steady grade line" : "Steady pressure") +
                                (shared ? "" : of_cases({&page_.load_case(*top->scenario)})),
                            {colour::grey, 1.2, "9 3"},
                            line_of(*top, steady)});
  }

  void add_comparisons() {
    std::size_t drawn = 0;
    for (const RouteRun& run : route_.runs) {
      if (std::ranges::count(design_, &run) > 0 || drawn == most_comparisons_drawn) continue;
      const Pen pen{drawn == 0 ? colour::amber : colour::purple, 1.2, drawn == 0 ? "5 2" : "2 2"};
      chart_.lines.push_back({clipped(run.scenario->name) + ", for comparison", pen, line_of(run, highest)});
      chart_.lines.push_back({"", pen, line_of(run, lowest)});
      ++drawn;
    }
  }

  /// As head the limits would crowd the pipe, so only that on the highest pressure is drawn, if it fits.
  void add_limits() {
    add_reference("Allowed highest", allowed_highest, {colour::red, 1, "12 3 2 3"},
                  view_ == View::head ? Role::guide : Role::limit);
    if (view_ == View::head) return;
    add_reference("Allowed lowest", allowed_lowest, {colour::blue, 1, "7 2 1.5 2 1.5 2"}, Role::limit);
    add_reference("Vapour pressure", vapour, {colour::grey, 1.3, "1.5 2.5"}, Role::guide);
  }

  /// One line if the load cases agree on it, and else one for each group that does.
  void add_reference(const std::string& name, const ValueAt& pressure, const Pen& pen, Role role) {
    std::vector<std::pair<std::vector<PlotPoint>, LoadCases>> lines;
    for (const RouteRun* run : design_) {
      std::vector<PlotPoint> points = line_of(*run, pressure);
      auto same = std::ranges::find_if(lines, [&](const auto& other) { return coincide(points, other.first); });
      if (same == lines.end()) same = lines.insert(same, {points, {}});
      same->second.push_back(&page_.load_case(*run->scenario));
    }
    for (const auto& [points, cases] : lines) {
      if (std::ranges::all_of(points, [](PlotPoint point) { return std::isnan(point.y); })) continue;
      Pen own = pen;
      if (&points != &lines.front().first) own.dashes = nth_dashes(1 + chart_.lines.size() % 2);
      chart_.lines.push_back({lines.size() == 1 ? name : name + of_cases(cases), own, points, role});
    }
  }

  void add_air() {
    for (const auto& strip :
         {std::pair("Part full", &RunResult::initial_part_full), std::pair("Drains", &RunResult::part_full)}) {
      std::vector<Extent> extents;
      for (const RouteRun* run : design_) {
        if (has_dry_stretch(run->run()))
          std::ranges::copy(along_route(run->run().*strip.second, route_, *run), std::back_inserter(extents));
      }
      if (!extents.empty()) chart_.strips.push_back({strip.first, merged(std::move(extents)), "#e9c46a"});
    }
  }

  const Page& page_;
  const Route& route_;
  std::vector<const RouteRun*> design_;
  View view_;
  Unit unit_;
  Chart chart_;
};

/// The caption's warning that the extremes lie off this route, as they may in a network.
std::string what_it_misses(const Page& page, const Route& route) {
  std::vector<double> on_route;
  for (const Bound bound : {Bound::highest, Bound::lowest}) {
    for (const PlotPoint& point : pressure_envelope(route, bound, Unit())) on_route.push_back(point.y);
  }
  if (page.highest_case() == nullptr || on_route.empty()) return "";
  const auto [low, high] = std::ranges::minmax(on_route);
  if (highest_pressure_row(page.highest_case()->run())->pressure_max < high + noticeable_pressure &&
      lowest_pressure_row(page.lowest_case()->run())->pressure_min > low - noticeable_pressure)
    return "";
  return " Pipes off this route see more extreme pressures: the table of load cases has those of the whole system.";
}

std::string key_to_air(const Chart& chart) {
  const auto has = [&](std::string_view name) {
    return std::ranges::count(chart.strips, name, &Chart::Strip::name) > 0;
  };
  if (!has("Drains")) return "";
  return has("Part full") ? " The bars mark where the pipe has air in it at the start, and how far it drains."
                          : " The bar marks how far the pipe drains.";
}

void add_envelope(Page& page, const Route& route, double frame_values) {
  LoadCases cases;
  for (const RouteRun* run : route.design_runs()) cases.push_back(&page.load_case(*run->scenario));
  const std::size_t all = page.design_cases().size();
  const std::string over = all == 1              ? ""
                           : cases.size() == all ? ", over all the load cases"
                                                 : ", in load cases " + numbers_of(cases);
  const Chart head = LongSection(page, route, View::head).chart();
  Html figures =
      page.numbered_figure(draw(head), "The envelope of head along " + named("route", route.name()) + over +
                                           ": the highest and lowest that each point sees." + key_to_air(head));
  figures += wave_player(route, page, frame_values);
  figures +=
      page.numbered_figure(draw(LongSection(page, route, View::pressure).chart()),
                           std::string("The same as pressure.") +
                               (cases.size() > 1 ? " The bars name the load case that governs each stretch." : "") +
                               what_it_misses(page, route));
  page.add(element("div", {{"class", "route"}}, figures));
}

void add_off_route_section(Page& page, const OffRouteSection& section) {
  const Route route{{{section.scenario, section.rows}}, distance_unit(page.results.units)};
  const RunResult& result = section.scenario->run;
  const std::string& pipe = result.links[result.envelope[section.rows.back().row].link].id;
  const Html way =
      (section.start.empty() ? Html("along ") : "from " + named("node", section.start) + " to the end of ") +
      named("pipe", pipe) +
      (page.load_cases.size() > 1 ? ", in " + page.title_of(page.load_case(*section.scenario)) : Html());
  page.section("Off the route: " + section.goal);
  page.figure(draw(LongSection(page, route, View::head).chart()), "The envelope of head " + way + ".");
  page.figure(draw(LongSection(page, route, View::pressure).chart()),
              "The same as pressure, with " + section.goal + " of the whole system.");
}

}  // namespace

void add_envelopes(Page& page) {
  const std::vector<Route> routes = shared_routes(page.results);
  if (routes.empty()) return;
  page.section("Envelope");
  for (const Route& route : routes) {
    add_envelope(page, route,
                 std::min(frame_values_in_route, frame_values_in_page / static_cast<double>(routes.size())));
    add_fatigue_life(page, route);
  }
}

void add_off_route_sections(Page& page) {
  for (const OffRouteSection& section : off_route_sections(page.results.scenarios))
    add_off_route_section(page, section);
}

void add_own_long_sections(Page& page, const LoadCase& load_case) {
  for (const Route& route : routes_in(page)) {
    if (route.runs.front().scenario != load_case.result) continue;
    Chart chart = LongSection(page, route, View::pressure).chart();
    chart.height = 130;
    page.figure(draw(chart), "The envelope of pressure along " + named("route", route.name()) + ".");
  }
}

}  // namespace surge::report
