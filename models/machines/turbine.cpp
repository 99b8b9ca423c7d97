#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "models/controls/governor.hpp"
#include "models/controls/stroke.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/residuals.hpp"
#include "models/machines/turbine_curves.hpp"

namespace surge {
namespace {

/// Q = c(gate, H, speed) sqrt(H), and off the grid I d(omega)/dt = torque - losses - load / omega.
/// The rotor is far slower than a step: its speed is predicted before the step and corrected after it (Heun).
class Turbine : public Cloneable<Turbine> {
 public:
  Turbine(Fields& fields, Builder& builder)
      : omega_(fields.number("rated_speed") * pi / 30),
        runner_(TurbineCurves::read(fields, omega_, builder.fluid())),
        stroke_(fields, builder),
        inertia_(fields.number_or("inertia", infinity)),
        friction_(fields.number("friction_power") / omega_),
        windage_(fields.number("windage_power") / omega_),
        gate_(stroke_.at(0)) {
    if (fields.has("load_schedule")) {
      load_ = builder.curve("load_schedule");
      governor_.emplace(fields);
      gate_ = 0;
    }
    if (fields.flag("from_rest")) speed_ = next_speed_ = 0;
    off_grid_at_ = governor_ || fields.flag("from_rest") ? 0 : fields.number_or("trip_at", infinity);
    yet_to_trip_ = fields.has("trip_at");
    if (off_grid_at_ < infinity) fields.need("inertia", "a turbine that runs off the grid");
  }

  Dual residual(const Iterate& iterate) const override {
    const Dual conductance = runner_->conductance(gate_, abs(iterate.drop()), next_speed_);
    return orifice(iterate, iterate.drop(), conductance.value > 1e-12 ? 1 / (conductance * conductance) : infinity);
  }

  /// Sets a governed turbine's initial gate to the smallest opening that meets the load. Where two steady states meet
  /// it, that is the one with the higher head.
  bool revise(const Iterate& steady, const Readings& /*solved*/) override {
    if (!governor_) return false;
    const double last = std::exchange(gate_, gate_for_load(steady.drop().value));
    return std::abs(gate_ - last) > 1e-11;
  }

  void start(const Iterate& steady, Log& log) override {
    head_ = steady.drop().value;
    torque_ = net_torque(gate_, head_, speed_);
    if (runner_->best_efficiency() > 1) {
      log.warn(
          {"its table creates energy, with an efficiency of up to {:.0f} %. Its power is held to the water's; "
           "check the table's units and its model_head",
           100 * runner_->best_efficiency()});
    }
    check_table(steady, log);
    if (!governor_) return;
    governor_->start(gate_, widest_gate());
    if (gate_ < widest_gate()) return;
    log.refuse("load_schedule", fmt::format("starts above the {:.4g} kW of the open gate", torque_ * omega_ / 1e3),
               "lower it");
  }

  void prepare(double time, double step, const Readings& /*last*/) override {
    next_speed_ = speed_after(torque_, speed_, time, step);
    gate_ = governor_ ? governor_->advance((speed_ + next_speed_) / 2 - 1, step) : stroke_.at(time);
  }

  void commit(const Iterate& solved, Log& log) override {
    const double torque = net_torque(gate_, solved.drop().value, next_speed_);
    speed_ = speed_after((torque_ + torque) / 2, (speed_ + next_speed_) / 2, solved.time, solved.step);
    torque_ = torque;
    check_table(solved, log);
    if (solved.time > off_grid_at_ && std::exchange(yet_to_trip_, false)) log.event(EventType::trip, "loses its load");
    if (governor_ && speed_ < stalling_speed)
      log.refuse("load_schedule", fmt::format("stalls the turbine at {:.4g} s", solved.time),
                 "lower it, or slow the governor");
  }

  std::vector<Quantity> quantities() const override {
    return {{"flow", "m3/s"}, {"speed", "rpm"}, {"torque", "N m"}, {"power", "W"}, {"opening", "1"}};
  }
  void read(double flow, const Readings& /*now*/, std::span<double> values) const override {
    std::ranges::copy(std::array{flow, speed_ * omega_ * 30 / pi, torque_, torque_ * speed_ * omega_, gate_},
                      values.begin());
  }

  double time_scale() const override {
    if (off_grid_at_ == infinity) return stroke_.time_scale();
    const double run_up_time = inertia_ * omega_ / std::abs(runner_->torque(widest_gate(), head_, 1));
    return std::min(stroke_.time_scale(), governor_ ? run_up_time / 4 : run_up_time);
  }
  bool disturbs() const override {
    return governor_ ? load_.time_scale() < infinity : stroke_.moves() || off_grid_at_ < infinity;
  }
  double acts_until() const override {
    return std::max({stroke_.end(), load_.last_change(), off_grid_at_ < infinity ? off_grid_at_ : 0});
  }

 private:
  static constexpr double stalling_speed = 0.1;

  double widest_gate() const { return runner_->gates().high; }

  double net_torque(double gate, double head, double speed) const {
    const double torque = runner_->torque(gate, head, speed) - friction_ - windage_ * speed;
    return speed > 0 ? torque : std::max(torque, 0.0);
  }

  /// The relative speed at `time`, from the mean torque and speed of the step that ends then.
  double speed_after(double torque, double speed, double time, double step) const {
    const double free_time = std::clamp(time - off_grid_at_, 0.0, step);
    const double load = governor_ ? load_.at(time - step / 2) / (omega_ * speed) : 0;
    return std::max(0.0, speed_ + free_time * (torque - load) / (inertia_ * omega_));
  }

  /// The smallest gate opening that meets the initial load; the widest if none does.
  double gate_for_load(double head) const {
    const auto meets = [&](double gate) { return net_torque(gate, head, 1) * omega_ >= load_.at(0); };
    const double stride = widest_gate() / 100;
    double high = 0;
    while (high < widest_gate() && !meets(high)) high = std::min(high + stride, widest_gate());
    double low = std::max(0.0, high - stride);
    for (int i = 0; i < 50; ++i) (meets((low + high) / 2) ? high : low) = (low + high) / 2;
    return high;
  }

  void check_table(const Iterate& solved, Log& log) {
    constexpr double nearly_shut = 1e-3;
    if (gate_ < nearly_shut) return;
    if (solved.drop().value < -still_head) {
      log.refuse("", fmt::format("has reverse flow at {:.4g} s, which a turbine's table does not cover", solved.time),
                 "check its direction and the water levels, or move its gate more slowly");
    }
    if (!warned_of_head_ && !runner_->covers(solved.drop().value, next_speed_)) {
      warned_of_head_ = true;
      log.warn("its head or speed leaves its table, so its flow and torque are extrapolated");
    }
    if (!warned_of_gate_ && !within(gate_, runner_->gates())) {
      warned_of_gate_ = true;
      log.warn(gate_ > widest_gate() ? "its gate opens beyond its table, so its flow and torque are extrapolated"
                                     : "its gate closes below its table, where the flow is taken in proportion to the "
                                       "opening; WHAMO holds it until the gate is shut");
    }
  }

  double omega_;  ///< rated, rad/s
  std::shared_ptr<const TurbineCurves> runner_;
  Stroke stroke_;
  double inertia_;
  double friction_, windage_;  ///< N m at rated speed
  double off_grid_at_ = infinity;
  Curve load_;
  std::optional<Governor> governor_;

  double gate_;
  double speed_ = 1, next_speed_ = 1;  ///< relative to rated
  double head_ = 0;                    ///< in the steady state
  double torque_ = 0;                  ///< net of the losses
  bool yet_to_trip_ = false, warned_of_head_ = false, warned_of_gate_ = false;
};

void build_turbine(Fields& fields, Builder& builder) {
  if (fields.has("governor") && !fields.need("load_schedule", "a governor")) return;
  if (fields.has("load_schedule") && !fields.need("governor", "a load_schedule")) return;
  builder.add(std::make_shared<Turbine>(fields, builder));
}

}  // namespace

Model turbine_model() {
  using enum Dimension;
  const Range powers = between(0, 2e9);
  const Keys keys{
      Key::quantity("rated_speed", rotation, between(10, 1e5), "on the grid").required(),
      Key::quantity("inertia", inertia, above_zero(1e9), "of the turbine and its generator").unlisted(because::needed),
      Key::quantity("friction_power", power, powers, "lost to friction at rated speed; it goes as the speed")
          .by_default(0)
          .assumed(),
      Key::quantity("windage_power", power, powers, "lost to windage at rated speed; it goes as the speed squared")
          .by_default(0)
          .assumed(),
      Key::quantity("trip_at", time, plausible::time, "when it loses its load").unlisted(because::no_such_thing),
      Key::flag("from_rest", false, "true starts it at a standstill, with no load").unlisted(because::plain_case),
      Key::schedule("load_schedule", {"load", power, powers}, "the isolated load that it carries, against time")
          .unlisted(because::no_such_thing),
      Governor::key(),
  };
  const std::vector<std::string_view> governed{"load_schedule", "governor"};
  return {
      "turbine",
      Family::link,
      "A reaction turbine: on the grid, rejecting its load, starting, or governed. Its opening is its gate's.",
      link_keys() + TurbineCurves::keys() + keys + Stroke::keys(),
      {TurbineCurves::alternatives(),
       Stroke::alternatives(),
       {{"trip_at"}, {"from_rest"}, governed},
       {{"opening", "schedule", "close_at", "closure_time", "closure_exponent", "open_at", "opening_time"}, governed}},
      build_turbine,
      {"rated_speed = \"1500 rpm\"\nopening = 0.8\nprototype_table = [\n"
       "  [0, \"0.5 m\", 0, 0], [1, \"0.5 m\", \"9 L/s\", 0.5],\n  [0, \"60 m\", 0, 0], [1, \"60 m\", \"100 L/s\", "
       "0.85],\n]"},
      Traits{.closable = true,
             .rotates = true,
             .specified_by = {"closure_time", "closure_exponent", "opening_time", "schedule"}}};
}

}  // namespace surge
