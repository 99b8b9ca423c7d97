#include "models/controls/governor.hpp"

#include <algorithm>

namespace surge {

Key Governor::key() {
  return Key::group(
             "governor",
             {Key::quantity("servo_time", Dimension::time, above_zero(100), "time constant of the gate's servomotor")
                  .required(),
              Key::number("temporary_droop", between(0, 10), "of a dashpot governor").unlisted(because::needed),
              Key::quantity("reset_time", Dimension::time, above_zero(1e3), "of the dashpot").unlisted(because::needed),
              Key::number("permanent_droop", between(0, 1), "fall in relative speed over the gate's whole stroke")
                  .by_default(0)
                  .assumed("", when::transient && !when::given({"governor.proportional_gain"})),
              Key::number("proportional_gain", between(0, 1e3), "of an electric governor: gate travel over overspeed")
                  .unlisted(because::needed),
              Key::quantity("integral_gain", Dimension::frequency, between(0, 1e3),
                            "of an electric governor: the gate's rate of travel over overspeed")
                  .by_default(0)
                  .assumed("", when::transient && when::given({"governor.proportional_gain"}))},
             "moves the gate to hold the speed under a load_schedule, by droop or by gains")
      .unlisted(because::no_such_thing);
}

Governor::Governor(Fields& fields) : servo_time_(fields.number("governor.servo_time")) {
  if (fields.has("governor.proportional_gain")) {
    fields.forbid({"governor.temporary_droop", "governor.reset_time", "governor.permanent_droop"},
                  "a governor with gains");
    gain_ = fields.number("governor.proportional_gain");
    integral_gain_ = fields.number("governor.integral_gain");
    return;
  }
  constexpr std::string_view by_droop = "a governor without a proportional_gain";
  fields.forbid({"governor.integral_gain"}, by_droop);
  if (!fields.need("governor.temporary_droop", by_droop) || !fields.need("governor.reset_time", by_droop)) return;
  const double temporary_droop = fields.number("governor.temporary_droop");
  stiffness_ = fields.number("governor.permanent_droop") + temporary_droop;
  decay_ = 1 / fields.number("governor.reset_time");
  reset_ = temporary_droop * decay_;
}

void Governor::start(double gate, double widest_gate) {
  initial_gate_ = gate;
  widest_gate_ = widest_gate;
}

/// Integrates by the implicit midpoint rule. While the gate is at a stop the integral is frozen (anti-windup).
double Governor::advance(double n, double step) {
  const double half = step / 2, damping = 1 + half * decay_;
  const double free_w = (w_ + half * integral_gain_ * n) / damping;
  const double mean_y =
      (servo_time_ * y_ - half * (gain_ * n + free_w)) / (servo_time_ + half * (stiffness_ - half * reset_ / damping));
  const double wanted = 2 * mean_y - y_, reached = std::clamp(wanted, -initial_gate_, widest_gate_ - initial_gate_);
  const double integrand = reached == wanted ? integral_gain_ * n : 0;
  w_ = 2 * (w_ + half * (integrand - reset_ * (y_ + reached) / 2)) / damping - w_;
  y_ = reached;
  return initial_gate_ + y_;
}

}  // namespace surge
