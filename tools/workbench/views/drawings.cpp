#include "tools/workbench/views/drawings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "models/framework/model.hpp"
#include "tools/report/route.hpp"
#include "tools/workbench/views/forms.hpp"

namespace surge::workbench {
namespace {

/// Far finer than a drawing, and short to write.
double trimmed(double number) { return std::round(number * 1e4) / 1e4; }

/// A line along a route, as a head in m and as a pressure in Pa.
struct Ordinate {
  std::string_view name;
  double head, pressure;
};

std::array<Ordinate, 7> ordinates_of(const EnvelopeRow& row, const RowVerdict& verdict, const Fluid& fluid) {
  const auto of_pressure = [&](std::string_view name, double pressure) {
    return Ordinate{name, row.elevation + pressure / fluid.unit_weight(), pressure};
  };
  return {{{"highest", row.head_max, row.pressure_max},
           {"lowest", row.head_min, row.pressure_min},
           {"steady", row.head_initial, (row.head_initial - row.elevation) * fluid.unit_weight()},
           of_pressure("pipe", 0),
           of_pressure("upper_limit", verdict.allowed_max),
           of_pressure("lower_limit", verdict.allowed_min),
           of_pressure("vapour", fluid.vapour_head() * fluid.unit_weight())}};
}

Json pipes_along(const report::RouteRun& along) {
  Json pipes = Json::array();
  for (const report::PipeOnRoute& leg : report::legs_of(along)) {
    const LinkRow& pipe = *leg.pipe;
    pipes.push_back({{"id", pipe.id}, {"from", pipe.from}, {"to", pipe.to}, {"first", leg.first}, {"last", leg.last}});
  }
  return pipes;
}

Json long_section_of(const report::Page& page, const report::Route& route) {
  const report::RouteRun& along = route.runs.front();
  const Fluid& fluid = along.run().fluid;
  const Unit head = display_unit(Dimension::length, page.results.units);
  const Unit pressure = display_unit(Dimension::pressure, page.results.units);
  std::map<std::string, std::vector<double>, std::less<>> heads, pressures;
  std::vector<double> x, chainage, centre;
  std::vector<int> fails;
  for (std::size_t i = 0; i < along.rows.size(); ++i) {
    const EnvelopeRow& row = along.envelope(i);
    x.push_back(trimmed(route.x(along.rows[i])));
    chainage.push_back(row.chainage);
    centre.push_back(row.elevation);
    fails.push_back(along.verdict(i).fails);
    for (const Ordinate& one : ordinates_of(row, along.verdict(i), fluid)) {
      heads[std::string(one.name)].push_back(trimmed(one.head / head.factor));
      pressures[std::string(one.name)].push_back(trimmed(one.pressure / pressure.factor));
    }
  }
  Json elements = Json::array();
  for (const report::ElementOnRoute& one : report::elements_along(route, page)) {
    const Model* model = find_model(one.kind);
    elements.push_back({{"x", one.x},
                        {"owner", KeyPath{std::string(one.kind), std::string(one.id)}},
                        {"movable", model != nullptr && model->family == Family::device}});
  }
  return {{"name", route.name()},
          {"first_row", along.rows.data() - along.run().routes.data()},
          {"x", x},
          {"x_title", fmt::format("{} ({})", std::isnan(route.origin) ? "Distance" : "Chainage", route.length.symbol)},
          {"x_unit", route.length.symbol},
          {"chainage", chainage},
          {"centre", centre},
          {"fails", fails},
          {"head", {{"unit", head.symbol}, {"lines", heads}}},
          {"pressure", {{"unit", pressure.symbol}, {"lines", pressures}}},
          {"pressure_per_head", fluid.unit_weight() * head.factor / pressure.factor},
          {"pipes", pipes_along(along)},
          {"elements", elements}};
}

/// A quantity in time, in SI.
struct Trace {
  std::vector<double> time, values;

  /// Samples may miss the peaks.
  void add_extremes(const Extremes& extremes) {
    for (const auto& [when, head] :
         {std::pair(extremes.time_of_max, extremes.head_max), std::pair(extremes.time_of_min, extremes.head_min)}) {
      const auto place = std::ranges::upper_bound(time, when) - time.begin();
      time.insert(time.begin() + place, when);
      values.insert(values.begin() + place, head);
    }
  }
};

Json history_view(const Results& results, std::string_view quantity, std::string_view stored, Trace trace) {
  const Unit unit = shown_unit(stored, results.units);
  for (double& value : trace.values) value = in_unit(value, unit);
  return {{"label", label_of(quantity)}, {"unit", unit.symbol}, {"time", trace.time}, {"values", trace.values}};
}

/// The pressure first, since the limits are on it.
Json pressure_and_head(const Results& results, const Trace& heads, double elevation, const Fluid& fluid) {
  Trace pressures = heads;
  for (double& value : pressures.values) value = (value - elevation) * fluid.unit_weight();
  return Json::array({history_view(results, "pressure", "Pa", pressures), history_view(results, "head", "m", heads)});
}

}  // namespace

Json long_sections_of(const report::Page& page, const ScenarioResult& scenario) {
  Json sections = Json::array();
  for (const report::Route& route : report::routes_in(page)) {
    if (route.runs.front().scenario == &scenario) sections.push_back(long_section_of(page, route));
  }
  return sections;
}

Json plan_of(const Results& results, const ScenarioResult& scenario) {
  const RunResult& run = scenario.run;
  Json nodes = Json::object(), links = Json::array(), devices = Json::array();
  for (const NodeRow& node : run.nodes) {
    if (!std::isnan(node.x + node.y)) nodes[node.id] = Json::array({node.x, node.y});
  }
  if (nodes.size() < 2) return {};
  for (const LinkRow& link : run.links)
    links.push_back({{"owner", KeyPath{link.kind, link.id}}, {"from", link.from}, {"to", link.to}});
  const Wording say{results.units};
  for (std::size_t first = 0, end = 0; first < run.envelope.size(); first = end) {
    double highest = -infinity, lowest = infinity;
    bool fails = false;
    for (; end < run.envelope.size() && run.envelope[end].link == run.envelope[first].link; ++end) {
      highest = std::max(highest, run.envelope[end].pressure_max);
      lowest = std::min(lowest, run.envelope[end].pressure_min);
      fails |= !scenario.verdicts.empty() && scenario.verdicts[end].fails;
    }
    links[run.envelope[first].link].update(
        {{"chainages", Json::array({run.envelope[first].chainage, run.envelope[end - 1].chainage})},
         {"fails", fails},
         {"extremes", say.pressure(lowest) + " to " + say.pressure(highest)}});
  }
  for (const DeviceRow& device : run.devices) {
    devices.push_back({{"owner", KeyPath{device.kind, device.id}},
                       {"node", device.node},
                       {"pipe", device.pipe},
                       {"chainage", device.chainage}});
  }
  return {{"nodes", nodes}, {"links", links}, {"devices", devices}};
}

Json histories_at(const Results& results, const RunResult& run, std::size_t route_row) {
  const EnvelopeRow& row = run.envelope[run.routes.at(route_row).row];
  const Wording say{results.units};
  Trace heads{run.frame_time, run.frames.column(route_row)};
  const double interval = run.duration / static_cast<double>(std::max<std::size_t>(heads.time.size(), 2) - 1);
  heads.add_extremes(row);
  return {{"title", say.place(run, row)},
          {"remark",
           fmt::format("Sampled every {} s, with the true extremes. A gauge records more.", significant(interval, 2))},
          {"series", pressure_and_head(results, heads, row.elevation, run.fluid)}};
}

Json histories_of(const Results& results, const RunResult& run, const KeyPath& owner) {
  const Model* model = find_model(owner.at(0));
  const bool is_node = model != nullptr && model->family == Family::node;
  Json series = Json::array();
  for (std::size_t i = 0; i < run.series.size(); ++i) {
    const SeriesRow& row = run.series[i];
    const bool of_node = is_node && row.kind == "node";
    if (row.id != owner.at(1) || (row.kind != owner[0] && !of_node) || (of_node && row.quantity == "pressure"))
      continue;
    Trace trace{run.time, run.history.column(i)};
    if (of_node && row.quantity == "head") {
      trace.add_extremes(run.node(row.id));
      for (Json& one : pressure_and_head(results, trace, run.node(row.id).elevation, run.fluid))
        series.push_back(std::move(one));
    } else {
      series.push_back(history_view(results, row.quantity, row.unit, std::move(trace)));
    }
  }
  return {{"title", label_of(owner[0]) + ' ' + owner[1]},
          {"remark", series.empty() ? "Nothing was recorded of it in this scenario." : ""},
          {"series", series}};
}

Json wave_along(const Results& results, const RunResult& run, std::size_t first, std::size_t count) {
  const Unit unit = display_unit(Dimension::length, results.units);
  Json frames = Json::array();
  for (std::size_t frame = 0; frame < run.frames.rows(); ++frame) {
    const std::vector<double> all = run.frames.block(frame, 1);
    std::vector<double> heads;
    for (std::size_t i = first; i < first + count; ++i) heads.push_back(trimmed(all.at(i) / unit.factor));
    frames.push_back(heads);
  }
  return {{"time", run.frame_time}, {"heads", frames}};
}

}  // namespace surge::workbench
