#include <fmt/core.h>

#include <cmath>

#include "models/framework/builder.hpp"
#include "models/tanks/open_tanks.hpp"

namespace surge {
namespace {

enum class TankType { simple, one_way, differential };

/// m^0.5/s. It is WHAMO's default of 3.3 ft^0.5/s.
constexpr double usual_weir_coefficient = 1.82;

double area_of(const Fields& fields, std::string_view area_key, std::string_view diameter_key) {
  return fields.has(area_key) ? fields.number(area_key) : circle_area(fields.number(diameter_key));
}

/// `outline` is the tank's outer shape, which sets its weir's length. `inside` is that less any riser.
Chamber read_chamber(Fields& fields, const TankShape& outline, const TankShape& inside, const Chamber::Losses& losses) {
  const double top = fields.number_or("top", infinity);
  const bool has_weir = fields.has("weir_coefficient") && fields.has("top");
  Overflow overflow = has_weir ? Overflow::weir(top, outline.area(top), fields.number("weir_coefficient")) : Overflow();
  overflow.read_outlet(fields, losses.gravity);
  return {inside, losses, overflow, has_weir ? infinity : top};
}

void check_keys(Fields& fields, TankType type) {
  TankShape::need_size(fields);
  if (type != TankType::one_way)
    fields.forbid({"level", "refill_diameter", "refill_loss"}, "a tank that is not one-way");
  if (type == TankType::one_way && !fields.has("top")) fields.need("level", "a one-way tank");
  if (fields.has("refill_loss")) fields.need("refill_diameter", "a refill line");
  if (type == TankType::differential) {
    if (!fields.has("riser_area")) fields.need("riser_diameter", "a differential tank");
    if (!fields.has("port_area")) fields.need("port_diameter", "a differential tank");
    fields.need("riser_top", "a differential tank");
    return;
  }
  fields.forbid({"riser_area", "riser_diameter", "riser_top", "port_area", "port_diameter", "port_inflow_coefficient",
                 "port_outflow_coefficient"},
                "a tank that is not differential");
  if (!fields.has("top")) fields.forbid({"weir_coefficient"}, "a tank with no top");
}

void check_levels(Fields& fields, double bottom) {
  for (const char* key : {"top", "level", "riser_top", "outlet_level"}) {
    if (fields.number_or(key, infinity) > bottom) continue;
    fields.reject_pair(key, fields.has("bottom") ? "bottom" : "",
                       {"is not above the tank's bottom, {:.2f}", Figure{bottom, "m"}},
                       "give an elevation above the datum, not a depth");
  }
  for (const char* crest : {"top", "outlet_level"}) {
    if (fields.number_or("level", -infinity) <= fields.number_or(crest, infinity)) continue;
    fields.reject_pair("level", crest, fmt::format("is above {}, where the tank spills", crest), "lower it");
  }
}

std::shared_ptr<Element> one_way(Fields& fields, Builder& builder, const RigidColumn& connection,
                                 const Chamber& chamber) {
  const double refill = fields.has("refill_diameter")
                            ? builder.resistance(fields.number("refill_loss"), fields.number("refill_diameter"))
                            : infinity;
  return one_way_tank(connection, chamber, fields.number_or("level", chamber.crest()), refill, builder);
}

std::shared_ptr<Element> differential(Fields& fields, Builder& builder, const RigidColumn& connection,
                                      const TankShape& shape) {
  const double gravity = builder.fluid().gravity;
  const double riser_area = area_of(fields, "riser_area", "riser_diameter");
  if (riser_area >= shape.least_area()) {
    fields.reject(fields.has("riser_area") ? "riser_area" : "riser_diameter", "leaves no tank around the riser",
                  "give the size of the whole tank, riser included");
    return nullptr;
  }
  const Overflow rim = Overflow::weir(fields.number("riser_top"), riser_area,
                                      fields.number_or("weir_coefficient", usual_weir_coefficient));
  const Chamber riser(TankShape::prism(shape.bottom(), riser_area), Chamber::Losses::read(fields, gravity, true), rim);
  const Chamber outer = read_chamber(fields, shape, shape.around(riser_area), {.gravity = gravity});
  const double port = area_of(fields, "port_area", "port_diameter") * std::sqrt(2 * gravity);
  return differential_tank(
      connection, riser, outer,
      {port * fields.number("port_inflow_coefficient"), port * fields.number("port_outflow_coefficient")}, builder);
}

void build_surge_tank(Fields& fields, Builder& builder) {
  const TankType type = fields.choice<TankType>("type");
  check_keys(fields, type);
  const RigidColumn connection = read_connection(fields, builder);
  if (!fields.valid()) return;
  const TankShape shape = TankShape::read(fields, builder.elevation(builder.site()));
  check_levels(fields, shape.bottom());
  if (!fields.valid()) return;

  if (type == TankType::differential) {
    if (const auto tank = differential(fields, builder, connection, shape)) builder.add(tank);
    return;
  }
  const Chamber chamber =
      read_chamber(fields, shape, shape, Chamber::Losses::read(fields, builder.fluid().gravity, true));
  builder.add(type == TankType::simple ? simple_tank(connection, chamber, builder)
                                       : one_way(fields, builder, connection, chamber));
}

Storage tank_storage(const Fields& fields, double elevation) {
  // A differential tank's riser overflows into the outer tank, which loses no water.
  const bool has_riser = fields.choice<TankType>("type") == TankType::differential;
  return {.floor = TankShape::read_bottom(fields, elevation),
          .crest = std::fmin(fields.number_or("top", unknown), fields.number_or("outlet_level", unknown)),
          .crest_series = has_riser ? "outer_level" : "level"};
}

Keys tank_keys() {
  using enum Dimension;
  return {
      Key::choice("type", {"simple", "one_way", "differential"}, "kind of tank")
          .first_by_default()
          .unlisted(because::plain_case),
      Key::quantity("area", area, above_zero(1e9), "in plan, a riser included").unlisted(because::needed),
      Key::quantity("diameter", length, between(0.001, 1e3), "of a round tank").unlisted(because::needed),
      TankShape::key(),
      Key::quantity("bottom", length, plausible::level,
                    "elevation of the floor; default: the node's, or the shape's first")
          .assumed("its floor is at the pipe's level", when::transient && !when::given({"shape"})),
      Key::quantity("top", length, plausible::level, "elevation at which it spills; without it, it never does")
          .assumed("it is as tall as it needs to be", when::transient && !when::chosen("type", {"one_way"})),
  };
}

Keys type_keys() {
  using enum Dimension;
  return {
      Key::quantity("level", length, plausible::level, "one-way: the water level that it stands at; default: `top`")
          .assumed("it starts full to its top", when::transient && when::chosen("type", {"one_way"})),
      Key::quantity("refill_diameter", length, plausible::bore, "one-way: bore of the line that refills it to `level`")
          .assumed("it does not refill", when::transient && when::chosen("type", {"one_way"})),
      Key::number("refill_loss", above_zero(1e15), "one-way: K of that line")
          .by_default(1)
          .assumed("", when::transient && when::given({"refill_diameter"})),
      Key::quantity("riser_area", area, above_zero(1e6), "differential: of the riser").unlisted(because::needed),
      Key::quantity("riser_diameter", length, between(0.001, 1e3), "differential: of a round riser")
          .unlisted(because::needed),
      Key::quantity("riser_top", length, plausible::level, "differential: where the riser spills into the outer tank")
          .unlisted(because::needed),
      Key::quantity("port_area", area, between(0, 1e4), "differential: of all the ports into the outer tank")
          .unlisted(because::needed),
      Key::quantity("port_diameter", length, plausible::bore, "differential: of a single port")
          .unlisted(because::needed),
      Key::number("port_inflow_coefficient", between(0, 2), "discharge coefficient into the outer tank")
          .by_default(0.6)
          .assumed("", when::transient && when::chosen("type", {"differential"})),
      Key::number("port_outflow_coefficient", between(0, 2), "discharge coefficient out of the outer tank")
          .by_default(0.6)
          .assumed("", when::transient && when::chosen("type", {"differential"})),
  };
}

}  // namespace

Model surge_tank_model() {
  return {
      .kind = "surge_tank",
      .family = Family::device,
      .summary = "A tank open to the air: simple or throttled, one-way, or differential.",
      .keys =
          device_keys() + tank_keys() + connection_keys() + type_keys() + Overflow::keys() + Chamber::Losses::keys(),
      .alternatives = {{{"area"}, {"diameter"}, {"shape"}},
                       {{"riser_area"}, {"riser_diameter"}},
                       {{"port_area"}, {"port_diameter"}},
                       {{"outlet_diameter"}, {"outlet_width", "outlet_height"}}},
      .build = build_surge_tank,
      .examples =
          {
              "diameter = \"2 m\"\nbottom = \"30 m\"\ntop = \"70 m\"\norifice_diameter = \"200 mm\"\n"
              "inflow_loss = 2.5\noutflow_loss = 1.5\nconnection_length = \"30 m\"",
              "shape = [[30, 0.5], [48, 0.5], [55, 6]]\ntop = \"60 m\"\nweir_coefficient = 1.8",
              "type = \"one_way\"\ndiameter = \"3 m\"\nlevel = \"5 m\"\norifice_diameter = \"200 mm\"\n"
              "outflow_loss = 3\nrefill_diameter = \"50 mm\"",
              "type = \"differential\"\ndiameter = \"2 m\"\nbottom = \"30 m\"\nriser_diameter = \"400 mm\"\n"
              "riser_top = \"62 m\"\nport_diameter = \"120 mm\"",
          },
      .traits = {.stores_water = tank_storage,
                 .specified_by = {"diameter", "area", "shape", "bottom", "top", "level", "orifice_diameter",
                                  "inflow_loss", "outflow_loss", "connection_length", "refill_diameter", "riser_area",
                                  "riser_diameter", "riser_top", "port_area", "port_diameter"}},
  };
}

}  // namespace surge
