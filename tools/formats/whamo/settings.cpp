
#include <algorithm>
#include <set>

#include "tools/formats/whamo/translation.hpp"

namespace surge::whamo {
namespace {

constexpr double english_gravity = 32.2, metric_gravity = 9.806;
constexpr double newtons_per_pound = 4.4482216152605;
/// A history has about this many samples unless the case asks for more.
constexpr double usual_samples = 2000;

/// What a request for a NODE or an ELEM records. A node's flow is that of its link.
std::vector<std::string> requested(const Translation& translation, const Command& request) {
  std::vector<std::string> addresses;
  if (request.keyword == "NODE") {
    addresses = translation.draft.addresses_at(node_id(request.number("NODE")));
    if (!addresses.empty() && request.last_of({"Q", "GPM"}) == nullptr) addresses.pop_back();
    return addresses;
  }
  addresses = translation.draft.addresses_of(request.id);
  if (!addresses.empty()) return addresses;
  for (const Placement& boundary : translation.layout.placements) {
    if (boundary.element->id != request.id) continue;
    for (std::string& address : translation.draft.addresses_at(boundary.from)) addresses.push_back(std::move(address));
  }
  return addresses;
}

void write_record(const Translation& translation, Entry& settings) {
  const Command requests = translation.deck.merged({"HISTORY", "PLOT", "SPREADSHEET"});
  Array record;
  std::set<std::string> seen;
  for (const Command& request : requests.runs({"NODE", "ELEM"})) {
    const std::vector<std::string> addresses = requested(translation, request);
    if (addresses.empty())
      translation.warn(request.where, "output is asked of a node or element that is not in SYSTEM");
    for (const std::string& address : addresses) {
      if (seen.insert(address).second) record.push_back({address, request.where});
    }
  }
  if (!record.empty()) settings.set("record", Value{std::move(record), requests.where});
}

/// Each TMAX with its DTCOMP: the one in the same place in its own list, or else the last before it.
std::vector<Number> step_of_each_period(const Command& control) {
  std::vector<Number> steps = control.all({"DTCOMP"});
  if (steps.empty() || steps.size() == control.all({"TMAX"}).size()) return steps;
  Number step = steps.front();
  steps.clear();
  for (const Clause& clause : control.clauses) {
    if (clause.keyword == "DTCOMP") step = clause.numbers.front();
    if (clause.keyword == "TMAX") steps.push_back(step);
  }
  return steps;
}

/// The steps and THETA, which only WHAMO's scheme uses. So a value that it could not use is no error here.
void write_scheme(const Translation& translation, const Command& control, Entry& settings) {
  const Number theta = control.number_or("THETA", 0.6);
  if (theta.value >= 0.5 && theta.value <= 1) {
    settings.set("whamo_theta", theta);
  } else {
    translation.warn(theta.where, "THETA is not from 0.5 to 1, so it is left out");
  }
  const std::vector<Number> ends = control.all({"TMAX"}), steps = step_of_each_period(control);
  Series until{{}, "s"}, step{{}, "s"};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (ends[i].value <= (until.numbers.empty() ? 0 : until.numbers.back().value)) continue;
    if (steps[i].value <= 0)
      return translation.warn(steps[i].where, "DTCOMP is not above 0, so the steps are left out");
    until.numbers.push_back(ends[i]);
    step.numbers.push_back(steps[i]);
  }
  if (!until.numbers.empty()) settings.set("whamo_steps", rows_of({until, step}));
}

Value settings_of(const Translation& translation) {
  const Command control = translation.deck.merged({"CONTROL"});
  const bool metric = translation.units.metric;
  Entry settings(control.where);
  if (const std::optional<Number>& duration = translation.duration()) {
    settings.set("duration", *duration, "s");
    std::vector<Number> intervals = control.all({"DTOUT"});
    std::erase_if(intervals,
                  [&](const Number& each) { return each.value <= 0 || each.value * usual_samples >= duration->value; });
    if (!intervals.empty()) settings.set("output_interval", std::ranges::min(intervals, {}, &Number::value), "s");
  }
  settings.set("gravity", Number{metric ? metric_gravity : english_gravity, control.where}, metric ? "m/s2" : "ft/s2")
      .text("interpolation", "whamo")
      .text("cavitation", "none")
      .text("demand_law", "fixed");
  write_scheme(translation, control, settings);
  write_record(translation, settings);
  return settings.value();
}

/// WHAMO's DENSITY is a weight in lb/ft3.
Value fluid_of(const Translation& translation) {
  const Command given = translation.deck.merged({"FLUID"});
  translation.english_only(given, {"DENSITY"}, "remove it, and set fluid.density in the case");
  const Number weight = given.number_or("DENSITY", 62.4);
  const double gravity = translation.units.metric ? metric_gravity : english_gravity * foot;
  Entry fluid(given.where);
  fluid.set("density", weight.as(weight.value * newtons_per_pound / cubic_foot / gravity), "kg/m3");
  if (translation.barometer) fluid.set("atmospheric_pressure", *translation.barometer, "psi");
  return fluid.value();
}

}  // namespace

Document heading(const Translation& translation) {
  Entry top(translation.deck.start);
  if (!translation.deck.title.empty()) top.text("title", translation.deck.title);
  top.text("units", translation.units.metric ? "SI" : "US");
  if (!translation.units.metric)
    top.set("display", Entry(translation.deck.start).text("flow", "cfs").text("length", "ft").value());
  top.set("settings", settings_of(translation)).set("fluid", fluid_of(translation));
  translation.notes.assume("",
                           "heads are energy heads, as WHAMO's HEAD is. A pressure is head less elevation, so it "
                           "is above WHAMO's PRES by the velocity head");
  return top.keys();
}

}  // namespace surge::whamo
