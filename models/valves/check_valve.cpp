#include <algorithm>
#include <cmath>

#include "models/framework/builder.hpp"
#include "models/laws/opening.hpp"
#include "models/laws/residuals.hpp"
#include "models/valves/slam.hpp"
#include "models/valves/throttle.hpp"
#include "models/valves/valve_trim.hpp"

namespace surge {
namespace {

/// The maker's reverse velocity at closure against deceleration. It runs straight to the origin below the first point,
/// and carries on along its last segment.
class DynamicCurve {
 public:
  DynamicCurve() = default;
  explicit DynamicCurve(Rows rows) {
    if (rows.front()[0] > 0) rows.insert(rows.begin(), {0, 0});
    curve_ = to_curve(rows);
    const auto& points = curve_.points();
    const Curve::Point &last = points.back(), &before = points[points.size() > 1 ? points.size() - 2 : 0];
    if (last.y > before.y) last_slope_ = (last.y - before.y) / (last.x - before.x);
  }

  explicit operator bool() const { return !curve_.empty(); }
  /// The longest that the valve stays open after the reversal, under the curve's own decelerations.
  double delay() const {
    double longest = 0;
    for (const auto& [deceleration, velocity] : curve_.points()) {
      if (deceleration > 0) longest = std::max(longest, velocity / deceleration);
    }
    return longest;
  }
  double end() const { return curve_.back().x; }
  double at(double deceleration) const {
    return curve_.at(deceleration) + last_slope_ * std::max(0.0, deceleration - end());
  }

 private:
  Curve curve_;
  double last_slope_ = 0;
};

/// The opening at which a forward velocity holds the disc. It runs straight to the origin below the first point.
Curve read_opening_curve(Fields& fields) {
  Rows rows = fields.rows("opening_curve");
  if (rows.front()[0] > 0) rows.insert(rows.begin(), {0, 0});
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i][1] > 0 && rows[i][1] >= rows[i - 1][1]) continue;
    fields.reject(
        "opening_curve",
        rows[i][1] > 0 ? "closes as the velocity rises" : "is shut at a forward velocity, which no shut valve passes",
        "give openings that rise from [0, 0], such as [[0, 0], [\"1.5 m/s\", 1]]");
    break;
  }
  if (rows.back()[1] == 0) fields.reject("opening_curve", "never opens", "add the velocity at which it is fully open");
  return to_curve(rows);
}

/// Passes forward flow, through the opening that `opening_curve` gives if there is one. When the flow reverses it shuts
/// at once (ideal), after a delay or over a time (timed), or at the reverse velocity that the maker's curve gives for
/// the mean deceleration (dynamic).
class CheckValve : public WithOpening<CheckValve> {
 public:
  CheckValve(Fields& fields, Builder& builder)
      : throttle_(Throttle::read(fields, builder)),
        closure_time_(fields.number_or("closure_time", 0)),
        time_to_shut_(closure_time_ + fields.number_or("closure_delay", 0)),
        reopen_head_(builder.head("reopen_pressure")),
        meter_(throttle_.area(), builder) {
    if (fields.has("dynamic_curve")) dynamic_ = DynamicCurve(fields.rows("dynamic_curve"));
    if (fields.has("curve")) capacity_ = read_capacity(fields, builder, "curve");
    if (fields.has("opening_curve")) opening_curve_ = read_opening_curve(fields);
    open_resistance_ = resistance(1).value;
  }

  Dual residual(const Iterate& iterate) const override {
    const Dual drop = shut_ ? iterate.drop() - reopen_head_ : iterate.drop();
    if (!opening_curve_.empty()) {
      return max(drop - forward_loss(iterate.flow), min(shut(iterate), orifice(iterate, drop, reverse_resistance_)));
    }
    if (shut_) return forward_only(iterate, orifice(iterate, drop, open_resistance_));
    const Dual law = orifice(iterate, drop, open_resistance_, reverse_resistance_);
    if (reverse_limit_ == infinity) return law;
    return max(law, fixed_flow(iterate, -reverse_limit_ * throttle_.area()));
  }

  void start(const Iterate& steady, Log& log) override {
    meter_.start(steady);
    full_velocity_ = meter_.velocity();
    shut_ = !flows_forward(steady);
    time_left_ = shut_ ? 0 : time_to_shut_;
    opening_ = shut_ ? 0 : 1;
    if (shut_ || opening_curve_.empty()) return;
    follow_velocity();
    if (opening_ >= opening_curve_.back().y) return;
    log.warn({"is only {:.0f} % open at its steady velocity of {:.3g}, where a disc may flutter and wear",
              100 * opening_, Figure{meter_.velocity(), "m/s"}});
  }

  void prepare(double /*time*/, double step, const Readings& /*last*/) override {
    if (shut_) return;
    if (time_to_shut_ > 0) {
      const bool closing = meter_.reversed() || !opening_curve_.empty();
      next_time_left_ = time_left_ - (closing ? step : std::max(0.0, step - meter_.time_to_reversal()));
      set_least_opening(next_time_left_ < 1e-9 * time_to_shut_ ? 0 : timed_opening(next_time_left_));
    } else if (dynamic_) {
      const bool foreseen = meter_.reversed() || meter_.time_to_reversal() < 2 * step;
      reverse_limit_ = std::min(foreseen ? dynamic_.at(dynamic_deceleration()) : infinity, peak_velocity_);
      set_least_opening(meter_.reversed() && at_reverse_limit() ? 0 : 1);
    }
  }

  bool magnifies_errors() const override { return time_to_shut_ > 0 || static_cast<bool>(dynamic_); }

  void commit(const Iterate& solved, Log& log) override {
    if (flows_forward(solved)) {
      pass_forward(solved, log);
    } else if (!shut_ && least_opening_ > 0) {
      pass_backward(solved);
    } else if (!shut_) {
      seat(solved, log);
    }
  }

  double opening() const { return opening_; }
  double time_scale() const override {
    const double time = closure_time_ > 0 ? closure_time_ : std::max(time_to_shut_, dynamic_.delay());
    return time > 0 ? time : infinity;
  }

 private:
  Dual resistance(const Dual& opening) const {
    if (opening.value <= 0) return infinity;
    return throttle_.resistance(capacity_.empty() ? opening : capacity_.at(opening));
  }

  /// With `opening_curve`. As the flow stops this tends to the head that holds the disc off its seat.
  Dual forward_loss(const Dual& flow) const {
    constexpr double creeping = 1e-6;  // m/s
    const Dual forward = max(flow, creeping * throttle_.area());
    return resistance(max(opening_curve_.at(forward / throttle_.area()), least_opening_)) * forward * forward;
  }

  /// The share of its travel that the flow has lifted it by. Under a steady load a disc's gap grows as the flow does.
  double lift() const { return std::min(1.0, peak_velocity_ / full_velocity_); }
  double timed_opening(double time_left) const { return time_left < closure_time_ ? time_left / closure_time_ : 1; }
  bool at_reverse_limit() const { return -meter_.velocity() >= reverse_limit_ * (1 - 1e-6); }
  double dynamic_deceleration() const {
    return std::isnan(mean_deceleration_) ? meter_.deceleration() : mean_deceleration_;
  }

  void set_least_opening(double opening) {
    if (opening != least_opening_) reverse_resistance_ = resistance(opening).value;
    least_opening_ = opening;
  }

  /// With `opening_curve` the flow holds the disc open, and so does its lag.
  void follow_velocity() {
    opening_ = std::max(opening_curve_.at(meter_.velocity()), least_opening_);
    time_left_ = std::min(time_left_, opening_ * closure_time_);
  }

  /// A disc that a ripple has lifted must shut again promptly, or each slam would feed a greater one. So a timed valve
  /// regains its time to shut as slowly as it loses it, and only as far as the flow has lifted it.
  void pass_forward(const Iterate& solved, Log& log) {
    if (shut_) {
      log.event(EventType::open, "opens");
      peak_velocity_ = 0;
    }
    shut_ = false;
    meter_.pass_forward(solved);
    peak_velocity_ = std::max(peak_velocity_, meter_.velocity());
    full_velocity_ = std::max(full_velocity_, meter_.velocity());
    mean_deceleration_ = unknown;
    time_left_ += solved.step;
    if (!opening_curve_.empty()) return follow_velocity();
    time_left_ = std::min(time_left_, lift() * time_to_shut_);
    opening_ = timed_opening(time_left_);
  }

  void pass_backward(const Iterate& solved) {
    meter_.pass_backward(solved);
    if (dynamic_ && !at_reverse_limit()) mean_deceleration_ = meter_.deceleration();
    time_left_ = next_time_left_;
    opening_ = least_opening_;
  }

  void seat(const Iterate& solved, Log& log) {
    Slam slam = meter_.seat(solved);
    if (meter_.has_pipework() && !std::isnan(mean_deceleration_)) slam.deceleration = mean_deceleration_;
    log.slam(slam);
    if (meter_.has_pipework()) {
      report_slam(slam, log);
    } else {
      report_without_pipework(log);
    }
    if (time_to_shut_ > 0 && opening_curve_.empty() && lift() < 1) {
      log.assume("when it opens again its disc lifts in proportion to the flow, and fully at the greatest flow so far");
    }
    shut_ = true;
    opening_ = time_left_ = 0;
  }

  void report_slam(const Slam& slam, Log& log) const {
    const Figure velocity{slam.reverse_velocity, "m/s"};
    log.event(EventType::shut,
              std::isnan(slam.deceleration)
                  ? Message("shuts as a front stops the flow within a step, at a reverse velocity of {:.3g}", velocity)
                  : Message("shuts at a deceleration of {:.3g} and a reverse velocity of {:.3g}",
                            Figure{slam.deceleration, "m/s2"}, velocity));
    if (dynamic_ && dynamic_deceleration() > dynamic_.end() && slam.reverse_velocity > dynamic_.at(dynamic_.end())) {
      log.warn("the deceleration is past the end of dynamic_curve, whose last segment was carried on");
    }
  }

  /// The deceleration and the reverse velocity of water that has no inertia mean nothing, so neither is given.
  void report_without_pipework(Log& log) const {
    constexpr double noticeable = 0.01;  // m/s; stopping it makes about 1 m of head
    log.event(EventType::shut, "shuts; with no pipework beside it, its deceleration is unknown");
    if (meter_.reverse_velocity() < noticeable) return;
    log.warn(
        "shuts against reverse flow, but its slam cannot be judged without the station's pipework: the water reaches "
        "it through no pipe, so the highest pressure may be far too low. Add the pipe between it and the header");
  }

  Throttle throttle_;
  double closure_time_, time_to_shut_;  ///< s: of its stroke, and with the delay before it
  double reopen_head_;
  Curve capacity_, opening_curve_;
  DynamicCurve dynamic_;
  double open_resistance_;

  SlamMeter meter_;
  bool shut_ = false;
  double opening_ = 1;
  double time_left_ = 0;                ///< that it would take to shut, s
  double mean_deceleration_ = unknown;  ///< of a dynamic valve, once its flow has reversed, m/s2
  /// The highest forward velocity since it reopened. It caps a dynamic valve's reverse velocity, since a small flow
  /// lifts the disc only a little.
  double peak_velocity_ = infinity;
  double full_velocity_ = 0;  ///< the highest of the whole run, m/s

  // For this step, if the valve closes in it as fast as it can.
  double next_time_left_ = 0, least_opening_ = 0, reverse_resistance_ = infinity;
  double reverse_limit_ = infinity;  ///< m/s
};

void check_capacity_curve(Fields& fields) {
  if (fields.number_or("closure_time", 0) == 0 && !fields.has("opening_curve")) {
    fields.reject("curve", "has no effect on a valve that shuts at once", "add closure_time, or opening_curve");
  }
  const auto blocked = [](const std::vector<double>& row) { return row[0] > 0 && row[1] == 0; };
  if (fields.has("opening_curve") && std::ranges::any_of(fields.rows("curve"), blocked)) {
    fields.reject_pair("curve", "opening_curve", "passes nothing while part open, so no flow could lift the disc",
                       "measure the opening from where the valve begins to pass flow");
  }
}

void build_check_valve(Fields& fields, Builder& builder) {
  if (fields.has("curve")) check_capacity_curve(fields);
  builder.add(std::make_shared<CheckValve>(fields, builder));
}

Keys check_valve_keys() {
  using enum Dimension;
  const Condition otherwise = when::given({"closure_delay", "opening_curve"});
  return {
      Key::quantity("closure_time", time, between(0, 3600), "of its stroke, which begins when the flow reverses")
          .assumed("it shuts as the flow reverses, with no slam", when::transient && !otherwise)
          .assumed("it shuts at once after its delay", when::transient && when::given({"closure_delay"}))
          .assumed("its disc follows the flow with no lag, and never slams",
                   when::transient && when::given({"opening_curve"})),
      Key::quantity("closure_delay", time, between(0, 3600), "from flow reversal until it begins to close")
          .unlisted(because::no_such_thing),
      capacity_key("curve", "the maker's Kv, relative to fully open, against the opening")
          .assumed("its Kv is in proportion to its opening",
                   when::transient && when::positive("closure_time") && !when::given({"opening_curve"}))
          .assumed("its Kv is in proportion to its opening", when::given({"opening_curve"})),
      Key::curve("opening_curve", {"forward velocity", velocity, between(0, 30)},
                 {"opening", ratio, plausible::fraction},
                 "where the flow holds the disc of a spring, dual-plate or zero-velocity valve")
          .unlisted("the note on closure_time covers it"),
      Key::curve("dynamic_curve", {"deceleration", acceleration, between(0, 1e4)},
                 {"reverse velocity", velocity, between(0, 30)},
                 "the maker's reverse velocity at closure against deceleration")
          .unlisted("the note on closure_time covers it"),
      Key::quantity("reopen_pressure", pressure, between(0, plausible::pressure.high),
                    "the forward pressure difference that unseats it once it is shut")
          .by_default(0)
          .assumed("", when::transient),
      bypassed_key(),
  };
}

}  // namespace

Model check_valve_model() {
  return {
      .kind = "check_valve",
      .family = Family::link,
      .summary = "A non-return valve: at a pump, in a pump's bypass, or in the line.",
      .keys = link_keys() + Throttle::keys() + check_valve_keys(),
      .alternatives = {{{"closure_time", "closure_delay", "curve", "opening_curve"}, {"dynamic_curve"}},
                       {{"closure_delay"}, {"opening_curve"}}},
      .build = build_check_valve,
      .examples =
          {
              "diameter = \"300 mm\"\nloss_coefficient = 2.5",
              "diameter = \"300 mm\"\nloss_coefficient = 2.5\nclosure_time = \"0.3 s\"\nreopen_pressure = \"0.5 m\"",
              "diameter = \"300 mm\"\nloss_coefficient = 2.5\ndynamic_curve = [[2, 0.1], [10, 0.4]]",
              "closure_delay = \"0.1 s\"\nclosure_time = \"0.5 s\"\ncurve = [[0.5, 0.3], [1, 1]]",
              "loss_coefficient = 2.5\nopening_curve = [[0, 0], [\"0.8 m/s\", 1]]",
              "loss_coefficient = 2.5\nopening_curve = [[0, 0], [\"1.5 m/s\", 1]]\nclosure_time = \"0.2 s\"",
          },
      .traits = {.one_way = [](const Fields&) { return true; },
                 .prominence = Traits::Prominence::medium,
                 .specified_by = {"closure_time", "closure_delay", "dynamic_curve", "opening_curve"}},
  };
}

}  // namespace surge
