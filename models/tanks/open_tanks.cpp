#include "models/tanks/open_tanks.hpp"

#include <algorithm>
#include <cmath>

#include "models/laws/residuals.hpp"
#include "models/laws/root.hpp"
#include "models/tanks/air_entry.hpp"

namespace surge {
namespace {

void require_water(const Chamber& chamber, double head, Log& log) {
  if (head >= chamber.shape().bottom() - still_head) return;
  log.refuse("bottom",
             Message("is at {:.2f}, above the steady head of {:.2f}, so the tank would stand empty",
                     Figure{chamber.shape().bottom(), "m"}, Figure{head, "m"}),
             "lower it");
}

/// What all open tanks share: their events, and their part in WithAirEntry.
class OpenTank {
 public:
  static constexpr bool open_to_air = true;

  static Dual air_head(const Dual& /*air_in_main*/, double /*step*/) { return 0; }
  static void set_air_in_main(double /*volume*/) {}
  static void add_gas(double /*volume*/, double /*free_air*/) {}
  void model_air_entry() { warns_of_air_ = false; }

 protected:
  void report(bool spilling, bool dry, Log& log) {
    if (spilling && !spilling_) log.event(EventType::spill, "spills");
    if (dry && !dry_) log.event(EventType::empty, "drains");
    if (dry && !dry_ && warns_of_air_) warn_that_air_is_left_out("drains", log);
    spilling_ = spilling;
    dry_ = dry;
  }

 private:
  bool spilling_ = false, dry_ = false, warns_of_air_ = true;
};

/// The base of the tanks that have a single chamber: simple and one-way.
template <class Derived>
class Tank : public Cloneable<Derived>, public OpenTank {
 public:
  Tank(const RigidColumn& connection, const Chamber& chamber) : connection_(connection), chamber_(chamber) {}

  void commit(const Iterate& solved, Log& log) override {
    chamber_.advance(solved.flow.value, solved.step);
    connection_.advance(solved.flow.value);
    if (chamber_.dry()) connection_.hold(0);
    report(solved.impedance * chamber_.spill() > still_head, chamber_.dry(), log);
  }

  std::vector<Quantity> quantities() const override { return {{"level", "m"}, {"flow", "m3/s"}, {"spill", "m3/s"}}; }
  void read(double flow, const Readings& /*now*/, std::span<double> values) const override {
    values[0] = chamber_.level();
    values[1] = flow;
    values[2] = chamber_.spill();
  }
  double volume_taken() const override { return chamber_.gained() + chamber_.spilled(); }
  double water_left() const { return chamber_.water_left(); }

 protected:
  Dual flow_against_pipes(const Iterate& iterate, double most) const {
    const auto excess = [&](const Dual& flow, const Dual& given) {
      return iterate.impedance * flow + connection_.head(flow, iterate.step) + chamber_.after(flow, iterate.step).head -
             given;
    };
    const Bracket search{chamber_.least_flow(iterate.step), most, iterate.flow.value, inner_flow_tolerance};
    return solve_for(excess, no_flow_head(iterate), search);
  }

  RigidColumn connection_;
  Chamber chamber_;
};

class SimpleTank : public Tank<SimpleTank> {
 public:
  using Tank::Tank;

  Dual residual(const Iterate& iterate) const override {
    return iterate.steady() ? steady_spill(iterate) : fixed_flow(iterate, flow_against_pipes(iterate, infinity));
  }

  void start(const Iterate& steady, Log& log) override {
    require_water(chamber_, steady.from.value, log);
    const double flow = flows_forward(steady) ? steady.flow.value : 0;
    const double level = steady.from.value - (flow > 0 ? spilling_resistance() * square(flow) : 0);
    chamber_.start(chamber_.shape().volume(std::clamp(level, chamber_.shape().bottom(), chamber_.max_level())), flow);
    connection_.hold(flow);
    if (flow > 0) log.warn("stands below the steady grade line, so it spills from the start");
  }

  double resting_head() const override { return chamber_.crest() < infinity ? chamber_.crest() : unknown; }

 private:
  double spilling_resistance() const { return connection_.inflow_resistance + chamber_.spilling_resistance(); }

  /// No flow, unless the head is above the crest.
  Dual steady_spill(const Iterate& iterate) const {
    if (chamber_.crest() == infinity) return shut(iterate);
    const double resistance = spilling_resistance();
    const auto excess = [&](const Dual& level, const Dual& given) {
      const Dual spill = chamber_.overflow().discharge(level);
      return level + (iterate.impedance + resistance * spill) * spill - given;
    };
    const Dual level =
        solve_for(excess, no_flow_head(iterate), {-infinity, infinity, no_flow_head(iterate).value, head_tolerance});
    return forward_only(iterate, orifice(iterate, iterate.from - min(level, chamber_.max_level()), resistance));
  }
};

class OneWayTank : public Tank<OneWayTank> {
 public:
  OneWayTank(const RigidColumn& connection, const Chamber& chamber, double level, double refill_resistance)
      : Tank(connection, chamber), level_(level), refills_(refill_resistance < infinity) {
    if (refills_) connection_.inflow_resistance += refill_resistance;
  }

  Dual residual(const Iterate& iterate) const override {
    if (iterate.steady()) return shut(iterate);
    const double most = refills_ ? std::max(0.0, chamber_.flow_to_hold(full_volume_, iterate.step)) : 0;
    return fixed_flow(iterate, flow_against_pipes(iterate, most));
  }

  void start(const Iterate& steady, Log& log) override {
    if (steady.from.value < level_ - still_head) {
      log.refuse("level",
                 Message("is above the steady head of {:.2f}, so the tank would feed the main before any surge",
                         Figure{steady.from.value, "m"}),
                 "lower it, or make the tank a simple one");
    }
    full_volume_ = chamber_.shape().volume(level_);
    chamber_.start(full_volume_);
  }

  void commit(const Iterate& solved, Log& log) override {
    Tank::commit(solved, log);
    const bool feeding = flows_backward(solved);
    if (feeding && !feeding_) log.event(EventType::feed, "feeds the main");
    feeding_ = feeding;
    if (feeding) return;
    // Its check valve is shut, and a refill is too slow to have any momentum.
    connection_.hold(solved.flow.value);
    chamber_.hold(solved.flow.value);
  }

  std::optional<HeadRange> idle_heads() const override {
    const double water = chamber_.water_left(), trace = 1e-13 * full_volume_;
    if (feeding_ || std::abs(chamber_.volume() - water) > trace || (refills_ && water < full_volume_ - trace))
      return std::nullopt;
    return HeadRange{.low = chamber_.level()};
  }

  bool magnifies_errors() const override { return true; }
  double resting_head() const override { return level_; }

 private:
  double level_;
  bool refills_;
  double full_volume_ = 0;
  bool feeding_ = false;
};

class DifferentialTank : public Cloneable<DifferentialTank>, public OpenTank {
 public:
  DifferentialTank(const RigidColumn& connection, const Chamber& riser, const Chamber& outer, const Ports& ports)
      : connection_(connection), riser_(riser), outer_(outer), ports_(ports) {}

  Dual residual(const Iterate& iterate) const override {
    if (iterate.steady()) return shut(iterate);
    // Solve for the flow through the connection's loss, since the ports' law would magnify rounding errors in the head.
    const auto excess = [&](const Dual& flow, const Dual& drop) {
      return iterate.impedance * flow + connection_.head(flow, iterate.step) - drop;
    };
    const Bracket search{-infinity, infinity, iterate.flow.value, inner_flow_tolerance};
    return fixed_flow(iterate, solve_for(excess, no_flow_head(iterate) - foot_head(iterate), search));
  }

  void start(const Iterate& steady, Log& log) override {
    head_ = steady.from.value;
    require_water(riser_, head_, log);
    if (head_ > outer_.crest() + still_head) {
      log.refuse(
          "",
          Message("spills at {:.2f}, below the steady head of {:.2f}", Figure{outer_.crest(), "m"}, Figure{head_, "m"}),
          "raise its top");
    }
    for (Chamber* chamber : {&riser_, &outer_}) chamber->start(std::max(0.0, chamber->shape().volume(head_)));
    riser_.set_tailwater(head_);
  }

  void commit(const Iterate& solved, Log& log) override {
    head_ = foot_head(solved).value;
    port_flow_ = port_flow(head_, solved.step).value;
    riser_.advance(solved.flow.value - port_flow_, solved.step);
    outer_.advance(port_flow_ + riser_.spill(), solved.step);
    riser_.set_tailwater(outer_.level());
    connection_.advance(solved.flow.value);
    if (riser_.dry() && outer_.dry()) connection_.hold(0);
    report(solved.impedance * outer_.spill() > still_head, riser_.dry(), log);
  }

  std::vector<Quantity> quantities() const override {
    return {{"level", "m"}, {"flow", "m3/s"}, {"spill", "m3/s"}, {"outer_level", "m"}};
  }
  void read(double flow, const Readings& /*now*/, std::span<double> values) const override {
    values[0] = riser_.level();
    values[1] = flow;
    values[2] = outer_.spill();
    values[3] = outer_.level();
  }
  double volume_taken() const override { return riser_.gained() + outer_.gained() + outer_.spilled(); }
  double water_left() const { return riser_.water_left(); }

 private:
  /// The head at the bottom of the riser, solved together with the pipes' characteristic.
  Dual foot_head(const Iterate& iterate) const {
    const auto excess = [&](const Dual& head, const Dual& given) {
      const Dual flow = inflow(head, iterate.step);
      return head + connection_.head(flow, iterate.step) + iterate.impedance * flow - given;
    };
    return solve_for(excess, no_flow_head(iterate), {-infinity, infinity, head_, head_tolerance});
  }

  Dual inflow(const Dual& head, double step) const {
    const auto excess = [&](const Dual& flow, const Dual& given) { return riser_.after(flow, step).head - given; };
    const Bracket search{riser_.least_flow(step), infinity, connection_.flow() - port_flow_, head_tolerance};
    return solve_for(excess, head, search) + port_flow(head, step);
  }

  /// The flow through the ports into the outer tank. The riser's spill into that tank is taken from the last step.
  Dual port_flow(const Dual& head, double step) const {
    const auto excess = [&](const Dual& flow, const Dual& given) {
      const Dual drop = given - outer_.after(flow + riser_.spill(), step).level;
      return flow - (drop.value > 0 ? ports_.inflow : ports_.outflow) * signed_root(drop, 1e-4);
    };
    return solve_for(excess, head, {outer_.least_flow(step), infinity, port_flow_, 1e-12});
  }

  RigidColumn connection_;
  Chamber riser_, outer_;
  Ports ports_;
  double head_ = 0, port_flow_ = 0;
};

}  // namespace

std::shared_ptr<Element> simple_tank(const RigidColumn& connection, const Chamber& chamber, const Builder& builder) {
  return with_air_entry(SimpleTank(connection, chamber), builder);
}

std::shared_ptr<Element> one_way_tank(const RigidColumn& connection, const Chamber& chamber, double level,
                                      double refill_resistance, const Builder& builder) {
  return with_air_entry(OneWayTank(connection, chamber, level, refill_resistance), builder);
}

std::shared_ptr<Element> differential_tank(const RigidColumn& connection, const Chamber& riser, const Chamber& outer,
                                           const Ports& ports, const Builder& builder) {
  return with_air_entry(DifferentialTank(connection, riser, outer, ports), builder);
}

}  // namespace surge
