#include <fmt/core.h>

#include <algorithm>

#include "models/controls/stroke.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/opening.hpp"
#include "models/laws/residuals.hpp"
#include "models/laws/root.hpp"
#include "models/valves/valve_trim.hpp"

namespace surge {
namespace {

/// The pressure at a node, less the velocity head in an area. At an end of the valve it is taken within the step;
/// elsewhere it is a step late.
class Sensor {
 public:
  Sensor(const Fields& fields, const Builder& builder)
      : node_(builder.node(fields.has("sensor") ? "sensor" : "from")),
        at_from_(node_ == builder.node("from")),
        at_to_(node_ == builder.node("to")),
        elevation_(fields.number_or("sensor_elevation", builder.elevation(node_))),
        per_flow_squared_(1 / (2 * builder.fluid().gravity * square(fields.number_or("sensor_area", infinity)))),
        unit_weight_(builder.fluid().unit_weight()) {}

  void update(const Readings& last) { last_ = pressure(last.head(node_), last.flow(node_)).value; }
  Dual pressure(const Iterate& iterate) const {
    return at_from_ || at_to_ ? pressure(at_from_ ? iterate.from : iterate.to, iterate.flow) : last_;
  }

 private:
  Dual pressure(const Dual& head, const Dual& flow) const {
    return unit_weight_ * (head - elevation_ - per_flow_squared_ * flow * flow);
  }

  int node_;
  bool at_from_, at_to_;
  double elevation_, per_flow_squared_, unit_weight_;
  double last_ = 0;
};

/// The valve's speed in one direction, in strokes a second: 0 at the setpoint, and 1 / time at `full_pressure`.
struct Response {
  double time, setpoint, full_pressure;
  bool by_root;

  Response(const Fields& fields, const std::string& way)
      : time(fields.number(way + "_time")),
        setpoint(fields.number_or("setpoint", unknown)),
        full_pressure(fields.number_or(way + "_pressure", unknown)),
        by_root(fields.text(way + "_response") == "root") {}

  Dual rate(const Dual& pressure) const {
    const Dual x = clamp((pressure - setpoint) / (full_pressure - setpoint), 0, 1);
    return (by_root ? signed_root(x, 1e-4) : x) / time;
  }
};

/// A valve that a pressure drives: towards the opening that a curve gives for it, or at a rate that grows with its
/// distance from a setpoint. It starts shut.
class PilotValve : public WithOpening<PilotValve> {
 public:
  PilotValve(Fields& fields, const Builder& builder)
      : sensor_(fields, builder),
        opens_(fields, "opening"),
        closes_(fields, "closure"),
        open_resistance_(builder.resistance(fields.number("loss_coefficient"), fields.number("diameter"))),
        capacity_(fields.has("curve") ? read_capacity(fields, builder, "curve") : Curve({{0, 0}, {1, 1}})),
        reverse_capacity_(fields.has("reverse_curve") ? read_capacity(fields, builder, "reverse_curve") : capacity_) {
    if (fields.has("lift_curve")) lift_ = builder.curve("lift_curve");
  }

  Dual residual(const Iterate& iterate) const override {
    const Dual opening = iterate.steady() ? 0 : opening_after(sensor_.pressure(iterate), iterate.step);
    return orifice(iterate, iterate.drop(), resistance(capacity_.at(opening)),
                   resistance(reverse_capacity_.at(opening)));
  }

  bool revise(const Iterate& /*steady*/, const Readings& solved) override {
    sensor_.update(solved);
    return false;
  }

  void start(const Iterate& steady, Log& log) override {
    const double pressure = sensor_.pressure(steady).value;
    if (lift_.empty()) rate_ = rate(pressure).value;
    if (opening_after(pressure, 1).value <= 0) return;
    log.refuse(lift_.empty() ? "setpoint" : "lift_curve",
               fmt::format("would open the valve at the steady pressure of {:.4g} bar, but it must start shut",
                           pressure / 1e5),
               "change it, or use a valve with a fixed opening");
  }

  void prepare(double /*time*/, double /*step*/, const Readings& last) override { sensor_.update(last); }

  void commit(const Iterate& solved, Log& log) override {
    const Dual pressure = sensor_.pressure(solved);
    const double opening = opening_after(pressure, solved.step).value;
    log_seating(opening_, opening, log);
    opening_ = opening;
    if (lift_.empty()) rate_ = rate(pressure).value;
  }

  double opening() const { return opening_; }
  double time_scale() const override { return std::min(opens_.time, closes_.time); }

 private:
  Dual rate(const Dual& pressure) const { return opens_.rate(pressure) - closes_.rate(pressure); }

  Dual opening_after(const Dual& pressure, double step) const {
    if (lift_.empty()) return clamp(opening_ + step * (rate_ + rate(pressure)) / 2, 0, 1);
    return clamp(lift_.at(pressure), opening_ - step / closes_.time, opening_ + step / opens_.time);
  }

  Dual resistance(const Dual& capacity) const {
    return capacity.value > 1e-12 ? open_resistance_ / (capacity * capacity) : infinity;
  }

  Sensor sensor_;
  Response opens_, closes_;
  double open_resistance_;
  Curve capacity_, reverse_capacity_, lift_;
  double opening_ = 0, rate_ = 0;
};

void build_pilot_valve(Fields& fields, Builder& builder) {
  if (!fields.has("lift_curve")) {
    for (const std::string_view key : {"setpoint", "opening_pressure", "closure_pressure"})
      fields.need(key, "a pilot valve without a lift_curve");
    if (!fields.valid()) return;
    const double setpoint = fields.number("setpoint");
    if ((fields.number("opening_pressure") - setpoint) * (fields.number("closure_pressure") - setpoint) >= 0) {
      return fields.reject_pair("opening_pressure", "closure_pressure",
                                "is not across the setpoint from closure_pressure",
                                "give one above the setpoint and one below");
    }
  }
  builder.add(std::make_shared<PilotValve>(fields, builder));
}

}  // namespace

Model pilot_valve_model() {
  using enum Dimension;
  const auto response = [](std::string_view name, std::string_view meaning) {
    return Key::choice(name, {"linear", "root"}, meaning).first_by_default();
  };
  const Keys body{
      Key::quantity("diameter", length, plausible::bore, "the bore in which K is measured").required(),
      Key::number("loss_coefficient", above_zero(plausible::loss_coefficient.high), "K fully open").required(),
      capacity_key("curve", "Kv / Kv fully open; default: in proportion to the opening")
          .assumed("Kv is in proportion to the opening", when::transient),
      capacity_key("reverse_curve", "the `curve` for reverse flow, if it differs")
          .assumed("its curve holds both ways", when::transient && when::given({"curve"})),
      Key::quantity("opening_time", time, above_zero(1e5), "the shortest time for a whole opening stroke").required(),
      Key::quantity("closure_time", time, above_zero(1e5), "the shortest time for a whole closing stroke").required(),
      bypassed_key(),
  };
  const Keys pilot{
      Key::node("sensor", "the node whose pressure drives it; default: `from`")
          .assumed("it senses the pressure at `from`", when::transient),
      Key::quantity("sensor_elevation", length, plausible::level, "default: that node's").unlisted(because::derived),
      Key::quantity("sensor_area", area, above_zero(1e3), "takes the velocity head in this area off the pressure")
          .unlisted(because::no_such_thing),
      Key::curve("lift_curve", {"pressure", pressure, plausible::pressure}, {"opening", ratio, plausible::fraction},
                 "the opening that it moves towards")
          .unlisted(because::needed),
      Key::quantity("setpoint", pressure, plausible::pressure,
                    "the pressure at which it stands still, in place of `lift_curve`")
          .unlisted(because::needed),
      Key::quantity("opening_pressure", pressure, plausible::pressure,
                    "the pressure from which it opens at its fastest")
          .unlisted(because::needed),
      Key::quantity("closure_pressure", pressure, plausible::pressure,
                    "the pressure from which it closes at its fastest")
          .unlisted(because::needed),
      response("opening_response", "how its rate of opening grows from the setpoint to `opening_pressure`")
          .assumed("", when::transient),
      response("closure_response", "how its rate of closing grows from the setpoint to `closure_pressure`")
          .assumed("", when::transient),
  };
  return {
      "pilot_valve",
      Family::link,
      "A valve in line that starts shut and is moved by the pressure at a node.",
      link_keys() + body + pilot,
      {{{"lift_curve"}, {"setpoint", "opening_pressure", "closure_pressure", "opening_response", "closure_response"}}},
      build_pilot_valve,
      {"diameter = \"150 mm\"\nloss_coefficient = 1.5\nopening_time = \"2 s\"\nclosure_time = \"20 s\"\n"
       "lift_curve = [[\"7 bar\", 0], [\"9 bar\", 1]]",
       "diameter = \"150 mm\"\nloss_coefficient = 1.5\nopening_time = \"5 s\"\nclosure_time = \"15 s\"\n"
       "setpoint = \"7 bar\"\nopening_pressure = \"9 bar\"\nclosure_pressure = \"5 bar\""},
      Traits{.specified_by = {"setpoint", "opening_pressure", "closure_pressure", "lift_curve", "opening_time",
                              "closure_time"}}};
}

}  // namespace surge
