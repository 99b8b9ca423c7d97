#include <fmt/core.h>

#include <algorithm>

#include "engine/core/basics.hpp"
#include "tools/formats/whamo/translation.hpp"
#include "tools/formats/whamo/valve_law.hpp"

namespace surge::whamo {
namespace {

Entry valve_entry(const Translation& translation, const Command& valve, const ValveLaw& law) {
  Entry entry(valve.where);
  entry.set("diameter", valve.number("DIAM"), translation.units.length);
  law.write(entry);
  return entry;
}

/// The bore of the narrowest link at a node, or of its narrowest conduit if only those are asked for.
std::optional<Number> narrowest_at(const Layout& layout, const std::string& node, bool conduits_only) {
  std::optional<Number> narrowest;
  for (const Placement* link : layout.links_at(node)) {
    const std::optional<Number> bore = conduits_only && !link->is("CONDUIT") ? std::nullopt : bore_at(*link, node);
    if (bore && (!narrowest || bore->value < narrowest->value)) narrowest = bore;
  }
  return narrowest;
}

/// Where the pressure is taken, and the area whose velocity head comes off WHAMO's energy head.
void write_sensor(const Translation& translation, const Placement& placed, Entry& entry) {
  const Command& valve = *placed.element;
  const Number given = valve.number_or("NODE", 0);
  const std::string node = valve.has("NODE") ? node_id(given) : placed.from;
  if (!translation.layout.nodes.contains(node))
    throw InputError(given.where, fmt::format("{}: there is no node {}", valve.name(), node), "correct the number");
  if (!valve.has("ELEV") && !translation.layout.nodes.at(node).elevation) {
    throw InputError(given.where,
                     fmt::format("{} senses the pressure at node {}, which has no elevation", valve.name(), node),
                     fmt::format("add NODE {} ELEV z to SYSTEM", node));
  }
  entry.set("sensor", Value{node, given.where}).copy("sensor_elevation", valve, "ELEV", translation.units.length);
  if (valve.has("AREA")) {
    entry.set("sensor_area", valve.number("AREA"), translation.units.area);
  } else if (const std::optional<Number> bore = narrowest_at(translation.layout, node, placed.is("PCVALVE"))) {
    entry.set("sensor_area", bore->as(circle_area(bore->value)), translation.units.area);
  }
}

void require_start_shut(const Translation& translation, const Command& valve) {
  for (const Command& guess : translation.deck.merged({"INITIAL"}).runs({"ELEM"})) {
    const Number opening = guess.number_or("OPENING", 0);
    if (guess.id == valve.id && opening.value != 0)
      throw unconfirmed(opening.where, valve.name() + ": a start that is not shut", "give OPENING 0");
  }
}

}  // namespace

void add_valve(Translation& translation, const Placement& placed) {
  const Command& valve = *placed.element;
  ValveLaw law(valve, translation.deck);
  const Schedule schedule = translation.tabulated_schedule(valve, "VSCHEDULE");
  if (law.extend_to(schedule.values())) {
    translation.warn(
        valve.need("VSCHEDULE").where,
        fmt::format(
            "the schedule goes beyond the table of {}, which is in {}; the table's end value holds there, as in WHAMO",
            valve.name(), law.by_angle() ? "degrees" : "percent"));
  }
  Entry entry = valve_entry(translation, valve, law);
  if (law.leaks()) entry.flag("tight", false);
  const std::vector<Number> openings = law.openings(schedule.values());
  if (std::ranges::all_of(openings, [&](const Number& each) { return each.value == openings.front().value; })) {
    entry.set("opening", openings.front());
  } else {
    entry.set("schedule", schedule.rows(openings));
  }
  translation.draft.add_link("valve", placed, entry);
}

void add_check_valve(Translation& translation, const Placement& placed) {
  const Command& valve = *placed.element;
  Placement link = placed;
  if (valve.has("REVERSE")) std::swap(link.from, link.to);
  const Number loss = valve.number_or("CLOSS", 0);
  if (loss.value < 0) valve.positive("CLOSS");
  translation.draft.add_link(
      "check_valve", link,
      Entry(valve.where)
          .set("diameter", valve.number("DIAM"), translation.units.length)
          .set("loss_coefficient", loss.as(loss_coefficient(discharge_coefficient(loss.value)))));
}

void add_relief_valve(Translation& translation, const Placement& placed) {
  const Command& valve = *placed.element;
  translation.english_only(valve, {"PRES"}, "write the deck in ENGLISH units");
  ValveLaw law(valve, translation.deck);
  if (law.by_angle())
    throw unconfirmed(valve.where, valve.name() + ": a relief valve that turns by an angle", "make it GATE or HOWELL");
  const XyTable lifts(valve.all({"PRES"}), valve.all({"OPEN"}), valve);
  law.extend_to(lifts.y);
  Entry entry = valve_entry(translation, valve, law);
  write_sensor(translation, placed, entry);
  entry.set("opening_time", valve.number("ORATE"), "s").set("closure_time", valve.number("CRATE"), "s");
  entry.set("lift_curve", rows_of({{lifts.x, "psi"}, {law.openings(lifts.y)}}));
  translation.draft.add_link("pilot_valve", placed, entry);
}

void add_pressure_control_valve(Translation& translation, const Placement& placed) {
  const Command& valve = *placed.element;
  translation.english_only(valve, {"PTARGET"}, "write the deck in ENGLISH units");
  const Number node = valve.number("NODE");
  if (valve.all({"NODE"}).front().value != node.value)
    throw unconfirmed(node.where, valve.name() + ": a second reference NODE");
  require_start_shut(translation, valve);
  Entry entry = valve_entry(translation, valve, ValveLaw(valve, translation.deck));
  write_sensor(translation, placed, entry);
  entry.set("setpoint", valve.number("PTARGET"), "psi");
  for (const std::string_view direction : {"OPENING", "CLOSING"}) valve.need(direction);
  for (const Command& group : valve.runs({"OPENING", "CLOSING"}, {"MAXRATE", "PMAX", "LINEAR", "ROOT"})) {
    const std::string prefix = group.keyword == "OPENING" ? "opening_" : "closure_";
    if (group.last_of({"LINEAR", "ROOT"}) == nullptr)
      throw InputError(group.where, fmt::format("{}: {} is neither LINEAR nor ROOT", valve.name(), group.keyword),
                       "add one");
    entry.set(prefix + "time", group.number("MAXRATE"), "s").set(prefix + "pressure", group.number("PMAX"), "psi");
    entry.text(prefix + "response", group.choice({"LINEAR", "ROOT"}) == "ROOT" ? "root" : "linear");
  }
  translation.draft.add_link("pilot_valve", placed, entry);
}

}  // namespace surge::whamo
