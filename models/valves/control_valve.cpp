#include <algorithm>
#include <cmath>

#include "models/controls/latch.hpp"
#include "models/controls/stroke.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/opening.hpp"
#include "models/laws/residuals.hpp"
#include "models/valves/throttle.hpp"

namespace surge {
namespace {

enum class ControlType {
  pressure_reducing,
  pressure_sustaining,
  flow_control,
  float_valve,
  excess_flow,
  pressure_breaking,
  held
};

ControlType read_type(const Fields& fields) {
  return fields.flag("held") ? ControlType::held : fields.choice<ControlType>("type");
}

/// The setpoint in the solver's terms: by type, a head above datum, a drop in head or a flow.
double read_setpoint(ControlType type, const Fields& fields, const Builder& builder) {
  switch (type) {
    case ControlType::pressure_reducing: return builder.elevation(builder.node("to")) + builder.head("setpoint");
    case ControlType::pressure_sustaining: return builder.elevation(builder.node("from")) + builder.head("setpoint");
    case ControlType::pressure_breaking: return builder.head("setpoint");
    // A tank at exactly the setpoint is full.
    case ControlType::float_valve: return fields.number("setpoint") - 1e-6;
    case ControlType::held: return unknown;
    default: return fields.number("setpoint");
  }
}

/// The greatest miss of the setpoint that does not matter: m of head, or m3/s for a flow.
double tolerated_miss(ControlType type, const Fields& fields, const Builder& builder) {
  constexpr double share = 0.1, least_head = 2, of_level = 0.3;
  switch (type) {
    case ControlType::held:
    case ControlType::excess_flow: return infinity;  // it warns when it trips
    case ControlType::flow_control: return share * fields.number("setpoint");
    case ControlType::float_valve: return of_level;
    default: return std::max(least_head, share * std::abs(builder.head("setpoint")));
  }
}

Regulator::OnReverse on_reverse(ControlType type) {
  const bool shuts = type == ControlType::pressure_reducing || type == ControlType::pressure_sustaining ||
                     type == ControlType::float_valve;
  return shuts ? Regulator::OnReverse::shuts : Regulator::OnReverse::opens;
}

/// A valve that holds a pressure, a flow or a level. In the steady state it follows EPANET's status rules.
class ControlValve : public WithOpening<ControlValve> {
 public:
  ControlValve(Fields& fields, Builder& builder)
      : type_(read_type(fields)),
        setpoint_(read_setpoint(type_, fields, builder)),
        tolerated_miss_(tolerated_miss(type_, fields, builder)),
        stroke_time_(fields.number_or("stroke_time", infinity)),
        stroke_(fields, builder),
        regulator_(Throttle::read(fields, builder), stroke_time_, stroke_time_, on_reverse(type_)),
        excess_(Latch::above(setpoint_)) {
    regulator_.set_share(stroke_.at(0));
  }

  Dual residual(const Iterate& iterate) const override {
    if (type_ == ControlType::pressure_breaking && iterate.steady()) return steady_breaker(iterate);
    const Dual law = regulator_.residual(iterate, iterate.drop() - forced_drop_, control_error(iterate));
    return iterate.steady() && may_starve_demands() ? max(law, iterate.drop() - starving_drop) : law;
  }

  bool revise(const Iterate& steady, const Readings& /*solved*/) override {
    if (!may_starve_demands() || !flows_forward(steady) || steady.drop().value < starving_drop - 1) return false;
    forced_open_ = true;
    return true;
  }

  void start(const Iterate& steady, Log& log) override {
    regulator_.update_position(steady, steady.drop().value, control_error(steady).value);
    if (stroke_.at(0) == 0 && stroke_time_ == infinity) {
      regulator_.set_position(1);
      if (stroke_.moves() && type_ != ControlType::held)
        log.warn("starts shut and has no stroke_time, so it opens as a plain valve and does not regulate");
    }
    if (type_ == ControlType::excess_flow && steady.flow.value > setpoint_) {
      log.refuse("setpoint",
                 Message("is below the steady flow of {:.4g}, so the valve would trip at once",
                         Figure{steady.flow.value, "m3/s"}),
                 "raise it");
    }
    if (type_ == ControlType::pressure_breaking && flows_backward(steady) && steady.drop().value > 0) {
      const double open = regulator_.throttle().resistance(regulator_.opening());
      forced_drop_ = steady.drop().value + open * square(steady.flow.value);
      log.warn("the steady flow runs backwards and gains head here, as in EPANET; the transient keeps that gain");
    }
    warn_if_open_off_setpoint(steady, log);
    opening_ = regulator_.opening();
  }

  void prepare(double time, double step, const Readings& /*last*/) override {
    regulator_.set_share(stroke_.at(time));
    regulator_.prepare(step);
  }

  void commit(const Iterate& solved, Log& log) override {
    regulator_.update_position(solved, solved.drop().value - forced_drop_, control_error(solved).value);
    log_seating(opening_, regulator_.opening(), log);
    opening_ = regulator_.opening();
    if (type_ == ControlType::excess_flow && excess_.fires(solved.time, solved.flow.value)) trip(log);
    if (stroke_time_ == infinity) warn_if_frozen(solved, log);
  }

  double opening() const { return opening_; }
  double time_scale() const override {
    return std::min(stroke_.time_scale(), stroke_time_ > 0 ? stroke_time_ : infinity);
  }
  bool disturbs() const override { return stroke_.moves(); }
  double acts_until() const override { return stroke_.end(); }
  Actuator* actuator() override { return &stroke_; }

 private:
  /// m. Fixed demands that only this valve can feed may take more than its setpoint allows, and the equations would
  /// then have no solution. So it yields at this drop, which no real valve has, and `revise` opens one that has
  /// yielded.
  static constexpr double starving_drop = 1e4;

  bool may_starve_demands() const {
    const bool limits_flow =
        type_ == ControlType::pressure_sustaining || (type_ == ControlType::flow_control && setpoint_ > 0);
    return limits_flow && !forced_open_ && stroke_.at(0) > 0;
  }

  void warn_if_open_off_setpoint(const Iterate& steady, Log& log) const {
    constexpr double noticeable = 1e-4;  // m
    if (forced_open_) {
      log.warn(
          "cannot hold its setpoint, since fixed demands or inflows need more flow through it than that allows, so it "
          "is open and does not regulate (EPANET opens it too, or gives impossible heads beside it); check the "
          "setpoint, or make the demands pressure-driven");
    } else if (type_ == ControlType::flow_control && stroke_.at(0) > 0 && control_error(steady).value > noticeable) {
      log.warn("cannot hold its setpoint, since the system passes less flow than that, so it starts fully open");
    }
  }

  Dual control_error(const Iterate& iterate) const {
    if (forced_open_) return infinity;
    switch (type_) {
      case ControlType::pressure_sustaining: return iterate.from - setpoint_;
      case ControlType::flow_control: return fixed_flow(iterate, setpoint_);
      case ControlType::excess_flow: return excess_.fired() ? -infinity : infinity;
      case ControlType::pressure_breaking: return forced_drop_ > 0 ? infinity : iterate.drop() - setpoint_;
      case ControlType::held: return infinity;
      default: return setpoint_ - iterate.to;
    }
  }

  /// The drop is the setpoint whichever way the flow runs, until the open valve's own loss is greater.
  Dual steady_breaker(const Iterate& iterate) const {
    const double open = regulator_.throttle().resistance(stroke_.at(0));
    if (open == infinity) return shut(iterate);
    const Dual held = open > 0 ? max(control_error(iterate), fixed_flow(iterate, -std::sqrt(setpoint_ / open)))
                               : control_error(iterate);
    return min(orifice(iterate, iterate.drop(), open), held);
  }

  /// Whether a valve that regulates would move now, and by enough to matter.
  bool would_move(const Iterate& solved) const {
    constexpr double noticeable_backflow = 0.1, useful_drop = 1;  // m/s and m
    const double flow = solved.flow.value, drop = solved.drop().value;
    const double error = type_ == ControlType::flow_control ? setpoint_ - flow : control_error(solved).value;
    const bool shuts_on_reverse = on_reverse(type_) == Regulator::OnReverse::shuts;
    if (shuts_on_reverse && flow < -noticeable_backflow * regulator_.throttle().area()) return true;
    if (error < -tolerated_miss_) return opening_ > 0 && (shuts_on_reverse || flows_forward(solved));
    // Opening helps only if the valve holds back some head, and the case is not closing it.
    const double share = stroke_.at(solved.time);
    return error > tolerated_miss_ && drop > useful_drop && opening_ < share && share >= stroke_.at(0);
  }

  /// No real valve answers a passing wave, so a brief miss is let go. One that starts shut has its own warning.
  void warn_if_frozen(const Iterate& solved, Log& log) {
    constexpr double brief = 1;  // s
    if (time_missed_ > brief || tolerated_miss_ == infinity || forced_drop_ > 0 || stroke_.at(0) == 0) return;
    if (forced_open_) return;
    if (would_move(solved)) time_missed_ += solved.step;
    if (time_missed_ <= brief) return;
    log.warn(
        "is frozen at its steady opening while its setpoint is missed or the flow runs back, so the results are not "
        "those of a valve that regulates; give its stroke_time");
  }

  void trip(Log& log) {
    regulator_.shut_on_reverse();
    log.event(EventType::trip, "trips on excess flow");
    if (stroke_time_ == infinity)
      log.warn("the flow passes the setpoint, but with no stroke_time the valve stays open");
  }

  ControlType type_;
  double setpoint_, tolerated_miss_;
  double stroke_time_;
  Stroke stroke_;
  Regulator regulator_;
  Latch excess_;  ///< on the flow of an excess-flow valve

  double opening_ = 1;
  double forced_drop_ = 0;    ///< m; of a pressure breaker whose steady flow is backward
  bool forced_open_ = false;  ///< by demands that its setpoint would starve
  double time_missed_ = 0;    ///< s, in all, while it is frozen
};

void build_control_valve(Fields& fields, Builder& builder) {
  const ControlType type = read_type(fields);
  if (type != ControlType::held && !fields.need("setpoint", "a valve that regulates")) return;
  const bool has_sign = type == ControlType::pressure_reducing || type == ControlType::pressure_sustaining ||
                        type == ControlType::float_valve;
  if (!has_sign && fields.number_or("setpoint", 0) < 0) {
    fields.reject("setpoint", "is below zero", "give it for flow from `from` to `to`, and swap them if need be");
  }
  builder.add(std::make_shared<ControlValve>(fields, builder));
}

std::optional<double> reduced_pressure(const Fields& fields) {
  if (read_type(fields) != ControlType::pressure_reducing) return std::nullopt;
  return fields.number_or("setpoint", infinity);
}

Keys control_valve_keys() {
  using enum Dimension;
  return {
      Key::choice(
          "type",
          {"pressure_reducing", "pressure_sustaining", "flow_control", "float", "excess_flow", "pressure_breaking"},
          "what it holds")
          .required(),
      Key::quantity("setpoint", pressure, between(-2e5, 2e8),
                    "what it holds, by `type` in that order: the pressure at `to`, the pressure at `from`, the flow, "
                    "the level of the tank at `to`, the flow that trips it, or the pressure drop")
          .dimension_by("type", {pressure, pressure, flow, length, flow, pressure})
          .unlisted(because::needed),
      Key::quantity("stroke_time", time, plausible::time,
                    "for a full stroke as it regulates; without it the valve keeps its initial opening")
          .assumed("it keeps its steady opening", when::transient),
      Key::flag("held", false, "in place of a setpoint: it does not regulate, and is a plain valve at its `opening`")
          .unlisted(because::plain_case),
  };
}

}  // namespace

Model control_valve_model() {
  return {
      .kind = "control_valve",
      .family = Family::link,
      .summary =
          "A valve that holds a pressure, a flow or a level, or shuts on a burst. Closure keys scale its opening.",
      .keys = link_keys() + control_valve_keys() + Throttle::keys() + Stroke::keys() + Keys{bypassed_key()},
      .alternatives = {{{"setpoint", "stroke_time"}, {"held"}}, Stroke::alternatives()},
      .build = build_control_valve,
      .examples =
          {
              "type = \"pressure_reducing\"\nsetpoint = \"45 m\"\ndiameter = \"200 mm\"\nloss_coefficient = 5\n"
              "stroke_time = \"10 s\"",
              "type = \"pressure_sustaining\"\nsetpoint = \"50 m\"\ndiameter = \"200 mm\"\nloss_coefficient = 5",
              "type = \"flow_control\"\nsetpoint = \"50 L/s\"\ndiameter = \"200 mm\"\nloss_coefficient = 5\n"
              "stroke_time = \"10 s\"",
              "type = \"float\"\nsetpoint = \"49 m\"\ndiameter = \"200 mm\"\nloss_coefficient = 5\n"
              "stroke_time = \"30 s\"",
              "type = \"excess_flow\"\nsetpoint = \"150 L/s\"\ndiameter = \"300 mm\"\nloss_coefficient = 0.3\n"
              "stroke_time = \"20 s\"",
              "type = \"pressure_breaking\"\nsetpoint = \"1 m\"\ndiameter = \"300 mm\"\nloss_coefficient = 1",
          },
      .traits = {.closable = true,
                 .reduced_pressure = reduced_pressure,
                 .specified_by = {"stroke_time", "closure_time", "closure_exponent", "opening_time", "schedule"}},
  };
}

}  // namespace surge
