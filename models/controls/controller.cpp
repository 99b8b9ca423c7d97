// A PI controller of a pump's speed or a valve's opening, u. With e the setpoint less the watched series, signed so
// that a positive e asks for more, B the proportional band and T_i the integral time, each step of length dt makes
//
//     change of u = ((change of e) + e dt / T_i) / B
//
// and then holds u to its rate and its limits. This incremental form keeps no integral apart from u itself, so it
// starts from any u without a bump, and cannot wind up while u is at a limit.

#include <algorithm>

#include "engine/network/paths.hpp"
#include "models/controls/control_element.hpp"
#include "models/framework/builder.hpp"

namespace surge {
namespace {

/// Travel times through the open pipes and the links, but for the targets, from one node to all.
std::vector<double> travel_times(const Network& network, int root, const std::vector<Target>& targets) {
  std::vector<Paths::Arc> arcs;
  const auto join = [&](int a, int b, double time) {
    arcs.insert(arcs.end(), {{a, {b, none, time}}, {b, {a, none, time}}});
  };
  for (const Pipe& pipe : network.pipes) {
    const double wave_speed = std::isnan(pipe.wave_speed) ? 1000 : pipe.wave_speed;  // a steady state needs none
    for (std::size_t i = 1; !pipe.closed && i < pipe.nodes.size(); ++i) {
      const PipeNode &a = pipe.nodes[i - 1], &b = pipe.nodes[i];
      join(a.node, b.node, (b.chainage - a.chainage) / wave_speed);
    }
  }
  constexpr double through_link = 1e-6;  // s; so that the two ends of a link in parallel differ
  for (int i = 0; i < std::ssize(network.elements); ++i) {
    const PlacedElement& placed = network.elements[i];
    if (placed.to != none && std::ranges::count(targets, i, &Target::index) == 0)
      join(placed.from, placed.to, through_link);
  }
  return Paths(static_cast<int>(network.nodes.size()), arcs).from(root).distance;
}

class Controller final : public ControlElement<Controller> {
 public:
  Controller(Fields& fields, Builder& builder, Watch watch, std::vector<Target> targets)
      : ControlElement(std::move(watch), std::move(targets)),
        setpoint_(fields.number("setpoint")),
        band_(fields.number_or("proportional_band", unknown)),
        least_(fields.number("min_output")),
        most_(fields.number("max_output")),
        ramp_time_(fields.number("ramp_time")),
        unit_weight_(builder.fluid().unit_weight()) {
    const PlacedElement& first = builder.network().elements[targets_.front().index];
    from_ = first.from;
    to_ = first.to;
    far_head_ = builder.elevation(from_);
    const std::vector<double> times = travel_times(builder.network(), watch_.node(), targets_);
    read_response(fields, builder, times);
    read_integral_time(fields, builder, times);
    check_targets(fields, builder);
    if (band_ <= 0) fields.reject("proportional_band", "is not above zero", "give its size; `response` gives the sign");
    if (least_ >= most_) fields.reject_pair("min_output", "max_output", "is not below max_output", "lower it");
    if (!watch_.is_solved()) fields.need("proportional_band", "a controller of anything but a head, pressure or flow");
  }

  /// Seeks the setting at which the steady state meets the setpoint, by the secant method.
  bool revise(const Iterate& /*steady*/, const Readings& solved) override {
    const auto differs = [&](const Target& target) { return target.actuator().setting() != output_; };
    if (std::ranges::any_of(targets_, differs)) return try_output(output_, solved);
    if (std::isnan(band_) || band_is_assumed_) assume_band(solved);
    start_error_ = watch_.is_solved() ? error(solved) : 0;
    if (!seeks_setpoint_ || !in_control(0)) return false;
    const double slope = (start_error_ - last_error_) / (output_ - last_output_);
    const double change = std::clamp(slope < 0 ? -start_error_ / slope : std::copysign(1.0, start_error_), -0.1, 0.1);
    // Shut or at rest, the target would tell nothing of how the series answers to it.
    const double next = std::clamp(std::max(output_ + change, output_ / 2), least_, most_);
    if (std::abs(start_error_) < 1e-11 * band_ || std::abs(next - output_) < 1e-13 || ++rounds_ > most_rounds) {
      last_output_ = unknown;
      return false;
    }
    last_error_ = start_error_;
    last_output_ = output_;
    return try_output(next, solved);
  }

  void start(const Iterate& /*steady*/, Log& log) override {
    if (band_is_assumed_) {
      log.assume({"a proportional_band of {}, which is a slow tuning and not the maker's", watch_.shown(band_)});
    }
    if (!in_control(0) || !watch_.is_solved()) return;
    if (!disturbs()) return log.assume({"the steady state meets its setpoint at an output of {:.4g}", output_});
    const Message miss("{} starts at {}, off its setpoint", watch_.address(),
                       watch_.shown(setpoint_ - sense_ * start_error_));
    if (!seeks_setpoint_) return log.assume({"{}, since the case sets the target, so it moves from time 0", miss});
    log.warn({"{}, with its output at {:.4g}; check the setpoint, its limits and its response", miss, output_});
  }

  double time_scale() const override { return std::min(integral_time_, ramp_time_ > 0 ? ramp_time_ : infinity); }
  bool disturbs() const override { return std::abs(start_error_) > 1e-6 * band_; }
  bool magnifies_errors() const override { return true; }

 private:
  static constexpr int most_rounds = 300;

  bool try_output(double output, const Readings& solved) {
    set_output(output);
    for (const Target& target : targets_) target.element->prepare(0, 0, solved);
    return true;
  }

  void read_response(const Fields& fields, Builder& builder, const std::vector<double>& times) {
    if (fields.has("response")) {
      sense_ = fields.text("response") == "rises" ? 1 : -1;
      return;
    }
    const bool beyond_target = to_ != none && times[to_] < times[from_];
    sense_ = beyond_target || watch_.dimension() == Dimension::flow ? 1 : -1;
    builder.assume("its response is that " + watch_.address() + (sense_ > 0 ? " rises" : " falls") +
                   " as its output rises");
  }

  /// An integral time as long as the pipes' period keeps the loop slower than their ringing.
  void read_integral_time(const Fields& fields, Builder& builder, const std::vector<double>& times) {
    integral_time_ = fields.number_or("integral_time", 5);
    if (fields.has("integral_time")) return;
    for (const double time : times) integral_time_ = std::max(integral_time_, time < infinity ? 4 * time : 0);
    builder.assume(
        {"an integral_time of {:.3g}, which is a slow tuning and not the maker's", Figure{integral_time_, "s"}});
  }

  void check_targets(Fields& fields, const Builder& builder) {
    seeks_setpoint_ = watch_.is_solved();
    for (const Target& target : targets_) {
      const PlacedElement& placed = builder.network().elements[target.index];
      const Item& item = *builder.find_item(placed.kind, placed.id);
      if (item.commands.controllers > 1)
        fields.reject("target", "names " + target.address + ", which another controller sets too", "keep one");
      if (most_ > 1 && !item.model->traits.rotates)
        fields.reject("max_output", "would open " + target.address + " more than fully", "give 1 or less");
      const double given = item.fields.number_or("speed", item.fields.number_or("opening", unknown));
      if (item.fields.has("initial_flow") || !std::isnan(given)) seeks_setpoint_ = false;
      if (given < least_ || given > most_) {
        fields.reject(given < least_ ? "min_output" : "max_output", "leaves out where " + target.address + " starts",
                      "widen the limits, or change its speed or opening");
      }
      if (!std::isnan(given) && !std::isnan(output_) && given != output_)
        fields.reject("target", "names elements that start at different settings", "give them one speed or opening");
      output_ = std::fmin(output_, given);
    }
    if (std::isnan(output_)) output_ = std::clamp(1.0, least_, std::max(least_, most_));
  }

  /// A target's head or flow changes by at most about 2.5 times itself over its own setting, so five times that keeps
  /// the loop's proportional gain under a half.
  void assume_band(const Readings& solved) {
    band_is_assumed_ = true;
    const double head = std::max(1.0, std::abs(solved.head(from_) - (to_ == none ? far_head_ : solved.head(to_))));
    const double size = watch_.dimension() == Dimension::flow       ? std::max(std::abs(setpoint_), 1e-6)
                        : watch_.dimension() == Dimension::pressure ? std::max(head * unit_weight_, std::abs(setpoint_))
                                                                    : head;
    band_ = 5 * size / std::max(output_, 0.1);
  }

  void act(double time, double step, const Readings& now, Log& log) override {
    const double now_error = error(now), before = time == 0 ? now_error : last_error_;
    last_error_ = now_error;
    if (!in_control(time)) return;
    const double change = (now_error - before + now_error * step / integral_time_) / band_;
    const double fastest = ramp_time_ > 0 ? step / ramp_time_ : infinity;
    const double wanted = output_ + std::clamp(change, -fastest, fastest);
    set_output(std::clamp(wanted, least_, most_));
    const bool limited = output_ != wanted && std::abs(now_error) > 1e-6 * band_;
    if (limited && output_ != limit_reached_) {
      log.event(EventType::limit, {"reaches its {} output, {:g}", output_ == most_ ? "highest" : "lowest", output_});
      limit_reached_ = output_;
    }
    if (std::abs(output_ - limit_reached_) > 0.01) limit_reached_ = unknown;
  }

  double error(const Readings& now) const { return sense_ * (setpoint_ - watch_.value(now)); }

  bool in_control(double time) const {
    return std::ranges::any_of(targets_, [&](const Target& one) { return one.actuator().follows_setting(time); });
  }

  void set_output(double output) {
    output_ = output;
    for (const Target& target : targets_) target.actuator().adjust(output);
  }

  double setpoint_, band_, integral_time_ = unknown;
  double least_, most_, ramp_time_;
  double sense_ = 1;  ///< 1 if the series rises with the output, else -1
  bool band_is_assumed_ = false, seeks_setpoint_ = false;
  double unit_weight_;
  int from_ = none, to_ = none;  ///< the first target's ends
  double far_head_ = unknown;    ///< beyond a target that discharges to the air

  double output_ = unknown, last_output_ = unknown;
  double start_error_ = 0, last_error_ = 0;
  double limit_reached_ = unknown;
  int rounds_ = 0;
};

void build_controller(Fields& fields, Builder& builder) {
  std::optional<Watch> watch = Watch::read(fields, builder);
  std::vector<Target> targets = read_targets(
      fields, builder, [](const Traits& traits) { return traits.adjustable; }, "a pump, a valve or an outlet");
  if (!fields.valid() || !watch || targets.empty()) return;
  const int site = builder.network().elements[targets.front().index].from;
  builder.add_part(std::make_shared<Controller>(fields, builder, std::move(*watch), std::move(targets)), site);
}

}  // namespace

Model controller_model() {
  const Keys keys{
      Watch::key(),
      Watch::value_key("setpoint", "the value at which it holds the series").required(),
      target_key("the pump whose speed it sets, or the valve or outlet whose opening, as kind.id; or a list of them"),
      Watch::value_key("proportional_band", "the change in the series that changes the output by 1 at once")
          .assumed_by_model("a proportional_band of"),
      Key::quantity("integral_time", Dimension::time, above_zero(1e7),
                    "the time in which a steady error repeats its proportional change")
          .assumed_by_model("an integral_time of"),
      Key::choice("response", {"rises", "falls"},
                  "what the series does as the output rises; default: a flow rises, and so does a head or a level on "
                  "the target's `to` side")
          .assumed_by_model("its response is"),
      Key::number("min_output", between(0, 5), "the least speed or opening").by_default(0).assumed(),
      Key::number("max_output", above_zero(5), "the greatest speed or opening").by_default(1).assumed(),
      Key::quantity("ramp_time", Dimension::time, plausible::time, "the least time in which the output can change by 1")
          .by_default(0)
          .assumed("no limit on its rate", when::transient),
  };
  return {
      .kind = "controller",
      .family = Family::control,
      .summary = "A PI controller that holds a series at a setpoint, by a pump's speed or a valve's opening.",
      .keys = keys + control_keys(),
      .build = build_controller,
      .examples = {"watch = \"node.end.pressure\"\nsetpoint = \"4.8 bar\"\ntarget = \"valve.bypass\"\n"
                   "proportional_band = \"40 bar\"\nintegral_time = \"3 s\"\nramp_time = \"10 s\""},
      .traits = {.specified_by = {"watch", "setpoint", "target", "proportional_band", "integral_time", "ramp_time"}}};
}

}  // namespace surge
