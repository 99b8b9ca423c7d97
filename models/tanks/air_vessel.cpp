#include <algorithm>
#include <array>
#include <cmath>

#include "models/framework/builder.hpp"
#include "models/laws/air_orifice.hpp"
#include "models/laws/residuals.hpp"
#include "models/laws/root.hpp"
#include "models/laws/trapped_air.hpp"
#include "models/tanks/air_entry.hpp"
#include "models/tanks/chamber.hpp"

namespace surge {
namespace {

enum class Orientation { vertical, horizontal };

bool has_shape(const Fields& fields) { return fields.has("diameter") || fields.has("shape"); }

TankShape read_shape(const Fields& fields, const Builder& builder) {
  const double bottom = TankShape::read_bottom(fields, builder.elevation(builder.site()));
  if (!has_shape(fields)) return TankShape::prism(bottom, 1e30);  // so wide that the level stays put
  if (fields.choice<Orientation>("orientation") == Orientation::vertical) return TankShape::read(fields, bottom);
  return TankShape::lying_cylinder(bottom, fields.number("diameter"), fields.number("volume"));
}

/// A closed vessel whose gas follows p V^n = constant, behind an orifice that may throttle inflow more than outflow.
/// Pressures of the gas are absolute, in atmospheres.
class AirVessel : public Cloneable<AirVessel> {
 public:
  AirVessel(Fields& fields, Builder& builder)
      : volume_(fields.number("volume")),
        gas_(fields.number("polytropic_exponent")),
        atmosphere_(builder.fluid().atmospheric_head()),
        vapour_head_(builder.fluid().vapour_head()),
        bladder_(fields.has("precharge")),
        vent_level_(fields.number_or("vent_level", -infinity)),
        connection_(read_connection(fields, builder)),
        water_(read_shape(fields, builder),
               Chamber::Losses::read(fields, builder.fluid().gravity, fields.flag("column_inertia"))) {
    if (fields.has("vent_diameter")) {
      vent_ =
          AirOrifice(fields.number("vent_diameter"), fields.number("vent_coefficient"), builder.fluid().temperature);
    }
    given_air_volume_ = fields.number_or("air_volume", volume_ * fields.number_or("air_fraction", unknown));
    if (fields.has("air_pressure")) given_air_head_ = builder.head("air_pressure");
    given_free_air_ = fields.number_or("free_air_volume", unknown);
    if (fields.has("initial_pressure"))
      held_head_ = builder.elevation(builder.site()) + builder.head("initial_pressure");
    if (bladder_) precharge_ = 1 + builder.head("precharge") / atmosphere_;
  }

  const TankShape& shape() const { return water_.shape(); }
  double top() const { return shape().level(volume_).value; }

  [[gnu::flatten]] Dual residual(const Iterate& iterate) const override {
    if (iterate.steady()) return holds_steady_head() ? inner_head(iterate) - held_head_ : shut(iterate);
    const auto excess = [&](const Dual& flow, const Dual& given) {
      const Chamber::State water = water_.after(flow, iterate.step);
      const Dual gas_head = atmosphere_ * (gas_pressure(volume_ - water.volume, iterate.step) - 1);
      return iterate.impedance * flow + connection_.head(flow, iterate.step) + water.head + gas_head - given;
    };
    // An upper bound on the inflow: the one that would compress the gas to almost no volume.
    const double most = water_.flow_to_hold(volume_ + (0.5 - 1e-6) * (volume_ - water_.volume()), iterate.step);
    const Bracket search{water_.least_flow(iterate.step), most, iterate.flow.value, inner_flow_tolerance};
    return fixed_flow(iterate, solve_for(excess, no_flow_head(iterate), search));
  }

  void start(const Iterate& steady, Log& log) override {
    const double head = holds_steady_head() ? held_head_ : steady.from.value;
    const double gas_volume = initial_gas_volume(head, log);
    water_.start(volume_ - gas_volume, holds_steady_head() ? steady.flow.value : 0);
    if (holds_steady_head()) start_flowing(steady, log);
    pressure_ = 1 + (head - water_.level()) / atmosphere_;
    if (bladder_ && water_.dry()) {
      pressure_ = precharge_;
      log.warn("the precharge is above the steady pressure, so the vessel starts with no water in it");
    }
    if (atmosphere_ * (pressure_ - 1) <= vapour_head_) {
      log.refuse("", "has its water level so far above the grade line that the water would boil",
                 "set the vessel lower");
    }
    gas_.set(gas_volume, pressure_);
    venting_ = water_.level() < vent_level_;
    if (venting_ && std::abs(pressure_ - 1) > 1e-9) {
      log.refuse(
          "vent_level",
          Message("is above the initial water level of {:.2f}, so that air would escape", Figure{water_.level(), "m"}),
          "give less air, or none so that the dipping tube sets it");
    }
  }

  void commit(const Iterate& solved, Log& log) override {
    const bool was_dry = water_.dry();
    water_.advance(solved.flow.value, solved.step);
    connection_.advance(solved.flow.value);
    if (water_.dry()) connection_.hold(0);
    if (water_.dry() && !was_dry) report_empty(log);
    if (venting_) {
      pressure_ = gas_pressure(air_volume(), solved.step).value;
      gas_.set(air_volume(), pressure_);
    } else {
      gas_.expand_about(air_volume());
    }
    if (venting_ != (water_.level() < vent_level_)) {
      venting_ = !venting_;
      log.event(venting_ ? EventType::air_in : EventType::air_out,
                venting_ ? "uncovers its dipping tube" : "covers its dipping tube");
    }
  }

  std::vector<Quantity> quantities() const override { return {{"air_volume", "m3"}, {"flow", "m3/s"}, {"level", "m"}}; }
  void read(double flow, const Readings& /*now*/, std::span<double> values) const override {
    values[0] = air_volume();
    values[1] = flow;
    values[2] = water_.level();
  }
  bool holds_steady_head() const override { return !std::isnan(held_head_); }
  bool magnifies_errors() const override { return bladder_; }  // when it empties
  bool disturbs() const override { return starts_flowing_; }
  double volume_taken() const override { return water_.gained(); }

  // For WithAirEntry. A bladder keeps its gas.
  static constexpr bool open_to_air = false;
  double water_left() const { return bladder_ ? infinity : water_.water_left(); }
  Dual air_head(const Dual& air_in_main, double step) const {
    return atmosphere_ * (gas_pressure(volume_ - water_.volume() + air_in_main, step) - 1);
  }
  void set_air_in_main(double volume) { air_in_main_ = volume; }
  void add_gas(double volume, double free_air) { gas_.add(air_volume(), volume, free_air); }
  void model_air_entry() { warns_of_air_ = false; }

 private:
  double air_volume() const { return volume_ - water_.volume() + air_in_main_; }

  /// On the vessel's side of its connection.
  Dual inner_head(const Iterate& steady) const { return steady.from - connection_.loss(steady.flow); }

  void start_flowing(const Iterate& steady, Log& log) {
    connection_.hold(steady.flow.value);
    starts_flowing_ = flows_forward(steady) || flows_backward(steady);
    if (!water_.dry()) return;
    if (bladder_ && held_head_ - water_.level() < atmosphere_ * (precharge_ - 1) - still_head) {
      log.refuse("initial_pressure", "is below the precharge, so the bladder would keep the water out",
                 "raise it to the precharge at least");
    }
    if (flows_backward(steady)) {
      log.refuse("initial_pressure", "would drive water out of a vessel that holds none", "give the vessel less air");
    }
  }

  Dual gas_pressure(const Dual& gas_volume, double step) const {
    if (!venting_) return gas_.pressure(gas_volume);
    const auto excess = [&](const Dual& pressure, const Dual& volume) {
      return volume * pow(pressure, 1 / gas_.exponent()) - gas_.charge() - step * vent_.inflow(pressure);
    };
    return solve_for(excess, gas_volume, {1e-9, infinity, pressure_, 1e-13 * volume_});
  }

  double initial_gas_volume(double head, Log& log) const {
    if (!std::isnan(given_air_volume_)) return given_air_volume_;
    if (bladder_) return squeezed(precharge_ * volume_, head);
    if (!std::isnan(given_free_air_)) return squeezed_within(given_free_air_, head, log);
    if (std::isnan(given_air_head_) && head > vent_level_)
      return squeezed(volume_ - shape().volume(std::max(vent_level_, shape().bottom())), head);

    const bool vented = std::isnan(given_air_head_);
    const double level = vented ? head : head - given_air_head_;
    if (level < shape().bottom() - still_head || level >= top()) {
      log.refuse(vented ? "vent_level" : "air_pressure",
                 Message("puts the steady water level at {:.2f}, outside the vessel ({:.2f} to {:.2f})",
                         Figure{level, "m"}, Figure{shape().bottom(), "m"}, Figure{top(), "m"}),
                 vented ? "set the vessel lower"
                        : "give air_volume instead; or initial_pressure, to start with the vessel filling or emptying");
    }
    return volume_ - shape().volume(std::max(level, shape().bottom()));
  }

  /// The volume of this much free air under the steady head, compressed isothermally as the main is filled.
  double squeezed(double free_air, double head) const {
    const auto excess = [&](const Dual& gas, const Dual& steady_head) {
      return (1 + (steady_head - shape().level(volume_ - gas)) / atmosphere_) - free_air / gas;
    };
    return solve_for(excess, head, {1e-9 * volume_, volume_, volume_ / 2, 1e-13}).value;
  }

  double squeezed_within(double free_air, double head, Log& log) const {
    const double gas = squeezed(free_air, head);
    if (gas >= volume_)
      log.refuse("free_air_volume", "is more than the vessel holds at the steady pressure", "give less");
    return gas;
  }

  void report_empty(Log& log) const {
    log.event(EventType::empty, "empties");
    if (warns_of_air_ && !bladder_) warn_that_air_is_left_out("empties", log);
  }

  double volume_;
  TrappedAir gas_;
  double atmosphere_, vapour_head_;  ///< m
  bool bladder_;
  double vent_level_;
  AirOrifice vent_;
  double given_air_volume_ = unknown, given_air_head_ = unknown, given_free_air_ = unknown, precharge_ = unknown;
  double held_head_ = unknown;  ///< from `initial_pressure`

  RigidColumn connection_;
  Chamber water_;
  double pressure_ = 1;     ///< the gas's pressure; kept up to date only while it vents
  double air_in_main_ = 0;  ///< m3
  bool starts_flowing_ = false, venting_ = false, warns_of_air_ = true;
};

bool gives_air(const Fields& fields) {
  return std::ranges::any_of(std::array{"air_volume", "air_fraction", "precharge", "air_pressure", "free_air_volume"},
                             [&](const char* key) { return fields.has(key); });
}

void check_air(Fields& fields) {
  const bool vented = fields.has("vent_level") || fields.has("vent_diameter");
  if (vented) {
    fields.need("vent_level", "a dipping tube");
    fields.need("vent_diameter", "a dipping tube");
    if (fields.has("precharge")) {
      fields.reject_pair("precharge", "vent_level", "is for a bladder, which has no dipping tube",
                         "remove one of them");
    }
  } else {
    fields.forbid({"vent_coefficient"}, "a vessel with no dipping tube");
    if (!gives_air(fields) && !fields.has("initial_pressure")) {
      fields.reject("", "does not say how much air it holds",
                    "add air_fraction, air_volume or, for a bladder, precharge");
    }
  }
  if (fields.number_or("air_volume", 0) >= fields.number("volume")) {
    fields.reject_pair("air_volume", "volume", "leaves no room for water", "give less air, or a larger volume");
  }
  if (fields.number_or("air_fraction", 0) == 1) fields.reject("air_fraction", "leaves no room for water", "lower it");
}

void check_shape(Fields& fields) {
  if (fields.has("vent_level") && !has_shape(fields)) fields.need("diameter", "a dipping tube");
  if (fields.has("air_pressure") && !has_shape(fields)) fields.need("diameter", "a vessel given by its air_pressure");
  if (!fields.has("diameter")) fields.forbid({"orientation"}, "a vessel with no diameter");
  if (!has_shape(fields))
    fields.forbid({"column_inertia", "friction_factor", "velocity_head", "mean_area"}, "a vessel with no diameter");
}

void check_levels(Fields& fields, const AirVessel& vessel) {
  const double bottom = vessel.shape().bottom();
  if (fields.has("vent_level") &&
      (fields.number("vent_level") <= bottom || fields.number("vent_level") >= vessel.top())) {
    fields.reject(
        "vent_level",
        {"is outside the vessel, which stands from {:.2f} to {:.2f}", Figure{bottom, "m"}, Figure{vessel.top(), "m"}},
        "give the elevation of the tube's lower end");
  }
  if (!fields.has("shape")) return;
  const double held = vessel.shape().volume(fields.rows("shape").back()[0]);
  if (held < 0.99 * fields.number("volume")) {
    fields.reject_pair("volume", "shape", {"is more than the {:.4g} that the shape holds", Figure{held, "m3"}},
                       "make them agree");
  }
}

/// Warns of a volume that was probably meant in litres, since so large a vessel would pass every check.
void warn_about_volume(double volume, Builder& builder) {
  constexpr double largest_usual = 100;  // m3
  if (volume <= largest_usual) return;
  double in_pipes = 0;
  for (const Pipe& pipe : builder.network().pipes) in_pipes += pipe.length * pipe.area();
  if (volume > in_pipes) builder.warn("holds more than all the pipes together; check the unit of its volume");
}

void build_air_vessel(Fields& fields, Builder& builder) {
  check_air(fields);
  check_shape(fields);
  if (!fields.valid()) return;
  warn_about_volume(fields.number("volume"), builder);
  const AirVessel vessel(fields, builder);
  check_levels(fields, vessel);
  builder.add(with_air_entry(vessel, builder));
}

Storage vessel_storage(const Fields& fields, double /*elevation*/) {
  return {.vessel_volume = fields.number("volume"),
          .precharge = fields.number_or("precharge", unknown),
          .initial_pressure = fields.number_or("initial_pressure", unknown)};
}

Keys air_vessel_keys() {
  using enum Dimension;
  return {
      Key::quantity("volume", volume, above_zero(1e6), "of the whole vessel").required(),
      Key::quantity("air_volume", volume, above_zero(1e6), "in the initial state").unlisted(because::needed),
      Key::number("air_fraction", above_zero(1), "the air's share of the volume in the initial state")
          .unlisted(because::needed),
      Key::quantity("precharge", pressure, between(0, plausible::pressure.high),
                    "of a bladder, with no water in the vessel")
          .unlisted(because::needed),
      Key::quantity("free_air_volume", volume, above_zero(1e8), "the air that it holds, at atmospheric pressure")
          .assumed("it holds the air that filled it at atmospheric pressure",
                   when::given({"initial_pressure"}) && !when::given({"vent_level"})),
      Key::quantity("air_pressure", pressure, plausible::pressure,
                    "in the initial state; the water level follows from it")
          .unlisted(because::needed),
      Key::quantity(
          "initial_pressure", pressure, plausible::pressure,
          "starts the vessel at this pressure, at its node's level, so that it is filling or emptying and not at rest")
          .unlisted("the vessel then starts at rest, under the pressure of the main"),
      Key::number("polytropic_exponent", between(1, 1.7), "n in p V^n = constant")
          .by_default(1.2)
          .assumed("", when::transient),
      Key::quantity("diameter", length, between(0.01, 100), "inside; without it the water surface stays at `bottom`")
          .assumed("its water surface stays at its bottom", when::transient),
      Key::choice("orientation", {"vertical", "horizontal"}, "of the cylinder's axis")
          .first_by_default()
          .assumed("", when::transient && when::given({"diameter"})),
      TankShape::key(),
      Key::quantity("bottom", length, plausible::level,
                    "elevation of the floor; default: the node's, or the shape's first")
          .assumed("its floor is at the pipe's level", when::transient && !when::given({"shape"})),
      Key::quantity("vent_level", length, plausible::level, "elevation of the lower end of a dipping tube")
          .unlisted(because::no_such_thing),
      Key::quantity("vent_diameter", length, plausible::bore, "of the dipping tube's air orifice")
          .unlisted(because::no_such_thing),
      Key::number("vent_coefficient", above_zero(1), "discharge coefficient of the dipping tube's orifice")
          .by_default(0.6)
          .assumed("", when::transient && when::given({"vent_level"})),
      Key::flag("column_inertia", false, "count the inertia of the water inside the vessel")
          .assumed("", when::transient && when::given({"diameter", "shape"})),
  };
}

}  // namespace

Model air_vessel_model() {
  return {
      .kind = "air_vessel",
      .family = Family::device,
      .summary = "A closed vessel of water under air: plain, with a bladder, or with a dipping tube.",
      .keys = device_keys() + air_vessel_keys() + connection_keys() + Chamber::Losses::keys(),
      .alternatives = {{{"air_volume"}, {"air_fraction"}, {"precharge"}, {"air_pressure"}, {"free_air_volume"}},
                       {{"diameter", "orientation"}, {"shape"}}},
      .build = build_air_vessel,
      .examples =
          {
              "volume = \"4 m3\"\nair_fraction = 0.4\norifice_diameter = \"150 mm\"\ninflow_loss = 10\n"
              "outflow_loss = 1.5",
              "volume = \"3 m3\"\nprecharge = \"2 bar\"\ndiameter = \"1.2 m\"\norientation = \"horizontal\"",
              "volume = \"4 m3\"\ndiameter = \"1.4 m\"\nvent_level = \"1.2 m\"\nvent_diameter = \"50 mm\"",
              "volume = \"4 m3\"\nprecharge = \"3 bar\"\ninitial_pressure = \"48 m\"\norifice_diameter = \"150 mm\"",
          },
      .traits = {.stores_water = vessel_storage,
                 .specified_by = {"volume", "orientation", "precharge", "orifice_diameter", "inflow_loss",
                                  "outflow_loss", "connection_length", "vent_level", "vent_diameter"}},
  };
}

}  // namespace surge
