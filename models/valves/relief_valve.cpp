#include <algorithm>

#include "models/controls/latch.hpp"
#include "models/controls/stroke.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/opening.hpp"
#include "models/laws/residuals.hpp"
#include "models/valves/throttle.hpp"

namespace surge {
namespace {

enum class ReliefType { relief, anticipating, burst_disc };

Regulator read_regulator(const Fields& fields, const Builder& builder) {
  const Throttle throttle(fields.number("diameter"), 1 / square(fields.number("discharge_coefficient")), builder);
  return {throttle, fields.number("opening_time"), fields.number("closure_time"), Regulator::OnReverse::shuts};
}

/// How far the pressure head p lifts a valve. It opens along p = set + overpressure x opening, closes along the same
/// line lowered by the blowdown, and keeps its opening between the two.
class Spring {
 public:
  Spring(const Fields& fields, const Builder& builder)
      : set_head_(builder.head("set_pressure")),
        overpressure_(fields.has("full_lift_pressure") ? builder.head("full_lift_pressure") - set_head_ : 0),
        blowdown_(fields.has("reseat_pressure") ? set_head_ - builder.head("reseat_pressure") : 0) {}

  double set_head() const { return set_head_; }

  /// As Regulator's: positive where the valve should pass more.
  Dual control_error(const Iterate& iterate, const Dual& pressure, const Regulator& valve) const {
    Dual opens = pressure - set_head_;
    if (overpressure_ > 0) {
      // Neither line lies below the reseat pressure, so this bound changes no solution.
      const Dual full_flow = sqrt(max(pressure, set_head_ - blowdown_) / valve.throttle().resistance(1));
      opens = opens - overpressure_ * iterate.flow / full_flow;
    }
    if (blowdown_ == 0) return opens;
    return clamp(orifice(iterate, pressure, valve.throttle().resistance(valve.opening())), opens, opens + blowdown_);
  }

 private:
  double set_head_, overpressure_, blowdown_;  ///< m
};

/// Discharges Q = opening x Cd A sqrt(2g p) to the air, and opens as far as its spring lets it.
/// A disc that has burst, and an anticipating valve that a low pressure has tripped, open fully instead.
class ReliefValve : public WithOpening<ReliefValve> {
 public:
  ReliefValve(const Fields& fields, const Builder& builder)
      : type_(fields.choice<ReliefType>("type")),
        elevation_(builder.elevation(builder.site())),
        spring_(fields, builder),
        low_pressure_(Latch::below(fields.has("low_pressure") ? builder.head("low_pressure") : -infinity)),
        hold_time_(fields.number("hold_time")),
        stroke_time_(std::max(fields.number("opening_time"), fields.number("closure_time"))),
        regulator_(read_regulator(fields, builder)) {}

  Dual residual(const Iterate& iterate) const override {
    if (type_ == ReliefType::burst_disc && iterate.steady()) return shut(iterate);
    return forward_only(iterate, regulator_.residual(iterate, pressure(iterate), control_error(iterate)));
  }

  void start(const Iterate& steady, Log& log) override {
    const double head = pressure(steady).value;
    if (type_ == ReliefType::burst_disc && head >= spring_.set_head()) {
      log.refuse("set_pressure",
                 Message("is not above the steady pressure of {:.2f}, so the disc would have burst", Figure{head, "m"}),
                 "raise it");
    }
    if (low_pressure_.is_beyond(head)) {
      log.refuse("low_pressure",
                 Message("is above the steady pressure of {:.2f}, so the valve would stand open", Figure{head, "m"}),
                 "lower it");
    }
    update_opening(steady);
    if (flows_forward(steady)) log.warn("is set below the steady pressure, so it discharges from the start");
  }

  void prepare(double /*time*/, double step, const Readings& /*last*/) override { regulator_.prepare(step); }

  void commit(const Iterate& solved, Log& log) override {
    const double before = regulator_.opening();
    update_opening(solved);
    if (type_ == ReliefType::burst_disc) {
      if (burst_.fires(solved.time, regulator_.opening())) log.event(EventType::burst, "bursts");
      return;
    }
    log_seating(before, regulator_.opening(), log);
    if (type_ == ReliefType::anticipating) anticipate(solved, log);
  }

  std::optional<HeadRange> idle_heads() const override {
    if (opening() > 0 || burst_.fired() || low_pressure_.fired()) return std::nullopt;
    return HeadRange{elevation_ + low_pressure_.threshold().value, elevation_ + spring_.set_head()};
  }

  double opening() const { return regulator_.opening(); }
  /// The time of the slower stroke. The faster one only responds to a wave, and the step already resolves that wave's
  /// cause.
  double time_scale() const override { return stroke_time_ > 0 ? stroke_time_ : infinity; }
  double acts_until() const override { return low_pressure_.fired() ? fully_open_at_ + hold_time_ : 0; }

 private:
  Dual pressure(const Iterate& iterate) const { return iterate.from - elevation_; }
  Dual control_error(const Iterate& iterate) const {
    const bool held_open = burst_.fired() || low_pressure_.fired();
    return held_open ? infinity : spring_.control_error(iterate, pressure(iterate), regulator_);
  }
  /// Updates the opening from the pressure. A negative pressure counts as zero, since suction does not open the valve.
  void update_opening(const Iterate& solved) {
    regulator_.update_position(solved, std::max(0.0, pressure(solved).value), control_error(solved).value);
  }

  /// Trips an anticipating valve on low pressure. The trip ends once the valve has been fully open for the hold time
  /// and the pressure is back above the low setting.
  void anticipate(const Iterate& solved, Log& log) {
    const double head = pressure(solved).value;
    if (low_pressure_.fires(solved.time, head)) {
      log.event(EventType::trip, "trips on low pressure");
      fully_open_at_ = infinity;
    }
    if (!low_pressure_.fired()) return;
    if (regulator_.opening() == 1) fully_open_at_ = std::min(fully_open_at_, solved.time);
    if (!low_pressure_.is_beyond(head) && solved.time >= fully_open_at_ + hold_time_) low_pressure_.reset();
  }

  ReliefType type_;
  double elevation_;
  Spring spring_;
  Latch low_pressure_;  ///< on the pressure head
  double hold_time_, stroke_time_;
  Regulator regulator_;

  Latch burst_ = Latch::above(0);  ///< on the opening of a disc
  double fully_open_at_ = infinity;
};

void check_spring(Fields& fields) {
  const double set = fields.number("set_pressure");
  if (fields.number_or("full_lift_pressure", set) < set) {
    fields.reject_pair("full_lift_pressure", "set_pressure", "is below set_pressure",
                       "give the whole pressure at full lift, not its excess over the setting");
  }
  if (fields.number_or("reseat_pressure", set) > set)
    fields.reject_pair("reseat_pressure", "set_pressure", "is above set_pressure", "lower it");
}

void build_relief_valve(Fields& fields, Builder& builder) {
  const ReliefType type = fields.choice<ReliefType>("type");
  if (type == ReliefType::burst_disc) {
    fields.forbid({"closure_time", "reseat_pressure"}, "a burst disc, which never closes");
    fields.forbid({"full_lift_pressure"}, "a burst disc, which opens fully");
  } else {
    check_spring(fields);
  }
  if (type != ReliefType::anticipating) {
    fields.forbid({"low_pressure", "hold_time"}, "a valve that is not anticipating");
  } else if (fields.need("low_pressure", "an anticipating valve") &&
             fields.number("low_pressure") >= fields.number("set_pressure")) {
    fields.reject_pair("low_pressure", "set_pressure", "is not below set_pressure", "lower it");
  }
  builder.add(std::make_shared<ReliefValve>(fields, builder));
}

Keys relief_valve_keys() {
  using enum Dimension;
  const Condition not_a_disc = !when::chosen("type", {"burst_disc"});
  return {
      Key::choice("type", {"relief", "anticipating", "burst_disc"}, "kind of device")
          .first_by_default()
          .unlisted(because::plain_case),
      Key::quantity("set_pressure", pressure, above_zero(plausible::pressure.high), "above which it opens").required(),
      Key::quantity("full_lift_pressure", pressure, above_zero(plausible::pressure.high), "at which it is fully open")
          .assumed("it opens as far as it takes to hold set_pressure", when::transient && not_a_disc),
      Key::quantity("reseat_pressure", pressure, above_zero(plausible::pressure.high), "at which it is shut again")
          .assumed("it shuts again at set_pressure", when::transient && not_a_disc),
      Key::quantity("low_pressure", pressure, plausible::pressure, "anticipating: below which it opens fully")
          .unlisted(because::needed),
      Key::quantity("diameter", length, plausible::bore, "of its orifice").required(),
      Key::number("discharge_coefficient", above_zero(1), "when fully open").by_default(0.6).assumed(),
      Key::quantity("opening_time", time, plausible::time, "for a full stroke")
          .by_default(0)
          .assumed("it opens at once, which no real valve betters", when::transient),
      Key::quantity("closure_time", time, plausible::time, "for a full stroke")
          .by_default(0)
          .assumed("it shuts at once", when::transient && not_a_disc),
      Key::quantity("hold_time", time, plausible::time, "anticipating: the least time that it stays fully open")
          .by_default(0)
          .assumed("", when::transient && when::chosen("type", {"anticipating"})),
  };
}

}  // namespace

Model relief_valve_model() {
  return {
      .kind = "relief_valve",
      .family = Family::device,
      .summary =
          "Discharges to the air to limit the pressure: a relief valve, a surge-anticipating valve or a burst disc.",
      .keys = device_keys() + relief_valve_keys(),
      .build = build_relief_valve,
      .examples =
          {
              "set_pressure = \"65 m\"\ndiameter = \"80 mm\"\nopening_time = \"0.1 s\"\nclosure_time = \"5 s\"",
              "set_pressure = \"65 m\"\nfull_lift_pressure = \"72 m\"\nreseat_pressure = \"58 m\"\n"
              "diameter = \"80 mm\"",
              "type = \"anticipating\"\nset_pressure = \"65 m\"\nlow_pressure = \"25 m\"\ndiameter = \"50 mm\"\n"
              "opening_time = \"1 s\"\nhold_time = \"5 s\"\nclosure_time = \"20 s\"",
              "type = \"burst_disc\"\nset_pressure = \"80 m\"\ndiameter = \"80 mm\"",
          },
      .traits = {.specified_by = {"set_pressure", "full_lift_pressure", "reseat_pressure", "low_pressure",
                                  "opening_time", "hold_time", "closure_time"}},
  };
}

}  // namespace surge
