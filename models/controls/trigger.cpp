#include <algorithm>
#include <array>

#include "models/controls/control_element.hpp"
#include "models/controls/latch.hpp"
#include "models/framework/builder.hpp"

namespace surge {
namespace {

/// By Command.
constexpr std::array command_verbs{"trips", "stops", "starts", "opens", "closes"};

Latch read_latch(const Fields& fields) {
  const bool above = fields.has("above");
  return Latch({fields.number(above ? "above" : "below"), above ? 1 : -1}, fields.number("for"), fields.number("delay"),
               fields.flag("repeat"));
}

/// Commands its targets when a series passes a value.
class Trigger final : public ControlElement<Trigger> {
 public:
  Trigger(const Fields& fields, Watch watch, std::vector<Target> targets)
      : ControlElement(std::move(watch), std::move(targets)),
        latch_(read_latch(fields)),
        command_(fields.choice<Command>("do")) {}

  double acts_until() const override { return !has_work() ? 0 : latch_.holding() ? infinity : latch_.due(); }

 private:
  void act(double time, double /*step*/, const Readings& now, Log& log) override {
    const double value = watch_.value(now);
    time_ = time;
    furthest_ = std::max(furthest_, side() * value);
    if (time == 0) warn_if_beyond_at_start(value, log);
    if (latch_.fires(time, value)) fire(time, log);
  }

  void finish(Log& log) override {
    if (has_fired_) return;
    const Message reached("{} {} to {}", watch_.address(), side() > 0 ? "rises at most" : "falls at most",
                          watch_.shown(side() * furthest_));
    if (latch_.due() > 0) return log.warn({"is due to fire at {:g}, after the run's end", Figure{latch_.due(), "s"}});
    log.assume({"it never fires: {}, {} {}", reached,
                latch_.is_beyond(side() * furthest_) ? "but does not stay for long enough beyond" : "and it is set at",
                watch_.shown(latch_.threshold().value)});
  }

  std::optional<Threshold> armed() const override {
    return latch_.may_fire() && has_work() ? std::optional(latch_.threshold()) : std::nullopt;
  }
  Firings firings() const override { return firings_; }

  bool has_work() const {
    return std::ranges::any_of(targets_, [&](const Target& one) { return one.actuator().would_obey(command_, time_); });
  }
  int side() const { return latch_.threshold().side; }
  Message condition() const {
    return {"{} {} {}", watch_.address(), side() > 0 ? "above" : "below", watch_.shown(latch_.threshold().value)};
  }

  /// A well may start beyond one of its switches, but a protective trip that does so is probably set wrongly.
  void warn_if_beyond_at_start(double value, Log& log) const {
    if (!latch_.is_beyond(value) || (command_ != Command::trip && command_ != Command::close) ||
        watch_.address().ends_with("level"))
      return;
    log.warn({"the steady state already has {}, at {}; check its setting and unit", condition(), watch_.shown(value)});
  }

  void fire(double time, Log& log) {
    std::string moved;
    for (const Target& target : targets_) {
      if (!target.actuator().would_obey(command_, time)) continue;
      target.actuator().obey(command_, time);
      moved += (moved.empty() ? "" : ", ") + target.address;
    }
    log.event(EventType::trigger, moved.empty() ? Message("fires on {}, with nothing left to do", condition())
                                                : Message("fires on {}, and {} {}", condition(),
                                                          command_verbs.at(static_cast<std::size_t>(command_)), moved));
    has_fired_ = true;
    if (!moved.empty()) firings_ = {std::fmin(firings_.first, time), firings_.last, time};
  }

  Latch latch_;
  Command command_;

  double furthest_ = -infinity;  ///< of the series times `side`
  double time_ = 0;
  bool has_fired_ = false;
  Firings firings_;
};

void build_trigger(Fields& fields, Builder& builder) {
  if (!fields.has("below") && !fields.has("above"))
    fields.reject("", "has no value at which to fire", "add below or above");
  const bool for_valves = fields.choice<Command>("do") >= Command::open;
  std::optional<Watch> watch = Watch::read(fields, builder);
  std::vector<Target> targets =
      for_valves ? read_targets(
                       fields, builder, [](const Traits& traits) { return traits.closable && !traits.rotates; },
                       "a valve, a control valve or an outlet; for a pump, `do` is trip, stop or start")
                 : read_targets(
                       fields, builder, [](const Traits& traits) { return traits.adds_head; },
                       "a pump; for a valve or an outlet, `do` is open or close");
  if (!fields.valid() || !watch || targets.empty()) return;
  const int site = builder.network().elements[targets.front().index].from;
  builder.add_part(std::make_shared<Trigger>(fields, std::move(*watch), std::move(targets)), site);
}

}  // namespace

Model trigger_model() {
  const Keys keys{
      Watch::key(),
      Watch::value_key("below", "it fires when the series falls below this").unlisted(because::needed),
      Watch::value_key("above", "it fires when the series rises above this").unlisted(because::needed),
      Key::quantity("for", Dimension::time, plausible::time,
                    "how long the series must stay beyond that value, without a break")
          .by_default(0)
          .assumed("even a passing wave fires it", when::transient),
      Key::quantity("delay", Dimension::time, plausible::time,
                    "a further wait before it fires, whatever the series does")
          .by_default(0)
          .assumed("", when::transient),
      Key::choice("do", {"trip", "stop", "start", "open", "close"}, "what it commands").required(),
      target_key("a pump, a valve or an outlet, as kind.id; or a list of them"),
      Key::flag("repeat", false, "it fires again each time that the series passes the value")
          .assumed("it fires only once", when::transient),
  };
  return {
      .kind = "trigger",
      .family = Family::control,
      .summary = "A switch that trips, stops or starts pumps, or opens or closes valves, when a series passes a value.",
      .keys = keys + control_keys(),
      .alternatives = {{{"below"}, {"above"}}},
      .build = build_trigger,
      .examples = {"watch = \"node.end.pressure\"\nabove = \"7 bar\"\nfor = \"0.2 s\"\ndo = \"open\"\n"
                   "target = \"valve.bypass\""},
      .traits = {.specified_by = {"watch", "below", "above", "for", "delay", "do", "target"}}};
}

}  // namespace surge
