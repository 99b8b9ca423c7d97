#include "models/machines/drive.hpp"

#include <algorithm>
#include <utility>

#include "models/framework/builder.hpp"

namespace surge {

Keys Drive::keys() {
  const auto time = [](std::string_view name, std::string_view meaning) {
    return Key::quantity(name, Dimension::time, plausible::time, meaning);
  };
  const Keys timetable{
      Key::number("speed", between(0, 5), "while it runs, relative to rated")
          .by_default(1)
          .unlisted(because::plain_case),
      Key::flag("running", true, "at the start; by default it is at rest if start_at or a trigger is to start it")
          .assumed_by_model("at rest until"),
      time("trip_at", "when the power fails").unlisted(because::no_such_thing),
      time("stop_at", "when it begins a normal stop").unlisted(because::from_time_0),
      time("stop_time", "how long a normal stop takes, at an even rate").assumed_by_model("no stop_time"),
      time("start_at", "when it starts: from rest, or again if that is after the trip or the stop")
          .unlisted(because::from_time_0),
      time("start_time",
           "how long a start takes, at an even rate; with motor_torque, the time in star, or a soft "
           "starter's ramp")
          .unlisted(because::needed),
      time("restart_at", "when it starts again after the trip or the stop").unlisted(because::no_such_thing),
      Key::schedule("speed_schedule", {"speed", Dimension::ratio, between(-5, 5)},
                    "its relative speed against time, in place of a start or a stop")
          .unlisted(because::no_such_thing),
  };
  return timetable + Motor::keys();
}

Alternatives Drive::alternatives() {
  return {{"speed_schedule"},
          {"running", "trip_at", "stop_at", "stop_time", "start_at", "start_time", "restart_at", "motor_torque",
           "starter", "start_voltage"}};
}

Drive::Drive(Fields& fields, Builder& builder)
    : running_speed_(fields.number("speed")),
      start_time_(fields.number_or("start_time", infinity)),
      stop_time_(fields.number_or("stop_time", infinity)),
      motor_(Motor::read(fields, builder, running_speed_)) {
  const Commands& commands = builder.item().commands;
  controlled_ = commands.controllers > 0;
  if (fields.has("speed_schedule")) {
    schedule_ = builder.curve("speed_schedule");
    if (std::abs(fields.number_or("speed", initial_speed()) - initial_speed()) > 1e-9)
      fields.reject_pair("speed", "speed_schedule", "is not where the schedule starts", "remove speed");
    if (commands.any())
      fields.reject("speed_schedule", "leaves a trigger or a controller nothing to set", "remove one or the other");
    return;
  }
  read_orders(fields, builder);
  const auto may = [&](Command command) {
    return commands.has(command) || std::ranges::count(orders_, command, &Order::command) > 0;
  };
  may_start_ = may(Command::start);
  may_stop_ = may(Command::stop);
  may_coast_ = may(Command::trip) || (may_stop_ && stop_time_ == infinity);
  if (may_start_ && !motor_) fields.need("start_time", "a start with no motor_torque");
  if (may_stop_ && stop_time_ == infinity && builder.conventions().transient)
    builder.assume("no stop_time, so it stops by losing its power, as in a trip");
  read_initial_state(fields, builder);
}

/// A start_time or a stop_time with nothing else to set it off begins at 0.
void Drive::read_orders(Fields& fields, Builder& builder) {
  const Commands& commands = builder.item().commands;
  const double trip = fields.number_or("trip_at", infinity), restart = fields.number_or("restart_at", infinity);
  double start = fields.number_or("start_at", infinity), stop = fields.number_or("stop_at", infinity);
  if (start_time_ < infinity && start == infinity && restart == infinity && !commands.has(Command::start) &&
      !fields.has("running"))
    start = 0;
  if (stop_time_ < infinity && std::min({trip, stop, start, restart}) == infinity && !commands.any() &&
      fields.flag("running"))
    stop = 0;
  const double halt = std::min(trip, stop);
  if (halt < infinity && start == halt)
    fields.reject_pair("start_at", trip == halt ? "trip_at" : "stop_at", "is when it loses power", "set them apart");
  if (restart < infinity && ((restart <= halt && !commands.has(Command::trip) && !commands.has(Command::stop)) ||
                             (start > halt && start < infinity))) {
    fields.reject("restart_at", "is out of order",
                  "give start_at (if any), trip_at or stop_at, and restart_at in that order");
  }
  for (const Order order : {Order{start, Command::start}, Order{stop, Command::stop}, Order{trip, Command::trip},
                            Order{restart, Command::start}}) {
    if (order.time < infinity) add_order(order);
  }
}

void Drive::read_initial_state(Fields& fields, Builder& builder) {
  const Commands& commands = builder.item().commands;
  const bool starts_first = !orders_.empty() && orders_.front().command == Command::start &&
                            orders_.front().time != fields.number_or("restart_at", infinity);
  const bool running = fields.has("running") ? fields.flag("running") : !starts_first && !commands.has(Command::start);
  mode_ = running ? Mode::running : Mode::at_rest;
  if (running && starts_first && !commands.has(Command::trip) && !commands.has(Command::stop))
    fields.reject_pair("running", "start_at", "leaves its start nothing to do", "remove one or the other");
  if (!running && !starts_first && !fields.has("running"))
    builder.assume("at rest until a trigger starts it; give running = true if it runs at first");
}

void Drive::add_order(const Order& order) {
  orders_.insert(std::ranges::upper_bound(orders_, order.time, {}, &Order::time), order);
}

double Drive::initial_speed() const {
  return !schedule_.empty() ? schedule_.at(0) : mode_ == Mode::at_rest ? 0 : running_speed_;
}

/// After a trip the head falls as 1 / (1 + t / run_down_time)^2: most of the way in one and a half of those times.
double Drive::time_scale(double run_down_time) const {
  const double start = motor_ ? run_down_time / motor_->peak_torque() : start_time_;
  return std::min({schedule_.time_scale(), may_start_ ? start : infinity, may_stop_ ? stop_time_ : infinity,
                   may_coast_ ? 1.5 * run_down_time : infinity});
}

double Drive::duration_of(Command command) const {
  if (command == Command::start) return motor_ ? motor_->starter_time() : start_time_;
  return command == Command::stop && stop_time_ < infinity ? stop_time_ : 0;
}

double Drive::end() const {
  double last = std::max(schedule_.last_change(), mode_ends_);
  for (const Order& order : orders_) last = std::max(last, order.time + duration_of(order.command));
  return last;
}

bool Drive::would_obey(Command command, double /*time*/) const {
  const bool wanted_on = mode_ == Mode::running || mode_ == Mode::ramping_up || mode_ == Mode::on_motor_torque;
  if (command == Command::start) return !wanted_on;
  return wanted_on || (command == Command::trip && mode_ == Mode::ramping_down);
}

void Drive::begin(const Order& order) {
  if (!would_obey(order.command, order.time)) return unused_.push_back(order.command);
  begun_.push_back(order.command);
  mode_ends_ = order.time + duration_of(order.command);
  if (order.command == Command::start) {
    mode_ = motor_ ? Mode::on_motor_torque : Mode::ramping_up;
    if (motor_) motor_->switch_on(order.time);
  } else {
    mode_ = order.command == Command::stop && stop_time_ < infinity ? Mode::ramping_down : Mode::coasting;
  }
}

Drive::Step Drive::prepare(double time, double step, double speed) {
  if (!schedule_.empty()) return {schedule_.at(time)};
  Step next{mode_ == Mode::running ? running_speed_ : speed};
  double from = time - step;
  for (; !orders_.empty() && time > orders_.front().time * (1 + 1e-12); orders_.erase(orders_.begin())) {
    advance(next, from, orders_.front().time);
    from = std::max(from, orders_.front().time);
    begin(orders_.front());
  }
  advance(next, from, time);
  return next;
}

/// A ramp goes from whatever the speed is, forwards or backwards, in its whole time. Once a ramp has stopped the pump,
/// its rotor is free.
void Drive::advance(Step& step, double from, double until) {
  const double time = until - from;
  if (time <= 1e-12 * until) return;
  if (mode_ == Mode::ramping_up || mode_ == Mode::ramping_down) {
    const bool up = mode_ == Mode::ramping_up;
    const double target = up ? running_speed_ : 0, left = mode_ends_ - from;
    step = {time >= left ? target : step.speed + (target - step.speed) * time / left};
    if (time >= left) mode_ = up ? Mode::running : Mode::coasting;
  } else if (mode_ == Mode::coasting || mode_ == Mode::on_motor_torque) {
    const bool driven = mode_ == Mode::on_motor_torque;
    const Dual torque = driven ? motor_->torque(from, until, step.speed) : 0;
    step.motor_torque = (step.motor_torque * step.free_time + torque * time) / (step.free_time + time);
    step.free_time += time;
    if (driven) step.top_speed = std::max(running_speed_, step.speed);
  }
}

void Drive::commit(const Iterate& solved, double speed, double load, Log& log) {
  for (const Command command : begun_) {
    if (command == Command::trip) log.event(EventType::trip, "trips");
    if (command == Command::stop) log.event(EventType::stop, "stops");
    if (command == Command::start) log.event(EventType::start, "starts");
  }
  for (const Command command : unused_) {
    log.warn(command == Command::start ? "is running already when it is due to start"
                                       : "is not running when it is due to trip or stop");
  }
  begun_.clear();
  unused_.clear();
  if (mode_ != Mode::on_motor_torque) return;
  motor_->commit(solved, speed, load, log);
  if (speed >= running_speed_ && motor_->full_torque(running_speed_) >= load) mode_ = Mode::running;
}

}  // namespace surge
