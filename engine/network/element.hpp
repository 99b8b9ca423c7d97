#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/core/basics.hpp"
#include "engine/core/dual.hpp"
#include "engine/core/event_type.hpp"
#include "engine/core/message.hpp"
#include "engine/network/draw_off.hpp"

namespace surge {

class Actuator;
class AirHolder;
class Control;

/// A guess at an element's unknowns at the end of a step.
struct Iterate {
  Dual from;  ///< head at the `from` node, or at a device's node, m
  Dual to;    ///< head at the `to` node, m; 0 for an element with one end
  Dual flow;  ///< m3/s, out of the `from` node
  /// a / gA of the pipes nearby, s/m2. It turns a flow into a residual in metres, and never changes the solution.
  double impedance;
  double time;  ///< s, at the end of the step
  double step;  ///< s; 0 in the steady state

  Dual drop() const { return from - to; }
  bool steady() const { return step == 0; }
};

/// The rest of the network, as last solved.
class Readings {
 public:
  virtual double head(int node) const = 0;
  /// The flow that passes a node: that of its first pipe or link, positive from that link's `from` to its `to`.
  virtual double flow(int node) const = 0;
  /// That of another element, by its place in the network's elements.
  virtual double element_flow(int element) const = 0;
  /// At an open pipe's `from` end for a `side` of 0, and at its `to` end for 1.
  virtual double pipe_flow(int pipe, int side) const = 0;
  /// The volume of a node's vapour cavity, m3.
  virtual double cavity(int /*node*/) const { return 0; }

 protected:
  ~Readings() = default;
};

/// How a check valve closed. What cannot be told is `unknown`.
struct Slam {
  double deceleration = unknown;      ///< m/s2
  double reverse_velocity = unknown;  ///< the greatest, m/s
  double head = unknown;              ///< the change in head as it stopped that flow, m
};

/// Where an element reports. The run adds the element's address.
class Log {
 public:
  /// Something that happened at the end of this step. The words follow the address: "shuts".
  virtual void event(EventType type, const Message& what) = 0;
  virtual void warn(const Message& message) = 0;
  virtual void assume(const Message& message) = 0;
  /// The result keeps each element's greatest.
  virtual void slam(const Slam& /*slam*/) {}
  /// Throws a Refusal at one of the element's keys (or at the element, if `key` is empty).
  [[noreturn]] virtual void refuse(std::string_view key, const Message& message, const std::string& remedy) = 0;

 protected:
  ~Log() = default;
};

struct Quantity {
  std::string_view name;
  std::string_view unit;
};

/// m.
struct HeadRange {
  double low = -infinity, high = infinity;

  bool has(double head) const { return head >= low && head <= high; }
};

/// Anything in a network but a pipe or a node: one equation in the heads at its ends and its flow.
///
/// The network holds each element in its initial state. A run clones it, solves the steady state with `residual`,
/// calls `start`, and then in each step calls `prepare`, `residual` until Newton's method converges, and `commit`.
class Element {
 public:
  virtual ~Element() = default;
  virtual std::unique_ptr<Element> clone() const = 0;

  /// Zero at the solution, in metres. It is finite and continuous for every iterate, and should rise with `from` and
  /// fall with `to` and `flow`, as `drop - loss(flow)` does. Join branches with min and max (see
  /// models/laws/residuals.hpp); switch anything with a memory in `prepare` or `commit`.
  virtual Dual residual(const Iterate& iterate) const = 0;

  /// Where the search for its steady flow begins.
  virtual double likely_flow() const { return 0; }
  /// Its steady law, if that is a DrawOff. A network may have thousands, which the steady solver treats together.
  virtual std::optional<DrawOff> draw_off() const { return std::nullopt; }
  /// Looks at a steady solution. If that changes its equation it returns true, and the state is solved again.
  virtual bool revise(const Iterate& /*steady*/, const Readings& /*solved*/) { return false; }
  /// Takes the inner state from the steady solution.
  virtual void start(const Iterate& /*steady*/, Log& /*log*/) {}
  /// Works out what holds for the whole of the step that ends at `time`: a scheduled opening, say.
  virtual void prepare(double /*time*/, double /*step*/, const Readings& /*last*/) {}
  /// Advances the inner state to the converged iterate.
  virtual void commit(const Iterate& /*solved*/, Log& /*log*/) {}
  /// For an element with one end that is shut: the heads between which it stays just as it is. While its node keeps
  /// between them, the run may leave out `residual`, `commit` and `read`.
  virtual std::optional<HeadRange> idle_heads() const { return std::nullopt; }
  /// Whether it can stop a flow at once when a threshold is passed, as a slamming check valve does. A tiny error may
  /// then move that moment by a step, and change the surge by far more.
  virtual bool magnifies_errors() const { return false; }

  /// The series that it records.
  virtual std::vector<Quantity> quantities() const { return {{"flow", "m3/s"}}; }
  /// Their values after `start` or `commit`, in that order.
  virtual void read(double flow, const Readings& /*now*/, std::span<double> values) const { values[0] = flow; }

  /// After `start`: the shortest time over which it changes the flow much, s. The default step resolves it.
  virtual double time_scale() const { return infinity; }
  /// Whether it starts a transient by itself, as a trip or a closure does.
  virtual bool disturbs() const { return false; }
  /// The time of the last thing that it is due to do by the clock, s: the end of a stroke, say, or of a delay that is
  /// running. Infinity if it will act but cannot tell when. It is asked now and then; no run settles before that time.
  /// What it does in answer to heads and flows needs no mention, since a settled run brings none that are new.
  virtual double acts_until() const { return 0; }
  /// A gauge or a bend takes no flow, and stays out of the equations.
  virtual bool passive() const { return false; }
  /// The head that it gives a part of the network that shut links cut off, as a full tank does; else `unknown`.
  virtual double resting_head() const { return unknown; }
  /// For an element with one end: whether it holds its node's steady head, as a reservoir does.
  virtual bool holds_steady_head() const { return false; }
  /// For an element with one end: the liquid that it has taken since `start` by its own state (stored, spilled, or in
  /// the place of air), m3. The volume balance holds this against its flow. `unknown` if the liquid simply leaves.
  virtual double volume_taken() const { return unknown; }
  /// Itself, if it can keep air that spreads along the pipes.
  virtual AirHolder* air_holder() { return nullptr; }
  /// What triggers and controllers move it by, if they can.
  virtual Actuator* actuator() { return nullptr; }
  /// Itself, if it is a trigger or a controller.
  virtual Control* control() { return nullptr; }
};

/// Gives `Derived` its `clone`.
template <class Derived>
class Cloneable : public Element {
 public:
  std::unique_ptr<Element> clone() const override {
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }
};

}  // namespace surge
