#include <fmt/core.h>

#include <cmath>

#include "engine/core/basics.hpp"
#include "models/tanks/tank_shape.hpp"
#include "tools/formats/whamo/translation.hpp"

namespace surge::whamo {
namespace {

constexpr double standard_pressure = 14.7;                            // psia
constexpr double standard_temperature = 68, absolute_zero = -459.67;  // F

XyTable shape_points(const Command& tank) {
  Command table = tank.runs({"SHAPE"}, {"ELEV", "AREA"}).back();
  table.id = "of " + tank.id;
  return {table.all({"ELEV"}), table.all({"AREA"}), table, true};
}

/// Warns where WHAMO's head drifts from the water level in a taper. It rises by d (A1 + A2) / 2 ln(A2 / A1) / (A2 - A1)
/// while the water rises by d.
void warn_of_tapers(const Translation& translation, const XyTable& shape) {
  const double noticeable = translation.units.metric ? 0.1 : 0.3;
  for (std::size_t i = 1; i < shape.x.size(); ++i) {
    const double a = shape.y[i - 1].value, b = shape.y[i].value, height = shape.x[i].value - shape.x[i - 1].value;
    const double excess = a == b ? 0 : height * ((a + b) / 2 * std::log(b / a) / (b - a) - 1);
    if (excess <= noticeable) continue;
    translation.warn(shape.x[i].where,
                     fmt::format("WHAMO's head drifts {:.2g} {} from the water level across this "
                                 "taper; here it does not, so the figures differ once the level gets there",
                                 excess, translation.units.length));
  }
}

void write_size(const Translation& translation, const Command& tank, Entry& entry) {
  const Units& units = translation.units;
  if (!tank.has("SHAPE")) {
    translation.ignore(tank, {"ELEV", "AREA"}, "without SHAPE");
    entry.set("diameter", tank.positive("DIAM"), units.length);
    return;
  }
  translation.ignore(tank, {"DIAM"}, "beside a SHAPE");
  const XyTable shape = shape_points(tank);
  warn_of_tapers(translation, shape);
  entry.set("shape", rows_of({{shape.x, units.length}, {shape.y, units.area}})).flag("mean_area", true);
}

/// The case's coefficient is SI. WHAMO's default is in feet, and it keeps the number in a METRIC deck.
void write_weir(const Translation& translation, const Command& tank, Entry& entry) {
  const Number weir = tank.number_or("CWEIR", 3.3);
  const bool in_metres = translation.units.metric && tank.has("CWEIR");
  entry.set("weir_coefficient", weir.as(in_metres ? weir.value : weir.value * std::sqrt(foot)));
  if (translation.units.metric && !in_metres) {
    translation.notes.warn("",
                           "in a METRIC deck WHAMO 3.1 keeps CWEIR 3.3, which is for feet. 1.82 is used here, so a "
                           "tank that overtops rises higher than in WHAMO");
  }
}

void write_outlet(const Translation& translation, const Command& tank, Entry& entry) {
  const std::string_view unit = translation.units.length;
  if (tank.last_of({"OUTLET", "ONEWAY"}) == nullptr)
    return translation.ignore(tank, {"ELOUT", "WOUT", "HOUT", "DOUT", "CDOUT"}, "without OUTLET");
  if (const Clause* one_way = tank.find("ONEWAY"))
    translation.warn(one_way->where,
                     "a tank's ONEWAY is a side outlet, as in WHAMO; a one-way tank needs a ONEWAY link");
  entry.set("outlet_level", tank.number("ELOUT"), unit).copy("outlet_coefficient", tank, "CDOUT");
  if (tank.choice({"DOUT", "WOUT", "HOUT"}) == "DOUT") {
    entry.set("outlet_diameter", tank.number("DOUT"), unit);
    translation.warn(tank.need("DOUT").where, "WHAMO's flow through a round outlet that runs part full is unconfirmed");
  } else {
    entry.set("outlet_width", tank.number("WOUT"), unit).set("outlet_height", tank.number("HOUT"), unit);
  }
}

void write_simple(const Translation& translation, const Command& tank, Entry& entry) {
  write_size(translation, tank, entry);
  entry.set("top", tank.number("ELTOP"), translation.units.length);
  write_weir(translation, tank, entry);
  write_outlet(translation, tank, entry);
}

void write_differential(const Translation& translation, const Command& tank, Entry& entry) {
  const std::string_view unit = translation.units.length;
  translation.ignore(tank, {"ELTOP", "DIAM", "SHAPE", "OUTLET", "ONEWAY"}, "on a DIFFERENTIAL tank");
  entry.text("type", "differential")
      .set("top", tank.number("TTOP"), unit)
      .set("diameter", tank.number("TDIAM"), unit)
      .set("riser_top", tank.number("RTOP"), unit)
      .set("riser_diameter", tank.number("RDIAM"), unit)
      .set("port_area", tank.number("AORIFICE"), translation.units.area)
      .set("port_inflow_coefficient", tank.number_or("CDOUT", 0))
      .set("port_outflow_coefficient", tank.number_or("CDIN", 0));
  write_weir(translation, tank, entry);
}

TankShape shape_of(const Command& tank) {
  const double bottom = tank.number("ELBOTTOM").value;
  if (!tank.has("SHAPE")) return TankShape::prism(bottom, circle_area(tank.number("DIAM").value));
  const XyTable points = shape_points(tank);
  Rows rows;
  for (std::size_t i = 0; i < points.x.size(); ++i) rows.push_back({points.x[i].value, points.y[i].value});
  return {rows, bottom};
}

double read_barometer(Translation& translation, const Command& tank) {
  const Number pressure = tank.has("PBAR") ? tank.positive("PBAR") : Number{standard_pressure, tank.where};
  if (translation.barometer && translation.barometer->value != pressure.value) {
    throw InputError({{pressure.where, tank.name() + " has another PBAR than the air chamber before it",
                       "give them all the same", translation.barometer->where}});
  }
  translation.barometer = pressure;
  return pressure.value;
}

void write_air_chamber(Translation& translation, const Command& tank, Entry& entry) {
  const std::string_view unit = translation.units.volume;
  translation.english_only(tank, {"PINIT", "AINIT", "PBAR"}, "give WSINIT alone");
  translation.ignore(tank, {"CWEIR", "OUTLET", "ONEWAY"}, "on an AIR chamber");
  write_size(translation, tank, entry);
  const TankShape shape = shape_of(tank);
  const Number top = tank.number("ELTOP");
  const double volume = shape.volume(top.value), barometer = read_barometer(translation, tank);
  const Clause* air = tank.last_of({"WSINIT", "PINIT", "AINIT"});
  if (air == nullptr)
    throw InputError(tank.where, tank.name() + " does not say how much air it holds", "add WSINIT, PINIT or AINIT");
  const Number& given = air->numbers.front();
  entry.set("volume", top.as(volume), unit);
  if (air->keyword == "WSINIT") {
    if (given.value <= shape.bottom() || given.value >= top.value)
      throw InputError(given.where, tank.name() + ": WSINIT is outside the chamber",
                       "give a level between ELBOTTOM and ELTOP");
    entry.set("air_volume", given.as(volume - shape.volume(given.value)), unit);
  } else if (air->keyword == "PINIT") {
    entry.set("air_pressure", given.as(given.value - barometer), "psi");
  } else {
    const double warming =
        (tank.number_or("TEMP", standard_temperature).value - absolute_zero) / (standard_temperature - absolute_zero);
    entry.set("free_air_volume", given.as(given.value * warming * standard_pressure / barometer), unit);
  }
  entry.set("polytropic_exponent", tank.number_or("N", 1.25)).flag("column_inertia", true);
}

}  // namespace

void add_tank(Translation& translation, const Placement& placed) {
  const Command& tank = *placed.element;
  const std::string_view type = tank.choice({"SIMPLE", "AIR", "DIFFERENTIAL"});
  translation.ignore(tank, {"CPLUS", "CMINUS", "LENGTH"}, "on a tank, as in WHAMO; a throttle belongs in its link");
  if (type != "AIR") translation.ignore(tank, {"WSINIT", "PINIT", "AINIT", "N", "PBAR", "TEMP"}, "without AIR");
  if (type != "DIFFERENTIAL")
    translation.ignore(tank, {"TTOP", "TDIAM", "RTOP", "RDIAM", "AORIFICE", "CDIN"}, "without DIFFERENTIAL");

  Entry entry(tank.where);
  entry.set("bottom", tank.number("ELBOTTOM"), translation.units.length);
  if (type == "AIR") {
    write_air_chamber(translation, tank, entry);
  } else if (type == "DIFFERENTIAL") {
    write_differential(translation, tank, entry);
  } else {
    write_simple(translation, tank, entry);
  }
  entry.copy("friction_factor", tank, "FRICTION").flag("velocity_head", true);
  translation.draft.add_device(type == "AIR" ? "air_vessel" : "surge_tank", placed, entry);
}

}  // namespace surge::whamo
