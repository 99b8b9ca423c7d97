#include "tools/checks/risk_screening.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/network/paths.hpp"
#include "tools/checks/estimates.hpp"
#include "tools/checks/inputs.hpp"
#include "tools/checks/strength.hpp"
#include "tools/results/wording.hpp"

namespace surge {
namespace {

using enum RiskQuestion::Reply;

constexpr double heads_in_a_short_main = 20, brisk_velocity = 1.2, least_safety_factor = 3.5, quick_stroke = 5;

struct Finding {
  RiskQuestion::Reply reply;
  std::string evidence;
};

Finding yes_if(bool holds, std::string evidence) { return {holds ? yes : no, std::move(evidence)}; }

std::string name_of(const Item& item) { return address_of(item.model->kind, item.id); }

/// A check valve: the flow shuts it, so its `closure_time` is no actuator's.
bool shuts_by_itself(const Item& item) { return is_one_way(item) && !is_closable(item); }

/// A link that is closable or one-way, and no machine.
bool is_line_valve(const Item& item) {
  return item.model->family == Family::link && !item.model->traits.rotates && (is_closable(item) || is_one_way(item));
}

/// The ids of the nodes that a running pump feeds, following the flow as far as the next free surface.
std::set<std::string_view> nodes_fed_by_pumps(const Network& network, const RunResult& steady) {
  NodeNumbers nodes;
  std::set<int> surfaces;
  for (const Node& node : network.nodes) {
    const int number = nodes.add(node.id);
    if (node.has_surface()) surfaces.insert(number);
  }
  std::vector<Paths::Arc> arcs;
  std::vector<Paths::Root> deliveries;
  for (const LinkRow& link : steady.links) {
    if (link.to.empty() || link.flow_initial == 0) continue;
    const bool forwards = link.flow_initial > 0;
    const int upstream = nodes.at(forwards ? link.from : link.to),
              downstream = nodes.at(forwards ? link.to : link.from);
    if (surfaces.contains(downstream)) continue;
    arcs.push_back({upstream, {downstream}});
    if (forwards && traits_of(link.kind).adds_head) deliveries.push_back({downstream});
  }
  const Paths::Tree tree = Paths(nodes.count(), arcs).from(deliveries);
  std::set<std::string_view> fed;
  for (const NodeRow& node : steady.nodes) {
    if (tree.distance[nodes.at(node.id)] < infinity) fed.insert(node.id);
  }
  return fed;
}

class RouteScreening {
 public:
  RouteScreening(const Scenario& scenario, const RunResult& steady, std::span<const RouteRow> route)
      : scenario_(scenario),
        steady_(steady),
        route_(route),
        estimate_(estimate_route(route, scenario, steady)),
        pumps_(working_items(scenario, adds_head)) {
    for (const Item* pump : pumps_) {
      const LinkRow& link = steady.link(pump->id);
      if (link.flow_initial <= 0) continue;
      pump_head_ = std::fmax(pump_head_, steady.node(link.to).head_initial - steady.node(link.from).head_initial);
    }
  }

  Finding summit() const {
    const EnvelopeRow* worst = lowest_dip();
    if (worst == nullptr) return {no, "the route has no summit"};
    const std::string evidence = fmt::format("{} of pressure head in {} at {}", length(pressure_head(*worst)),
                                             address_of("pipe", steady_.links[worst->link].id),
                                             Wording{scenario_.units}.chainage(worst->chainage));
    if (std::isnan(estimate_.joukowsky_head)) return {ask, evidence};
    return yes_if(pressure_head(*worst) - estimate_.joukowsky_head < steady_.fluid.vapour_head(),
                  fmt::format("{}; the Joukowsky head is {}", evidence, length(estimate_.joukowsky_head)));
  }

  Finding short_main() const {
    if (std::isnan(pump_head_)) return {no, "no pump is running"};
    return yes_if(estimate_.length < heads_in_a_short_main * pump_head_,
                  fmt::format("{} long; the pump head is {}", length(estimate_.length), length(pump_head_)));
  }

  Finding velocity() const {
    double fastest = 0;
    for (std::size_t i = 0; i < route_.size(); ++i) {
      fastest = std::max(fastest, std::abs(steady_.links[row(i).link].flow_initial) / pipe(i).area());
    }
    return yes_if(fastest > brisk_velocity, "up to " + show(fastest, Dimension::velocity, scenario_.units));
  }

  /// The question is about ultimate strength, but the case gives only the lower yield stress. So the reply is never
  /// yes.
  Finding safety_factor() const {
    const std::vector<const Fields*> fields = pipe_fields(scenario_);
    double least = infinity;
    for (std::size_t i = 0; i < route_.size(); ++i) {
      const double working = std::max(1.0, pressure_head(row(i)) * steady_.fluid.unit_weight());
      const double stress =
          working * strength::hoop_stress_per_pressure(pipe(i).wall.inside_diameter, pipe(i).wall.thickness);
      const double factor = given(*fields[row(i).link], "yield_stress") / stress;
      if (std::isnan(factor)) return {ask, "a pipe has no thickness or yield_stress"};
      least = std::min(least, factor);
    }
    return {least >= least_safety_factor ? no : ask,
            fmt::format("{:.1f} on the yield stress, at working pressure", least)};
  }

  /// A rigid column that loses the pump's head at once stops in L V / g H.
  Finding column_stops() const {
    const double coasting = estimate_.length * estimate_.velocity / (steady_.fluid.gravity * pump_head_);
    if (estimate_.closure_time <= estimate_.reflection_time)
      return within_round_trip("a valve closes in", estimate_.closure_time);
    if (coasting > 0) return within_round_trip("without the pump it stops in", coasting);
    if (std::isnan(estimate_.closure_time)) return {ask, "no pump runs and no valve closes"};
    return within_round_trip("a valve closes in", estimate_.closure_time);
  }

  Finding check_valve() const {
    const std::vector<const Item*> valves = working_items(scenario_, is_one_way);
    if (valves.empty()) return {no, "the case has none"};
    double quickest = unknown;
    for (const Item* valve : valves) {
      const Fields& fields = valve->fields;
      if (!shuts_by_itself(*valve) || (!fields.has("closure_time") && !fields.has("closure_delay"))) continue;
      quickest = std::fmin(quickest, fields.number_or("closure_delay", 0) + fields.number_or("closure_time", 0));
    }
    if (!std::isnan(quickest)) return within_round_trip("it shuts in", quickest);
    const Finding stop = column_stops();
    return {stop.reply, "it shuts as the column stops"};
  }

  Finding quick_valves() const {
    const Item* quickest = nullptr;
    double least = infinity;
    for (const Item* item : working_items(scenario_)) {
      if (const double time = stroke_time_of(*item); time < least) quickest = item, least = time;
    }
    if (quickest == nullptr) return {ask, "no valve of the case has a time to move"};
    return yes_if(least < quick_stroke, fmt::format("{} moves in {}", name_of(*quickest), seconds(least)));
  }

  Finding reverse_running() const {
    if (pumps_.empty()) return no_pump();
    return scenario_.limits.has("max_reverse_speed") ? Finding{yes, "the case limits the reverse speed"}
                                                     : Finding{ask, ""};
  }

  Finding trip_while_open() const {
    for (const Item* pump : pumps_) {
      if (pump->commands.has(Command::trip)) return {yes, name_of(*pump) + " can, on a trigger"};
      if (!pump->fields.has("trip_at")) continue;
      const Item* valve = delivery_valve(*pump);
      const bool by_clock = valve != nullptr && !valve->commands.has(Command::close);
      const std::optional<Closing> closing = by_clock ? closing_of(*valve) : std::nullopt;
      if (closing && closing->start + closing->duration <= pump->fields.number("trip_at")) continue;
      return {yes, name_of(*pump) + " does"};
    }
    return pumps_.empty() ? no_pump() : Finding{ask, "a power failure would"};
  }

  Finding start_while_open() const {
    for (const Item* pump : pumps_) {
      if (!pump->fields.has("start_time") && !pump->fields.has("motor_torque")) continue;
      const Item* valve = delivery_valve(*pump);
      const bool may_be_shut =
          valve != nullptr && (valve->fields.has("opening_time") || valve->fields.has("schedule") ||
                               valve->fields.number_or("opening", 1) == 0);
      if (!may_be_shut) return {yes, name_of(*pump) + " does"};
    }
    return pumps_.empty() ? no_pump() : Finding{ask, ""};
  }

  Finding boosters() const {
    const std::set<std::string_view> pumped = nodes_fed_by_pumps(scenario_.network, steady_);
    for (const Item* pump : pumps_) {
      if (pumped.contains(pump->fields.text("from"))) return {yes, name_of(*pump) + " draws from another pump"};
    }
    return pumps_.empty() ? no_pump() : Finding{no, "no pump draws from another"};
  }

 private:
  /// The lowest local minimum of the steady pressure; null if there is none. A stretch of level pressure counts from
  /// its first point, even if it lasts to the end, as it does where a main runs part full from its summit.
  const EnvelopeRow* lowest_dip() const {
    constexpr double level = 1e-6;  // m
    const EnvelopeRow* lowest = nullptr;
    for (std::size_t i = 1; i < route_.size(); ++i) {
      const double head = pressure_head(row(i));
      if (head >= pressure_head(row(i - 1)) - level || (lowest != nullptr && head >= pressure_head(*lowest))) continue;
      std::size_t next = i + 1;
      while (next < route_.size() && std::abs(pressure_head(row(next)) - head) <= level) ++next;
      if (next < route_.size() ? pressure_head(row(next)) > head : route_.back().distance > route_[i].distance)
        lowest = &row(i);
    }
    return lowest;
  }

  const EnvelopeRow& row(std::size_t i) const { return steady_.envelope[route_[i].row]; }
  const Pipe& pipe(std::size_t i) const { return scenario_.network.pipes[row(i).link]; }
  static double pressure_head(const EnvelopeRow& at) { return at.head_initial - at.elevation; }
  std::string length(double metres) const { return show(metres, Dimension::length, scenario_.units); }
  std::string seconds(double time) const { return show(time, Dimension::time, scenario_.units); }
  static Finding no_pump() { return {no, "the case has no pump"}; }

  Finding within_round_trip(std::string_view what, double time) const {
    if (std::isnan(estimate_.reflection_time)) return {ask, "the case has no wave speed"};
    return yes_if(time <= estimate_.reflection_time,
                  fmt::format("{} {}; 2L/a is {}", what, seconds(time), seconds(estimate_.reflection_time)));
  }

  static double stroke_time_of(const Item& item) {
    if (shuts_by_itself(item)) return infinity;
    double least = closing_of(item).value_or(Closing{0, infinity}).duration;
    for (const std::string_view key : {"closure_time", "opening_time", "stroke_time"}) {
      least = std::min(least, item.fields.number_or(key, infinity));
    }
    return least;
  }

  /// The closable valve next after the pump, or after its check valve.
  const Item* delivery_valve(const Item& pump) const {
    std::vector<const Item*> valves = working_items(scenario_, is_line_valve);
    std::ranges::stable_sort(valves, {}, &Item::model);  // so that the order of the case's sections plays no part
    const auto next_after = [&](const Item& link, bool (*test)(const Item&)) -> const Item* {
      const auto next = std::ranges::find_if(valves, [&](const Item* valve) {
        return test(*valve) && link.fields.has("to") && valve->fields.text("from") == link.fields.text("to");
      });
      return next != valves.end() ? *next : nullptr;
    };
    if (const Item* valve = next_after(pump, is_closable)) return valve;
    const Item* non_return = next_after(pump, is_one_way);
    return non_return != nullptr ? next_after(*non_return, is_closable) : nullptr;
  }

  const Scenario& scenario_;
  const RunResult& steady_;
  std::span<const RouteRow> route_;
  RouteEstimate estimate_;
  std::vector<const Item*> pumps_;
  double pump_head_ = unknown;  ///< the greatest of those that run
};

}  // namespace

std::vector<RiskQuestion> risk_questions(const Scenario& scenario, const RunResult& steady,
                                         std::span<const RouteRow> route) {
  const RouteScreening main(scenario, steady, route);
  const auto question = [](std::string_view name, std::string_view text, Finding finding) {
    return RiskQuestion{name, text, finding.reply, std::move(finding.evidence)};
  };
  return {
      question("summit", "May the column part at a summit?", main.summit()),
      question("short_main", "Is the main shorter than 20 pump heads?", main.short_main()),
      question("velocity", "Is the velocity over 1.2 m/s?", main.velocity()),
      question("safety_factor", "Is the safety factor on ultimate strength under 3.5?", main.safety_factor()),
      question("column_stops", "Does the column stop within 2L/a?", main.column_stops()),
      question("check_valve", "Does a check valve shut within 2L/a?", main.check_valve()),
      question("quick_valves", "Does an automatic valve move in under 5 s?", main.quick_valves()),
      question("reverse_running", "Would running backwards harm a pump?", main.reverse_running()),
      question("trip_while_open", "Can a pump trip before its delivery valve is shut?", main.trip_while_open()),
      question("start_while_open", "Can a pump start against an open valve?", main.start_while_open()),
      question("boosters", "Does a booster depend on another pump?", main.boosters()),
      question("valves_fail", "Would an automatic valve fail with the pressure?", {ask, ""}),
  };
}

}  // namespace surge
