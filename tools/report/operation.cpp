#include <fmt/core.h>

#include <algorithm>

#include "tools/report/groups.hpp"
#include "tools/report/histories.hpp"
#include "tools/report/load_case_words.hpp"
#include "tools/report/pump_duty.hpp"
#include "tools/report/rules.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/air_wording.hpp"

namespace surge::report {
namespace {

constexpr std::size_t most_operating_rows = 24, most_levels = 4, most_flows = 3, most_ids_listed = 40;

/// Something to keep to, for one element.
struct OperatingRule {
  std::string kind, id, text;

  bool operator==(const OperatingRule&) const = default;
};

using OperatingRules = Groups<OperatingRule, const LoadCase*>;

std::string manner_of_start(const Page& page, const Fields& fields) {
  const std::string time = fields.has("start_time") ? page.say.time(fields.number("start_time")) : "";
  if (!fields.has("motor_torque")) return "on a ramp of " + time;
  const std::string_view starter = fields.has("starter") ? fields.text("starter") : "direct";
  if (starter == "direct") return "direct on line";
  return fmt::format("with the {} starter{}", in_words(starter), time.empty() ? "" : " set to " + time);
}

/// From its events, so that only what was simulated becomes a rule.
std::vector<std::string> machine_rules(const Page& page, const LoadCase& load_case, const Item& item) {
  std::vector<std::string> rules;
  double halted = unknown, least_wait = unknown;
  for (const Event& event : load_case.run().events) {
    if (event.id != item.id || event.kind != item.model->kind) continue;
    if (event.type == EventType::trip || event.type == EventType::stop) halted = time_due(event, load_case);
    if (event.type == EventType::stop && item.fields.has("stop_time"))
      rules.push_back("Stop on a ramp of " + page.say.time(item.fields.number("stop_time")) + ".");
    if (event.type != EventType::start) continue;
    if (std::isnan(halted)) rules.push_back("Start " + manner_of_start(page, item.fields) + ".");
    least_wait = std::fmin(least_wait, time_due(event, load_case) - halted);
  }
  if (!std::isnan(least_wait)) {
    rules.push_back(fmt::format("After a trip or a stop, wait {} s and restart {}.", significant(least_wait, 3),
                                manner_of_start(page, item.fields)));
  }
  if (item.fields.has("speed_schedule"))
    rules.push_back("Change speed " + ramp_in(page, item.fields.rows("speed_schedule")) + ".");
  return rules;
}

/// An outlet that opens may stand for a burst, so only its closure is a rule.
std::vector<std::string> valve_rules(const Page& page, const Item& item, const SeriesRow* opening) {
  const Fields& fields = item.fields;
  if (opening == nullptr || opening->max == opening->min) return {};
  const bool is_outlet = is_device(item.model->kind);
  if (fields.has("schedule") && (!is_outlet || timed_closing(item)))
    return {"Move " + ramp_in(page, fields.rows("schedule")) + "."};
  std::vector<std::string> rules;
  if (fields.number_or("stroke_time", 0) > 0)
    rules.push_back("Regulate with a whole stroke in " + page.say.time(fields.number("stroke_time")) + ".");
  if (fields.number_or("closure_time", 0) > 0)
    rules.push_back("Close in " + page.say.time(fields.number("closure_time")) + ".");
  if (fields.number_or("opening_time", 0) > 0 && !is_outlet)
    rules.push_back("Open in " + page.say.time(fields.number("opening_time")) + ".");
  return rules;
}

void add_movement_rules(const Page& page, OperatingRules& rules) {
  for (const LoadCase* one : page.design_cases()) {
    for (const Item* item : one->items) {
      const std::string kind(item->model->kind);
      if (!adds_head(*item) && !is_closable(*item)) continue;
      for (const std::string& text : adds_head(*item)
                                         ? machine_rules(page, *one, *item)
                                         : valve_rules(page, *item, one->series(kind, item->id, "opening")))
        rules.add({kind, item->id, text}, one);
    }
  }
}

/// The range of a series over the design's load cases, and those in which it moves.
struct SeriesRange {
  Extent whole, initial;
  LoadCases cases;
};

SeriesRange range_of(const Page& page, const DeviceRow& device, std::string_view quantity) {
  SeriesRange range;
  for (const LoadCase* one : page.design_cases()) {
    const SeriesRow* series = one->series(device.kind, device.id, quantity);
    if (series == nullptr) continue;
    range.initial.include(one->initial_of(*series));
    if (!moves(*series)) continue;
    range.whole.include(series->min), range.whole.include(series->max);
    range.cases.push_back(one);
  }
  return range;
}

/// A vessel's air shrinks as the steady pressure rises, so a bare range of volumes would read as a tolerance.
std::string steady_air_of(const Page& page, const DeviceRow& device, const Extent& volumes) {
  std::vector<std::pair<double, double>> states;  // the air's volume and its pressure
  for (const LoadCase* one : page.design_cases()) {
    for (const VesselCharge& vessel : one->result->vessels) {
      if (vessel.id != device.id || vessel.kind != device.kind) continue;
      states.emplace_back(vessel.air_volume,
                          one->run().fluid.atmospheric_pressure * (vessel.free_air_volume / vessel.air_volume - 1));
    }
  }
  const auto volume = [&](double value) { return page.volume(value); };
  if (states.empty() || volume(volumes.low) == volume(volumes.high))
    return span_text(volumes, volume) + " of air in steady operation";
  const auto [least, most] = std::ranges::minmax(states);
  return fmt::format("{} of air at {} and {} at {} in steady operation, which is no tolerance on its charge",
                     volume(least.first), page.say.pressure(least.second), volume(most.first),
                     page.say.pressure(most.second));
}

/// What a device must be kept ready for, with the load cases that call on it. Nothing if none does.
std::pair<std::string, LoadCases> readiness_of(const Page& page, const DeviceRow& device) {
  const Traits& traits = traits_of(device.kind);
  const auto volume = [&](double value) { return page.volume(value); };
  const SeriesRange air = range_of(page, device, "air_volume");
  if (traits.vents_air) return {"Keep in service, to let air in and out.", air.cases};
  if (traits.stores_water != nullptr && !air.initial.empty()) {
    const bool empties = std::ranges::any_of(air.cases, [&](const LoadCase* one) {
      return one->series(device.kind, device.id, "air_volume")->max >= one->vessel_volume(device.kind, device.id);
    });
    return {fmt::format("Keep connected, with {}. {}.", steady_air_of(page, device, air.initial),
                        empties ? "It runs out of water" : "The air expands to " + volume(air.whole.high)),
            air.cases};
  }
  if (traits.stores_water != nullptr) {
    const SeriesRange level = range_of(page, device, "level");
    const auto in_metres = [&](double value) { return page.say.level(value); };
    return {fmt::format("Keep connected{}. Its level swings from {}.",
                        level.initial.empty() ? "" : ", standing at " + span_text(level.initial, in_metres),
                        span_text(level.whole, in_metres)),
            level.cases};
  }
  const SeriesRange flow = range_of(page, device, "flow");
  return {"Keep in service, with a clear outlet. It passes up to " + page.say.figure(flow.whole.high, Dimension::flow) +
              ".",
          flow.cases};
}

void add_device_rules(const Page& page, OperatingRules& rules) {
  Groups<std::pair<std::string, std::string>, const DeviceRow*> devices;
  for (const LoadCase* one : page.design_cases()) {
    for (const DeviceRow& device : one->run().devices) {
      if (!traits_of(device.kind).specified_by.empty()) devices.add({device.kind, device.id}, &device);
    }
  }
  for (const auto& group : devices) {
    const DeviceRow& device = *group.members.front();
    const auto [text, cases] = readiness_of(page, device);
    for (const LoadCase* one : cases) rules.add({device.kind, device.id, text}, one);
  }
  for (const LoadCase* one : page.design_cases()) {
    for (const Event& event : one->run().events) {
      if (event.type == EventType::trigger)
        rules.add({event.kind, event.id, "Keep in service, as set in the schedule."}, one);
    }
  }
}

/// A rule that a failing load case followed has not been shown to be enough.
Html failure_remark(const LoadCases& cases) {
  LoadCases failing = cases;
  std::erase_if(failing, [](const LoadCase* one) { return one->result->passed; });
  if (failing.empty()) return {};
  return " " + element("span", {{"class", "badge fail"}}, "✕") + " The limits are not met in " + names_of(failing) +
         ".";
}

void add_element_rows(const Page& page, Listing& listing) {
  OperatingRules rules;
  add_movement_rules(page, rules);
  add_device_rules(page, rules);
  Groups<std::pair<std::string, std::string>, const OperatingRules::Group*> alike;
  for (const OperatingRules::Group& rule : rules) alike.add({rule.key.kind, rule.key.text}, &rule);
  for (const auto& [key, members] : alike) {
    std::vector<std::string> ids;
    LoadCases cases;
    for (const OperatingRules::Group* rule : members) {
      ids.push_back(rule->key.id);
      std::ranges::copy_if(rule->members, std::back_inserter(cases),
                           [&](const LoadCase* one) { return std::ranges::count(cases, one) == 0; });
    }
    listing.rows.push_back(
        {named_together(capitalised(key.first), ids),
         key.second + (traits_of(key.first).closable || traits_of(key.first).rotates ? failure_remark(cases) : Html()) +
             (ids.size() > most_ids_named && ids.size() <= most_ids_listed ? element("small", joined(ids)) : Html()),
         numbers_of(cases)});
  }
}

/// The greatest flow of each station from which its pumps were tripped or stopped.
void add_flow_rows(const Page& page, Listing& listing) {
  Groups<std::string, std::pair<double, const LoadCase*>> flows;  // by the station's first pump
  Groups<std::string, std::string> pumps;
  std::string kind;
  for (const LoadCase* one : page.design_cases()) {
    for (const PumpStation& station : pump_stations(one->run())) {
      const auto slows = [&](const LinkRow* pump) {
        const SeriesRow* speed = one->series(pump->kind, pump->id, "speed");
        return speed != nullptr && speed->min < 0.9 * one->initial_of(*speed);
      };
      const Duty duty = duty_of(station, one->run());
      if (std::ranges::none_of(duty.running, slows)) continue;
      kind = station.front()->kind;
      const auto known = std::ranges::find_if(pumps, [&](const auto& group) {
        return std::ranges::any_of(
            station, [&](const LinkRow* pump) { return std::ranges::count(group.members, pump->id) > 0; });
      });
      const std::string key = known != pumps.end() ? known->key : station.front()->id;
      flows.add(key, {duty.point.x, one});
      for (const LinkRow* pump : duty.running) pumps.add(key, pump->id);
    }
  }
  for (std::size_t i = 0; i < std::min(flows.size(), most_flows); ++i) {
    const double flow = std::ranges::max((flows.begin() + i)->members).first;
    LoadCases cases;
    for (const auto& [own, one] : (flows.begin() + i)->members) {
      if (own > 0.999 * flow) cases.push_back(one);
    }
    listing.rows.push_back({named_together(capitalised(kind), (pumps.begin() + i)->members),
                            "Pump no more than " + page.say.figure(flow, Dimension::flow) +
                                " in steady operation. No trip or stop from a greater flow was simulated.",
                            numbers_of(cases)});
  }
}

void add_level_rows(const Page& page, Listing& listing) {
  Groups<std::string, std::string> levels;
  for (const LoadCase* one : page.design_cases()) {
    for (const Item* item : one->items) {
      if (is_node(item->model->kind) && item->fields.has("level")) levels.add(item->id, std::string(item->model->kind));
    }
  }
  if (levels.size() > most_levels) return;
  Html text;
  for (const auto& [id, kinds] : levels)
    text += Html(text.empty() ? "" : "; ") + named(kinds.front(), id) + " at " + page.level_range(id);
  if (!text.empty()) listing.rows.push_back({"Water levels", "Only these were simulated: " + text + ".", "all"});
}

void add_refilling_row(const Page& page, Listing& listing) {
  const LoadCase* most =
      std::ranges::max(page.design_cases(), {}, [](const LoadCase* one) { return one->run().air.lost(); });
  const AirVolumes& air = most->run().air;
  if (!has_dry_stretch(most->run()) || !(air.lost() > 1e-3 * air.largest)) return;
  const std::string after = std::isnan(air.refilled_at)
                                ? fmt::format(
                                      "The pipes still hold {} of air at the end of that run, which does not "
                                      "cover their refilling.",
                                      page.volume(air.last))
                                : "The pipes are full again at t = " + page.say.time(air.refilled_at) + ".";
  listing.rows.push_back(
      {"Refilling", "Up to " + page.volume(air.lost()) + " of water drains. " + after, most->number});
}

void add_frequency_rows(const Page& page, Listing& listing) {
  Groups<double, const LoadCase*> frequencies;
  for (const LoadCase* one : page.design_cases()) {
    const bool checked = std::ranges::any_of(one->result->checks, [](const Check& check) {
      return check.rule.starts_with("fatigue") && check.status != CheckStatus::not_made;
    });
    const double per_day = one->given && checked ? given(one->given->limits, "events_per_day") : unknown;
    if (per_day > 0) frequencies.add(per_day, one);
  }
  for (const auto& [per_day, cases] : frequencies) {
    listing.rows.push_back({"Fatigue",
                            fmt::format("Let {} happen no more than {} times a day.", cases.size() > 1 ? "each" : "it",
                                        significant(per_day, 3)) +
                                failure_remark(cases),
                            numbers_of(cases)});
  }
}

}  // namespace

void add_operation(Page& page) {
  if (page.load_cases.empty()) return;
  Listing listing{{{"Item"}, {"Keep to"}, {"Load cases"}}};
  add_flow_rows(page, listing);
  add_element_rows(page, listing);
  const std::size_t of_elements = listing.rows.size();
  listing.rows.resize(std::min(of_elements, most_operating_rows));
  add_refilling_row(page, listing);
  add_frequency_rows(page, listing);
  add_level_rows(page, listing);
  if (listing.rows.empty()) return;
  for (auto& row : listing.rows) {
    if (page.load_cases.size() == 1) row.back() = Html();
  }
  page.section("What the operator must keep to");
  page.paragraph(is_shown_safe(page.results)
                     ? "The conclusion holds for this operation. Other times, flows and levels were not "
                       "simulated, and need a check of their own."
                     : "This is the operation that was simulated. It has not been shown to meet the limits, so "
                       "it is not yet an instruction.");
  page.table(listing,
             "The operation on which the results rest." +
                 cut_short(most_operating_rows, of_elements, "first rules for elements"),
             "operation");
}

}  // namespace surge::report
