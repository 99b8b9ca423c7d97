#include "tools/report/route.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "models/framework/model.hpp"
#include "tools/case/words.hpp"

namespace surge::report {
namespace {

/// Nodes are named on a route that has no more than this many.
constexpr std::size_t most_nodes_named = 16;

using NodePlaces = std::map<std::string_view, double>;

/// The place on the chart of each node along the route. It includes nodes that are joined to the route by pumps and
/// valves alone, as in a pumping station.
NodePlaces nodes_along(const Route& route, const RouteRun& run, const std::vector<PipeOnRoute>& legs) {
  NodePlaces places;
  for (const PipeOnRoute& leg : legs) {
    const bool forwards = run.envelope(leg.first).chainage <= run.envelope(leg.last).chainage;
    places.emplace(forwards ? leg.pipe->from : leg.pipe->to, route.x(run.rows[leg.first]));
    places.emplace(forwards ? leg.pipe->to : leg.pipe->from, route.x(run.rows[leg.last]));
  }
  for (std::size_t before = 0; before != places.size();) {
    before = places.size();
    for (const LinkRow& link : run.run().links) {
      if (link.kind == "pipe" || link.to.empty()) continue;
      if (places.contains(link.from)) places.emplace(link.to, places[link.from]);
      if (places.contains(link.to)) places.emplace(link.from, places[link.to]);
    }
  }
  return places;
}

double place_of(const DeviceRow& device, const Route& route, const RouteRun& run,
                const std::vector<PipeOnRoute>& legs) {
  const auto leg = std::ranges::find_if(legs, [&](const PipeOnRoute& one) { return one.pipe->id == device.pipe; });
  if (leg == legs.end()) return unknown;
  const double start = run.envelope(leg->first).chainage, end = run.envelope(leg->last).chainage;
  return std::lerp(route.x(run.rows[leg->first]), route.x(run.rows[leg->last]),
                   (device.chainage - start) / (end - start));
}

void add_elements_on(const Route& route, const RouteRun& run, const Page& page, std::vector<ElementOnRoute>& all) {
  const auto add = [&](double x, std::string_view kind, std::string_view id) {
    if (std::isnan(x)) return;
    const auto is_same = [&](const ElementOnRoute& one) {
      return one.id == id && one.kind == kind && std::abs(one.x - x) < 0.01;
    };
    if (std::ranges::none_of(all, is_same)) all.push_back({x, kind, id});
  };
  const std::vector<PipeOnRoute> legs = legs_of(run);
  const NodePlaces nodes = nodes_along(route, run, legs);
  const auto at_node = [&](const std::string& id) { return nodes.contains(id) ? nodes.at(id) : unknown; };
  for (const DeviceRow& device : run.run().devices) {
    add(device.node.empty() ? place_of(device, route, run, legs) : at_node(device.node), device.kind, device.id);
  }
  for (const LinkRow& link : run.run().links) {
    if (link.kind != "pipe") add(at_node(link.from), link.kind, link.id);
  }
  for (const auto& [id, x] : nodes) {
    const std::string_view kind = kind_of_node(page.inputs, id);
    if (kind != "node" || nodes.size() <= most_nodes_named) add(x, kind, id);
  }
}

/// For elements of one kind at one place: "pumps P1, P2, P3", or "5 pumps PUMP-3830…" if that would be long.
Chart::Pin pin_of(const std::vector<const ElementOnRoute*>& members) {
  const ElementOnRoute& first = *members.front();
  std::vector<std::string> ids;
  for (const ElementOnRoute* one : members) ids.emplace_back(one->id);
  Chart::Pin pin{{first.x, unknown}, in_words(first.kind), joined(ids), "", first.kind == "node"};
  if (ids.size() == 1) return pin;
  pin.kind = plural(pin.kind);
  if (count_characters(pin.id) > 18) {
    pin.kind = fmt::format("{} {}", ids.size(), pin.kind);
    pin.id = ids.front() + "…";
  }
  return pin;
}

}  // namespace

RowVerdict RouteRun::verdict(std::size_t i) const {
  return scenario->verdicts.empty() ? RowVerdict() : scenario->verdicts[rows[i].row];
}

std::vector<const RouteRun*> Route::design_runs() const {
  const bool any = std::ranges::any_of(runs, [](const RouteRun& run) { return !run.scenario->comparison; });
  std::vector<const RouteRun*> design;
  for (const RouteRun& run : runs) {
    if (!any || !run.scenario->comparison) design.push_back(&run);
  }
  return design;
}

std::vector<PipeOnRoute> legs_of(const RouteRun& run) {
  std::vector<PipeOnRoute> legs;
  for (std::size_t i = 0; i < run.rows.size(); ++i) {
    const LinkRow* pipe = &run.run().links[run.envelope(i).link];
    if (legs.empty() || legs.back().pipe != pipe) legs.push_back({pipe, i, i});
    legs.back().last = i;
  }
  return legs;
}

Chart::Axis axis_along(const Route& route, const Page& page) {
  if (std::isnan(route.origin)) return {"Distance along the route", route.length.symbol};
  if (!page.results.units.stations) return {"Chainage", route.length.symbol};
  return {"Station", route.length.symbol,
          [say = page.say, unit = route.length](double x) { return say.chainage(unit.value_of(x)); }};
}

std::vector<ElementOnRoute> elements_along(const Route& route, const Page& page) {
  std::vector<ElementOnRoute> elements;
  for (const RouteRun* run : route.design_runs()) add_elements_on(route, *run, page, elements);
  return elements;
}

std::vector<Chart::Pin> pins_along(const Route& route, const Page& page) {
  std::vector<ElementOnRoute> elements = elements_along(route, page);
  std::ranges::stable_sort(elements, {}, [](const ElementOnRoute& one) { return traits_of(one.kind).prominence; });
  std::vector<std::vector<const ElementOnRoute*>> groups;
  for (const ElementOnRoute& one : elements) {
    auto group = std::ranges::find_if(groups, [&](const auto& members) {
      return std::abs(members[0]->x - one.x) < 0.01 && members[0]->kind == one.kind;
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&one);
  }
  std::vector<Chart::Pin> pins;
  for (const auto& members : groups) pins.push_back(pin_of(members));
  return pins;
}

std::string places_along(const Route& route) {
  const RouteRun& run = route.runs.front();
  std::string lines;
  for (const PipeOnRoute& leg : legs_of(run)) {
    for (const std::size_t i : {leg.first, leg.last}) {
      lines += fmt::format("{:.8g} {:.8g} ", route.x(run.rows[i]), in_unit(run.envelope(i).chainage, route.length));
    }
    lines += clipped(leg.pipe->id) + '\n';
  }
  return lines;
}

}  // namespace surge::report
