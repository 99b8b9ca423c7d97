#include <fmt/core.h>

#include "engine/core/basics.hpp"
#include "tools/formats/whamo/translation.hpp"

namespace surge::whamo {
namespace {

/// The lag that fits a run of WHAMO's electric governor, s.
constexpr double electric_governor_lag = 0.33;

const Command& operation_of(const Translation& translation, std::string_view keyword, const Command& machine) {
  const auto found = translation.deck.operations.find(fmt::format("{} {}", keyword, machine.id));
  if (found != translation.deck.operations.end()) return found->second;
  throw InputError(machine.where, fmt::format("{} has no {}", machine.name(), keyword),
                   fmt::format("add {} ID {} ... FINISH", keyword, machine.id));
}

/// A keyword of a machine's table, and how its numbers go into the case.
struct Listed {
  std::string_view keyword, unit;
  double factor = 1;
};

/// A row for each pair of values on the two axes, with the entries of the tables. The first axis varies fastest.
Value grid_rows(const Command& characteristic, const std::vector<Listed>& lists) {
  std::vector<Series> columns;
  for (const Listed& list : lists) {
    characteristic.need(list.keyword);
    columns.push_back({scaled(characteristic.all({list.keyword}), list.factor), list.unit});
  }
  const std::vector<Number> fast = std::move(columns[0].numbers), slow = std::move(columns[1].numbers);
  for (std::size_t i = 2; i < lists.size(); ++i) {
    if (columns[i].numbers.size() == fast.size() * slow.size()) continue;
    throw InputError(
        characteristic.need(lists[i].keyword).where,
        fmt::format("{}: this table has {} values", characteristic.name(), columns[i].numbers.size()),
        fmt::format("give {} ({}) by {} ({})", fast.size(), lists[0].keyword, slow.size(), lists[1].keyword));
  }
  columns[0].numbers = columns[1].numbers = {};
  for (const Number& value : slow) {
    columns[0].numbers.insert(columns[0].numbers.end(), fast.begin(), fast.end());
    columns[1].numbers.insert(columns[1].numbers.end(), fast.size(), value);
  }
  return rows_of(columns);
}

void write_runner(const Translation& translation, const Command& turbine, Entry& entry) {
  const Command& table = translation.deck.characteristic("TCHAR", turbine);
  const Listed gates{"GATE", "", 0.01}, flows{"Q", "cfs"};
  if (table.choice({"HEAD", "PHI"}) != "PHI") {
    translation.ignore(table, {"DMODEL"}, "on a table by HEAD");
    entry.set("prototype_table", grid_rows(table, {gates, {"HEAD", "ft"}, flows, {"EFFICIENCY"}}));
    return;
  }
  const Number diameter = turbine.number("DIAM"), foot_of_model{1, table.where};
  const double model_scale = table.has("DMODEL") ? table.positive("DMODEL").value / 12 : 1;
  if (model_scale != 1) {
    translation.warn(table.need("DMODEL").where,
                     "as in WHAMO, the runner's diameter is divided by DMODEL in feet for "
                     "PHI as well as for flow and power; check that the table means that");
  }
  entry.set("diameter", diameter.as(diameter.value / model_scale), "ft")
      .set("model_diameter", foot_of_model, "ft")
      .set("model_head", foot_of_model, "ft")
      .set("model_table", grid_rows(table, {gates, {"PHI"}, flows, {"EFFICIENCY", "hp"}}));
}

/// TW and RPOWER set all three gains, unless the deck gives them.
void write_gains(const Command& governor, const Command& turbine, Entry& entry) {
  Number proportional = governor.number_or("KP", 0), integral = governor.number_or("KI", 0);
  if (governor.has("TW")) {
    const Number water_time = governor.positive("TW");
    const double machine_time = turbine.number("WR2").value * square(turbine.number("SYNCSPD").value) /
                                (1.61e6 * governor.positive("RPOWER").value);
    if (!governor.has("KP")) proportional = water_time.as(0.8 * machine_time / water_time.value);
    if (!governor.has("KI")) integral = water_time.as(0.24 * machine_time / square(water_time.value));
    if (!governor.has("KD"))
      throw unconfirmed(water_time.where, governor.name() + ": the derivative gain that TW sets", "add KD 0");
  } else {
    governor.need("KP");
  }
  if (governor.number_or("KD", 0).value != 0)
    throw unconfirmed(governor.need("KD").where, governor.name() + ": a KD other than 0", "give KD 0");
  entry.set("servo_time", Number{electric_governor_lag, governor.where}, "s")
      .set("proportional_gain", proportional)
      .set("integral_gain", integral, "1/s");
}

Value governor_of(const Translation& translation, const Placement& placed) {
  const Command& governor = operation_of(translation, "GOVERNOR", *placed.element);
  Entry entry(governor.where);
  if (governor.choice({"MECH", "ELEC"}, governor.has("TG") ? "MECH" : "ELEC") == "MECH") {
    translation.ignore(governor, {"KP", "KI", "KD", "TW", "RPOWER"}, "on a MECH governor");
    entry.set("servo_time", governor.number("TG"), "s")
        .set("reset_time", governor.number("TR"), "s")
        .set("temporary_droop", governor.number("TDROOP"))
        .copy("permanent_droop", governor, "PDROOP");
  } else {
    translation.ignore(governor, {"TG", "TR", "TDROOP"}, "on an ELEC governor");
    if (governor.number_or("PDROOP", 0).value != 0)
      throw unconfirmed(governor.need("PDROOP").where, governor.name() + ": PDROOP with ELEC");
    write_gains(governor, *placed.element, entry);
    translation.notes.assume(address_of("turbine", placed.id),
                             "a servo time of 0.33 s, which fits a run of WHAMO's electric governor");
  }
  return entry.value();
}

void write_duty(const Translation& translation, const Placement& placed, Entry& entry) {
  const Command& duty = operation_of(translation, "OPTURB", *placed.element);
  const std::string_view mode = duty.choice({"GENERATE", "REJECT", "OFF", "START", "GOVERN"});
  if (mode.empty())
    throw InputError(duty.where, duty.name() + " has no mode", "add GENERATE, REJECT, START, GOVERN or OFF");
  if (mode != "REJECT") translation.ignore(duty, {"TOFF"}, "without REJECT");
  if (mode != "GOVERN") translation.ignore(duty, {"LSCHEDULE"}, "without GOVERN");
  if (mode == "OFF" || mode == "GOVERN") translation.ignore(duty, {"VSCHEDULE"}, fmt::format("with {}", mode));

  if (mode == "OFF") {
    entry.set("opening", Number{0, duty.where});
  } else if (mode == "GOVERN") {
    const Schedule load = translation.tabulated_schedule(duty, "LSCHEDULE");
    entry.set("load_schedule", load.rows(load.values(), "hp")).set("governor", governor_of(translation, placed));
  } else {
    const Schedule gate = translation.tabulated_schedule(duty, "VSCHEDULE");
    entry.set("schedule", gate.rows(scaled(gate.values(), 0.01)));
  }
  if (mode == "REJECT") entry.set("trip_at", duty.number_or("TOFF", 0), "s");
  if (mode == "START") entry.flag("from_rest", true);
}

}  // namespace

void add_pump(Translation& translation, const Placement& placed) {
  const Command &pump = *placed.element, &duty = operation_of(translation, "OPPUMP", pump);
  const std::string_view mode = duty.choice({"PUMP", "SHUTOFF", "OFF"}, "OFF");
  if (mode != "SHUTOFF") translation.ignore(duty, {"TOFF"}, "without SHUTOFF, as in WHAMO");
  Entry entry(pump.where);
  if (mode == "OFF") {
    translation.warn(duty.where, "a pump that is OFF, or has no mode, is an open link with no loss, as in WHAMO");
    return translation.draft.add_link("loss", placed, entry);
  }
  if (translation.units.metric) {
    translation.warn(pump.where,
                     "RTORQUE and WR2 are taken as lb ft and lb ft2 even in a METRIC deck, as in WHAMO; "
                     "other units give a wrong run-down");
  }
  entry.set("rated_flow", pump.number("RQ"), translation.units.flow)
      .set("rated_head", pump.number("RHEAD"), translation.units.length)
      .set("rated_speed", pump.number("RSPEED"), "rpm")
      .set("rated_torque", pump.number("RTORQUE"), "lb ft")
      .set("inertia", pump.number("WR2"), "lb ft2")
      .flag("check_valve", false);
  if (mode == "SHUTOFF") entry.set("trip_at", duty.number_or("TOFF", 0), "s");
  entry.set("table", grid_rows(translation.deck.characteristic("PCHAR", pump),
                               {{"SRATIO"}, {"QRATIO"}, {"HRATIO"}, {"TRATIO"}}));
  translation.draft.add_link("pump", placed, entry);
}

void add_turbine(Translation& translation, const Placement& placed) {
  const Command& turbine = *placed.element;
  if (translation.units.metric)
    throw unconfirmed(turbine.where, turbine.name() + " in METRIC units", "write the deck in ENGLISH units");
  Entry entry(turbine.where);
  entry.set("rated_speed", turbine.number("SYNCSPD"), "rpm")
      .set("inertia", turbine.number("WR2"), "lb ft2")
      .copy("friction_power", turbine, "FRICTION", "hp")
      .copy("windage_power", turbine, "WINDAGE", "hp");
  write_duty(translation, placed, entry);
  write_runner(translation, turbine, entry);
  translation.draft.add_link("turbine", placed, entry);
}

}  // namespace surge::whamo
