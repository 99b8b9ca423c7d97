#include "models/controls/stroke.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "models/framework/builder.hpp"

namespace surge {

Keys Stroke::keys() {
  const auto time = [](std::string_view name, std::string_view meaning) {
    return Key::quantity(name, Dimension::time, plausible::time, meaning);
  };
  return {
      Key::number("opening", plausible::fraction, "at the start; default 1, or 0 if its first movement opens it")
          .unlisted("what the case does not throttle is fully open, or shut until the case opens it"),
      time("close_at", "when it begins to close; default: 0, or when a trigger closes it")
          .by_default(0)
          .unlisted(because::from_time_0),
      time("closure_time", "how long it takes to close").unlisted(because::no_such_thing),
      Key::number("closure_exponent", between(0.05, 20), "m in opening = initial x (1 - t/T)^m")
          .by_default(1)
          .assumed("it closes at an even rate", when::transient && when::given({"closure_time"})),
      time("open_at", "when it begins to open; default: 0, or when a trigger opens it")
          .by_default(0)
          .unlisted(because::from_time_0),
      time("opening_time", "how long it takes to open fully, at an even rate").unlisted(because::no_such_thing),
      Key::schedule("schedule", {"opening", Dimension::ratio, plausible::fraction},
                    "the opening against time, in place of the times of a stroke")
          .unlisted(because::no_such_thing),
  };
}

Alternatives Stroke::alternatives() {
  return {{"schedule"}, {"close_at", "closure_time", "closure_exponent", "open_at", "opening_time"}};
}

Stroke::Stroke(Fields& fields, Builder& builder) {
  if (fields.has("schedule")) {
    if (builder.item().commands.any())
      fields.reject("schedule", "leaves a trigger or a controller nothing to move",
                    "give closure_time or opening_time");
    schedule_ = builder.curve("schedule");
    initial_ = schedule_.at(0);
    if (std::abs(fields.number_or("opening", initial_) - initial_) > 1e-9) {
      fields.reject_pair("opening", "schedule",
                         fmt::format("is {:g}, but the schedule starts at {:g}", fields.number("opening"), initial_),
                         "remove opening, or start the schedule there");
    }
    return;
  }
  read_movements(fields, builder.item().commands);
  read_initial_opening(fields, builder);
}

/// A movement with no time of its own begins at 0, unless it waits for a trigger.
void Stroke::read_movements(Fields& fields, const Commands& commands) {
  if (fields.has("close_at") || fields.has("closure_exponent") || commands.has(Command::close))
    fields.need("closure_time", commands.has(Command::close) ? "a trigger's closure" : "a closure");
  if (fields.has("open_at") || commands.has(Command::open))
    fields.need("opening_time", commands.has(Command::open) ? "a trigger's opening" : "an opening");
  closure_ = {fields.number("close_at"), fields.number_or("closure_time", infinity), 0,
              fields.number("closure_exponent")};
  opening_ = {fields.number("open_at"), fields.number_or("opening_time", infinity), 1, 1};
  if (fields.has("closure_time") && (fields.has("close_at") || !commands.has(Command::close)))
    movements_.push_back(closure_);
  if (fields.has("opening_time") && (fields.has("open_at") || !commands.has(Command::open)))
    movements_.push_back(opening_);
  std::ranges::sort(movements_, {}, &Movement::start);
  if (movements_.size() == 2 && movements_[0].start == movements_[1].start) {
    fields.reject_pair("opening_time", "closure_time", "starts when the closure does",
                       "set open_at and close_at apart");
  }
}

void Stroke::read_initial_opening(Fields& fields, Builder& builder) {
  const Commands& commands = builder.item().commands;
  const bool opens_first = movements_.empty() ? commands.has(Command::open) && !commands.has(Command::close)
                                              : movements_.front().target == 1;
  initial_ = opens_first ? 0 : 1;
  (commands.controllers > 0 ? setting_ : initial_) =
      fields.number_or("opening", commands.controllers > 0 ? 1 : initial_);
  if (!fields.has("opening") && !commands.triggered.empty() && closure_.duration + opening_.duration < infinity)
    builder.assume(opens_first ? "no opening, so it starts shut" : "no opening, so it starts open");
  for (const Movement& movement : std::exchange(movements_, {})) add(movement, movement.start);
}

void Stroke::add(Movement movement, double start) {
  movement.start = start;
  auto next = movements_.insert(std::ranges::upper_bound(movements_, start, {}, &Movement::start), movement);
  for (; next != movements_.end(); ++next)
    next->from = next == movements_.begin() ? initial_ : opening_in(next[-1], next->start);
}

double Stroke::heading_for(double time) const {
  const auto next = std::ranges::upper_bound(movements_, time, {}, &Movement::start);
  return next == movements_.begin() ? initial_ : next[-1].target;
}

double Stroke::opening_in(const Movement& movement, double time) {
  const double elapsed = time - movement.start, rounding = 1e-12 * time;
  if (elapsed <= rounding) return movement.from;
  if (elapsed + rounding >= movement.duration) return movement.target;
  return movement.target +
         (movement.from - movement.target) * std::pow(1 - elapsed / movement.duration, movement.exponent);
}

double Stroke::at(double time) const {
  if (!schedule_.empty()) return schedule_.at(time);
  const auto next = std::ranges::upper_bound(movements_, time, {}, &Movement::start);
  return setting_ * (next == movements_.begin() ? initial_ : opening_in(next[-1], time));
}

bool Stroke::moves() const { return time_scale() < infinity; }

double Stroke::time_scale() const {
  return std::min({schedule_.time_scale(), opening_.duration,
                   closure_.duration / std::max(closure_.exponent, 1 / closure_.exponent)});
}

double Stroke::end() const {
  return movements_.empty() ? schedule_.last_change() : movements_.back().start + movements_.back().duration;
}

void log_seating(double before, double after, Log& log) {
  if (before > 0 && after <= 0) log.event(EventType::shut, "shuts");
  if (before <= 0 && after > 0) log.event(EventType::open, "opens");
}

}  // namespace surge
