#include <algorithm>
#include <utility>

#include "engine/network/air_holder.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/air_in_main.hpp"
#include "models/laws/air_orifice.hpp"
#include "models/laws/residuals.hpp"
#include "models/laws/root.hpp"
#include "models/laws/stored_volume.hpp"

namespace surge {
namespace {

/// m. Less suction than this is no event: at atmospheric pressure, rounding errors draw traces of air in and out.
constexpr double least_suction = 1e-3;

AirOrifice read_orifice(const Fields& fields, std::string_view diameter, std::string_view coefficient) {
  return {fields.number_or(diameter, fields.number("inflow_diameter")), fields.number(coefficient),
          fields.number("air_temperature")};
}

/// Lets air in below atmospheric pressure and out above it. The pocket is isothermal: with its pressure p in
/// atmospheres, p x volume = the free air in it.
class AirValve final : public Cloneable<AirValve>, private AirHolder {
 public:
  AirValve(Fields& fields, const Builder& builder)
      : elevation_(builder.elevation(builder.site())),
        atmosphere_(builder.fluid().atmospheric_head()),
        air_density_(air_density(builder.fluid().atmospheric_pressure, fields.number("air_temperature"))),
        inlet_(read_orifice(fields, "inflow_diameter", "inflow_coefficient")),
        outlet_(read_orifice(fields, "outflow_diameter", "outflow_coefficient")),
        anti_slam_(read_orifice(fields, "anti_slam_diameter", "outflow_coefficient")),
        switch_pressure_(fields.has("switch_pressure") ? 1 + builder.head("switch_pressure") / atmosphere_ : infinity),
        switch_volume_(fields.number_or("switch_volume", 0)),
        spreads_(builder.conventions().air_pockets == PocketModel::spreading),
        initial_water_level_(read_initial_water_level(fields, builder)),
        pocket_warning_(builder) {}

  [[gnu::flatten]] Dual residual(const Iterate& iterate) const override {
    if (iterate.steady()) return shut(iterate);
    const Dual if_shut = shut_pressure(iterate);
    if (!open_ && if_shut.value >= 1) return shut(iterate);
    return fixed_flow(iterate, atmosphere_ / iterate.impedance * (if_shut - pocket_pressure(iterate, if_shut)));
  }

  void start(const Iterate& steady, Log& log) override {
    const double suction = elevation_ - steady.from.value;
    if (suction <= still_head) return;
    log.refuse("",
               Message("stands {:.3g} above the steady grade line, so it would let air in before any surge and "
                       "the main would not run full",
                       Figure{suction, "m"}),
               spreads_ ? "the air would pass the valve or pump at its node, which the model cannot follow: put a "
                          "short pipe between them"
                        : "remove settings.air_pockets = \"point\", so that the pipe beyond it can run part full");
  }

  void commit(const Iterate& solved, Log& log) override {
    if (!open_ && !flows_backward(solved)) return;
    if (solved.impedance * solved.flow.value < -least_suction && !std::exchange(announced_, true))
      log.event(EventType::air_in, "lets air in");
    pressure_ = pocket_pressure(solved, shut_pressure(solved)).value;
    volume_.add(-solved.step * solved.flow.value);
    free_air_.add(air_let_in(pressure_, solved.step).value);
    open_ = free_air_.sum() > 0 && volume_.sum() > 0;
    if (open_) {
      switch_orifice(log);
      pocket_warning_.check(volume_.amount(), log);
      last_flow_ = solved.flow.value;
    } else {
      seat(std::max(last_flow_, solved.flow.value), log);
    }
  }

  std::optional<HeadRange> idle_heads() const override {
    return open_ ? std::nullopt : std::optional(HeadRange{.low = elevation_});
  }

  std::vector<Quantity> quantities() const override {
    return {{"air_volume", "m3"}, {"flow", "m3/s"}, {"air_mass", "kg"}};
  }
  void read(double flow, const Readings& /*now*/, std::span<double> values) const override {
    values[0] = volume_.amount();
    values[1] = flow;
    values[2] = air_density_ * free_air_.amount();
  }
  double volume_taken() const override { return given_volume_ - volume_.amount(); }
  AirHolder* air_holder() override { return spreads_ ? this : nullptr; }

 private:
  AirHolder::Traits air_traits() const override { return {.vents = true, .initial_water_level = initial_water_level_}; }
  double air_in_main() const override { return volume_.sum(); }
  void add_air(double volume, double free_air) override {
    given_volume_ += volume_.shift(volume);
    free_air_.shift(free_air);
    announced_ = open_ = volume_.sum() > 0;
    if (!open_) forget_air();
  }

  /// The pressure, in atmospheres, that the pipes' characteristic gives with no flow into the valve.
  Dual shut_pressure(const Iterate& iterate) const { return 1 + (no_flow_head(iterate) - elevation_) / atmosphere_; }

  /// Free air over a step, m3. The large orifice passes only the air above `switch_volume`, so the valve switches
  /// within the step, however little air that leaves.
  Dual air_let_in(const Dual& pressure, double step) const {
    if (pressure.value < 1) return step * inlet_.inflow(pressure);
    if (switch_volume_ == 0) return step * (throttled_ ? anti_slam_ : outlet_).inflow(pressure);
    return clamp(switch_volume_ * pressure - free_air_.sum(), step * outlet_.inflow(pressure),
                 step * anti_slam_.inflow(pressure));
  }

  /// The pressure at which the air's volume equals the volume that the water has vacated. With no air left both are
  /// zero, and the valve is shut.
  Dual pocket_pressure(const Iterate& iterate, const Dual& if_shut) const {
    const double swept = iterate.step * atmosphere_ / iterate.impedance;  // m3 of water in this step, per atmosphere
    const auto excess = [&](const Dual& pressure, const Dual& given) {
      const Dual air = max(free_air_.after(air_let_in(pressure, iterate.step)), 0);
      return volume_.after(swept * (pressure - given)) - air / pressure;
    };
    return solve_for(excess, if_shut, {1e-9, infinity, pressure_, swept * head_tolerance / atmosphere_});
  }

  /// The anti-slam disc lifts at the switch pressure, and stays up until the pocket is back at atmospheric pressure.
  /// A switch by volume is only logged here.
  void switch_orifice(Log& log) {
    const bool little_left = announced_ && free_air_.sum() <= switch_volume_ * pressure_;
    const bool throttled = pressure_ > (throttled_ || little_left ? 1 : switch_pressure_);
    if (throttled && !throttled_) log.event(EventType::throttle, "switches to its anti-slam orifice");
    throttled_ = throttled;
  }

  void seat(double flow, Log& log) {
    if (std::exchange(announced_, false))
      log.event(EventType::shut, {"shuts as the last air leaves, stopping {:.3g} of water", Figure{flow, "m3/s"}});
    forget_air();
  }

  void forget_air() {
    volume_ = free_air_ = StoredVolume();
    pressure_ = 1;
    throttled_ = false;
  }

  double elevation_, atmosphere_;  ///< m
  double air_density_;             ///< of free air, kg/m3
  AirOrifice inlet_, outlet_, anti_slam_;
  double switch_pressure_, switch_volume_;  ///< atmospheres; m3
  bool spreads_;
  double initial_water_level_;
  PocketSizeWarning pocket_warning_;

  StoredVolume volume_, free_air_;  ///< m3
  double given_volume_ = 0;         ///< by `add_air`, m3
  double pressure_ = 1;
  double last_flow_ = 0;
  bool open_ = false, announced_ = false, throttled_ = false;
};

void build_air_valve(Fields& fields, Builder& builder) {
  const bool switches = fields.has("switch_pressure") || fields.has("switch_volume");
  if (fields.has("anti_slam_diameter") && !switches)
    fields.reject("anti_slam_diameter", "never comes into use", "add switch_pressure or switch_volume");
  if (switches && fields.need("anti_slam_diameter", "a three-stage valve") &&
      fields.number("anti_slam_diameter") > fields.number_or("outflow_diameter", fields.number("inflow_diameter"))) {
    fields.reject_pair("anti_slam_diameter", "outflow_diameter", "is wider than the orifice that it takes over from",
                       "outflow_diameter is the large orifice, and anti_slam_diameter the small one");
  }
  builder.add(std::make_shared<AirValve>(fields, builder));
}

Keys air_valve_keys() {
  using enum Dimension;
  return {
      Key::quantity("inflow_diameter", length, plausible::bore, "of the orifice that lets air in").required(),
      Key::quantity("outflow_diameter", length, between(0, plausible::bore.high),
                    "of the orifice that lets it out; 0 for a vacuum breaker; default: inflow_diameter")
          .assumed("air leaves by the inflow orifice", when::transient),
      Key::quantity("anti_slam_diameter", length, plausible::bore, "of the outflow orifice once the valve has switched")
          .unlisted(because::no_such_thing),
      Key::quantity("switch_pressure", pressure, between(0, 1e6), "the pocket's pressure at which it switches")
          .unlisted(because::no_such_thing),
      Key::quantity("switch_volume", volume, above_zero(1e4),
                    "the air that is left when it switches, in place of `switch_pressure`")
          .unlisted(because::no_such_thing),
      Key::number("inflow_coefficient", above_zero(1), "discharge coefficient")
          .by_default(0.6)
          .assumed("", when::transient),
      Key::number("outflow_coefficient", above_zero(1), "discharge coefficient")
          .by_default(0.6)
          .assumed("", when::transient),
      Key::quantity("air_temperature", temperature, between(-60, 100), "outside and in the pocket")
          .by_default(20)
          .assumed("", when::transient),
      initial_water_level_key(),
  };
}

}  // namespace

Model air_valve_model() {
  return {
      .kind = "air_valve",
      .family = Family::device,
      .summary =
          "Lets air in under suction and out under pressure: a vacuum breaker, double orifice or three-stage valve.",
      .keys = device_keys() + air_valve_keys(),
      .alternatives = {{{"switch_pressure"}, {"switch_volume"}}},
      .build = build_air_valve,
      .examples =
          {
              "inflow_diameter = \"80 mm\"\noutflow_diameter = \"5 mm\"",
              "inflow_diameter = \"80 mm\"\noutflow_diameter = 0",
              "inflow_diameter = \"80 mm\"\noutflow_diameter = \"80 mm\"\nanti_slam_diameter = \"8 mm\"\n"
              "switch_pressure = \"5 kPa\"",
              "inflow_diameter = \"80 mm\"\nanti_slam_diameter = \"8 mm\"\nswitch_volume = \"10 L\"",
          },
      .traits = {.vents_air = true,
                 .specified_by = {"inflow_diameter", "outflow_diameter", "anti_slam_diameter", "switch_pressure",
                                  "switch_volume"}},
  };
}

}  // namespace surge
