#include "engine/steady/islands.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "engine/core/errors.hpp"

namespace surge {
namespace {

constexpr double beyond_any_head = 1e5;  // m
constexpr double no_flow = 1e-7;         // m: a flow times its impedance

/// Positive if, from rest between these heads, the element would pass flow forwards; negative if backwards.
double flow_tendency(const System& system, std::size_t element, double from, double to) {
  const PlacedElement& place = system.network.elements[element];
  const Iterate iterate{from, place.to == none ? 0 : to, 0, system.impedance_between(place.from, place.to), 0, 0};
  return system.elements[element]->residual(iterate).value;
}

double demand_at_start(const Node& node) { return node.demand + (node.imposed_demand ? node.imposed_demand.at(0) : 0); }

/// The least x in a range at which `holds` does, given that it holds from there up.
template <class Test>
double threshold(Test holds) {
  double low = -beyond_any_head, high = beyond_any_head;
  if (holds(low)) return -infinity;
  if (!holds(high)) return infinity;
  for (int i = 0; i < 64; ++i) (holds((low + high) / 2) ? high : low) = (low + high) / 2;
  return high;
}

class IslandSolver {
 public:
  IslandSolver(const System& system, const RestingHeads& resting, SteadyState& state, Notes& notes)
      : system_(system),
        network_(system.network),
        resting_(resting),
        state_(state),
        notes_(notes),
        groups_(system.node_count() + 1) {
    find_islands();
    find_boundaries();
  }

  /// Islands next to known heads go first.
  bool solve_all() {
    for (const int node : resting_.first) {
      if (!has_head(node)) set_heads(islands_.at(groups_.of(node)));
    }
    std::deque<Island*> queue;
    for (auto& [root, island] : islands_) {
      if (std::ranges::any_of(island.boundaries,
                              [&](const Boundary& one) { return one.outside != none && has_head(one.outside); })) {
        queue.push_back(&island);
      }
    }
    for (auto& [root, island] : islands_) {
      if (queue.empty()) queue.push_back(&island);
      for (; !queue.empty(); queue.pop_front()) {
        if (queue.front()->solved) continue;
        set_heads(*queue.front());
        for (const Boundary& boundary : queue.front()->boundaries) {
          if (!has_head(boundary.outside)) queue.push_back(&islands_.at(groups_.of(boundary.outside)));
        }
      }
    }
    return !islands_.empty();
  }

 private:
  /// A shut link or a device at an island's edge.
  struct Boundary {
    int inside, outside;  ///< nodes; a device has none outside
    int element;          ///< none for a closed pipe
  };
  struct Island {
    std::vector<int> nodes;
    std::vector<Boundary> boundaries;
    bool solved = false;
  };

  /// Stands for every node whose head a reservoir or an outflow fixes.
  int supplied_part() const { return system_.node_count(); }
  bool has_head(int node) {
    const auto island = node == none ? islands_.end() : islands_.find(groups_.of(node));
    return island == islands_.end() || island->second.solved;
  }

  /// A link ties its ends' heads together if it carries flow or would do so either way.
  void find_islands() {
    for (const Span& span : system_.spans) groups_.join(span.from, span.to);
    for (std::size_t i = 0; i < network_.elements.size(); ++i) {
      const PlacedElement& placed = network_.elements[i];
      const double from = state_.heads[placed.from], to = placed.to == none ? 0 : state_.heads[placed.to];
      const bool flows =
          std::abs(state_.element_flows[i]) * system_.impedance_between(placed.from, placed.to) > no_flow;
      if (flows || (flow_tendency(system_, i, from + 1e-3, to) > 0 && flow_tendency(system_, i, from - 1e-3, to) < 0)) {
        groups_.join(placed.from, placed.to == none ? supplied_part() : placed.to);
      }
    }
    for (int node = 0; node < system_.node_count(); ++node) {
      if (system_.is_reservoir(node)) groups_.join(node, supplied_part());
    }
    for (int node = 0; node < system_.node_count(); ++node) {
      if (groups_.of(node) != groups_.of(supplied_part())) islands_[groups_.of(node)].nodes.push_back(node);
    }
  }

  void find_boundaries() {
    const auto add = [&](int from, int to, int element) {
      if (to != none && groups_.of(from) == groups_.of(to)) return;
      if (!has_head(from)) islands_.at(groups_.of(from)).boundaries.push_back({from, to, element});
      if (!has_head(to)) islands_.at(groups_.of(to)).boundaries.push_back({to, from, element});
    };
    for (int i = 0; i < std::ssize(network_.elements); ++i) add(network_.elements[i].from, network_.elements[i].to, i);
    for (const Pipe& pipe : network_.pipes) {
      if (pipe.closed) add(pipe.from, pipe.to, none);
    }
  }

  /// Positive if the boundary would let water in with the island's heads raised by `rise`; negative if out.
  double inflow_tendency(const Boundary& boundary, double rise) const {
    const double inside = state_.heads[boundary.inside] + rise,
                 outside = boundary.outside == none ? 0 : state_.heads[boundary.outside];
    return network_.elements[boundary.element].from == boundary.inside
               ? -flow_tendency(system_, boundary.element, inside, outside)
               : flow_tendency(system_, boundary.element, outside, inside);
  }

  /// To the lowest head that is given for any of its nodes; `unknown` if none is.
  double given_rise(const Island& island) const {
    double rise = unknown;
    if (resting_.given.empty()) return rise;
    for (const int node : island.nodes) rise = std::fmin(rise, resting_.given[node] - state_.heads[node]);
    return rise;
  }

  /// Each figure here is a rise from the island's present heads. Between `least` and `most` no water enters or leaves.
  /// `tank` brings it to a tank's level or a given head, `neighbour` to the highest head beyond a shut link, and `full`
  /// to its own highest node.
  void set_heads(Island& island) {
    double least = -infinity, most = infinity, tank = -infinity, neighbour = -infinity, full = -infinity;
    for (const Boundary& boundary : island.boundaries) {
      if (!has_head(boundary.outside)) continue;
      const double head = state_.heads[boundary.inside];
      if (boundary.outside != none) neighbour = std::max(neighbour, state_.heads[boundary.outside] - head);
      if (boundary.element == none) continue;
      tank = std::fmax(tank, system_.elements[boundary.element]->resting_head() - head);
      least = std::max(least, threshold([&](double rise) { return inflow_tendency(boundary, rise) <= 0; }));
      most = std::min(most, threshold([&](double rise) { return inflow_tendency(boundary, rise) < 0; }));
    }
    for (const int node : island.nodes) full = std::max(full, network_.nodes[node].elevation - state_.heads[node]);
    if (const double given = given_rise(island); !std::isnan(given)) tank = given;

    const double wanted = tank > -infinity ? tank : least >= full ? least : neighbour > -infinity ? neighbour : full;
    const double rise = std::max(least, std::min(wanted, most));
    for (const int node : island.nodes) {
      if (std::isfinite(rise)) state_.heads[node] += rise;
      if (const Node& named = network_.nodes[node];
          named.listed && tank == -infinity && rise != least && rise != most) {
        notes_.assume(address_of(named.kind, named.id),
                      "cut off by shut links, and full at its highest neighbour's head");
      }
    }
    island.solved = true;
    if (!network_.pipes.empty() && network_.pipes.front().friction.constants == LossConstants::epanet)
      note_difference_from_epanet(island);
  }

  /// EPANET lets every shut link leak a little, and that sets these heads.
  void note_difference_from_epanet(const Island& island) {
    for (const int node : island.nodes) {
      if (const Node& named = network_.nodes[node]; named.listed) {
        notes_.assume(address_of(named.kind, named.id),
                      "no flow fixes its head, so EPANET may give another: the mean of those beyond the shut links, or "
                      "one far below ground if there is a demand");
      }
    }
  }

  const System& system_;
  const Network& network_;
  const RestingHeads& resting_;
  SteadyState& state_;
  Notes& notes_;
  DisjointSets groups_;
  std::map<int, Island> islands_;
};

}  // namespace

void check_connected(const System& system) {
  const Network& network = system.network;
  DisjointSets groups(system.node_count());
  for (const Pipe& pipe : network.pipes) {
    groups.join(pipe.from, pipe.to);
    for (const PipeNode& pipe_node : pipe.nodes) groups.join(pipe_node.node, pipe.to);
  }
  for (const PlacedElement& placed : network.elements) {
    if (placed.to != none) groups.join(placed.from, placed.to);
  }
  // An imposed inflow that leaves by an outlet has its heads fixed as well as a reservoir would.
  std::vector<bool> inflow(network.nodes.size()), anchored(network.nodes.size());
  for (int i = 0; i < system.node_count(); ++i) {
    if (network.nodes[i].has_surface()) anchored[groups.of(i)] = true;
    if (demand_at_start(network.nodes[i]) < 0) inflow[groups.of(i)] = true;
  }
  for (std::size_t i = 0; i < network.elements.size(); ++i) {
    const int group = groups.of(network.elements[i].from);
    if (system.elements[i]->holds_steady_head()) anchored[group] = true;
    if (network.elements[i].to == none && inflow[group] && flow_tendency(system, i, beyond_any_head, 0) > 0)
      anchored[group] = true;
  }
  for (int i = 0; i < system.node_count(); ++i) {
    if (const Node& node = network.nodes[i]; node.listed && !anchored[groups.of(i)]) {
      throw Refusal(address_of(node.kind, node.id), "has no path to a reservoir, so nothing fixes its head",
                    "join it to the rest with a pipe, add a reservoir, or remove it");
    }
  }
}

std::vector<bool> supplied_nodes(const System& system) {
  const Network& network = system.network;
  DisjointSets piped(system.node_count());
  for (const Span& span : system.spans) piped.join(span.from, span.to);
  std::multimap<int, int> feeds;
  std::vector<int> open;
  for (std::size_t i = 0; i < network.elements.size(); ++i) {
    const PlacedElement& placed = network.elements[i];
    if (system.elements[i]->holds_steady_head()) open.push_back(piped.of(placed.from));
    if (placed.to == none) continue;
    if (flow_tendency(system, i, beyond_any_head, -beyond_any_head) > 0)
      feeds.emplace(piped.of(placed.from), piped.of(placed.to));
    if (flow_tendency(system, i, -beyond_any_head, beyond_any_head) < 0)
      feeds.emplace(piped.of(placed.to), piped.of(placed.from));
  }
  for (int i = 0; i < system.node_count(); ++i) {
    if (network.nodes[i].has_surface() || demand_at_start(network.nodes[i]) < 0) open.push_back(piped.of(i));
  }
  std::vector<bool> supplied(network.nodes.size());
  while (!open.empty()) {
    const int group = open.back();
    open.pop_back();
    if (supplied[group]) continue;
    supplied[group] = true;
    for (auto [feed, end] = feeds.equal_range(group); feed != end; ++feed) open.push_back(feed->second);
  }
  for (int i = 0; i < system.node_count(); ++i) supplied[i] = supplied[piped.of(i)];
  return supplied;
}

bool set_island_heads(const System& system, const RestingHeads& resting, SteadyState& state, Notes& notes) {
  return IslandSolver(system, resting, state, notes).solve_all();
}

}  // namespace surge
