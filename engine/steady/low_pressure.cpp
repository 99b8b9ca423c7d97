#include "engine/steady/low_pressure.hpp"

#include <algorithm>

#include "engine/core/errors.hpp"

namespace surge {
namespace {

constexpr double noticeable_suction = -1e-3;  // m

struct LowPoint {
  double pressure_head = infinity;
  double chainage = 0;
  bool at_vertex = false;
};

LowPoint lowest_pressure(const System& system, const SteadyState& steady, int pipe) {
  LowPoint lowest;
  for (int i = system.first_span[pipe]; i < system.first_span[pipe + 1]; ++i) {
    const Span& span = system.spans[i];
    const auto consider = [&](double chainage, double pressure, bool at_vertex) {
      if (pressure < lowest.pressure_head) lowest = {pressure, chainage, at_vertex};
    };
    const Node &from = system.network.nodes[span.from], &to = system.network.nodes[span.to];
    consider(span.chainage_from, steady.heads[span.from] - from.elevation, !from.listed);
    consider(span.chainage_to, steady.heads[span.to] - to.elevation, !to.listed);
    for (const auto& [x, y] : system.pipe_of(span).profile.points()) {
      if (x > span.chainage_from && x < span.chainage_to) consider(x, steady.head_at(system, i, x) - y, true);
    }
  }
  return lowest;
}

void warn_about_nodes(const System& system, const SteadyState& steady, bool transient, Notes& notes) {
  for (int i = 0; i < system.node_count(); ++i) {
    const Node& node = system.network.nodes[i];
    const double pressure = steady.heads[i] - node.elevation;
    if (!node.listed) continue;
    if (pressure < noticeable_suction) notes.warn(address_of(node.kind, node.id), "starts below atmospheric pressure");
    if (transient && steady.demands[i] > 0 && node.demand_law == DemandLaw::orifice &&
        !follows_pressure(node, steady.demands[i], pressure)) {
      notes.warn(address_of(node.kind, node.id),
                 "has a demand but no pressure to draw it with, so the demand is held fixed; check its elevation");
    }
  }
}

}  // namespace

void check_steady_pressures(const System& system, const SteadyState& steady, const Settings& settings, bool transient,
                            Notes& notes) {
  warn_about_nodes(system, steady, transient, notes);
  const double separation_head = system.network.fluid.vapour_head() + separation_margin;
  for (int i = 0; i < std::ssize(system.network.pipes); ++i) {
    const LowPoint low = lowest_pressure(system, steady, i);
    if (low.pressure_head >= noticeable_suction) continue;
    const std::string address = address_of("pipe", system.network.pipes[i].id);
    const Message where("at chainage {:g} it is {:.3g} above the steady grade line", Figure{low.chainage, "m"},
                        Figure{-low.pressure_head, "m"});
    const std::string remedy =
        "add an air valve there, so that the pipe beyond runs part full; or raise the head downstream, throttle the "
        "outlet, or lay the pipe lower";
    if (low.pressure_head > separation_head) {
      if (low.at_vertex)
        notes.warn(address, {"starts below atmospheric pressure: {}, so it is a siphon. It carries this flow only "
                             "while no air collects there",
                             where});
    } else if (settings.allow_start_below_vapour) {
      notes.warn(address, "starts below vapour pressure, so it cannot run full; no cavity forms at those points");
    } else if (transient && settings.cavitation != Cavitation::off) {
      throw Refusal(address, {"cannot run full: {}, which is more than the atmosphere can lift", where}, remedy);
    } else {
      notes.warn(address, {"cannot run full: {}; {}", where, remedy});
    }
  }
}

void warn_about_lowest_pressure(const Settings& settings, RunResult& result) {
  if (settings.cavitation != Cavitation::off || result.envelope.empty()) return;
  const EnvelopeRow& row = *std::ranges::min_element(result.envelope, {}, &EnvelopeRow::pressure_min);
  if (row.head_min >= row.elevation + result.fluid.vapour_head()) return;
  result.notes.warn(
      address_of("pipe", result.links[row.link].id),
      Message("the pressure falls below vapour pressure (lowest at chainage {:.1f}, {:.4g} s), which no "
              "liquid can do: {}set settings.cavitation = \"gas\" to let the column part",
              Figure{row.chainage, "m"}, row.time_of_min, settings.box_scheme ? "remove settings.scheme and " : ""));
}

}  // namespace surge
