#include "engine/steady/impossible.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/core/errors.hpp"
#include "engine/network/system.hpp"

namespace surge {
namespace {

constexpr double greatest_drop = Cluster::absurd_head / 2;  // m

int open_air(const Cluster& cluster) { return static_cast<int>(cluster.nodes().size()) - 1; }

/// Positive if the branch would pass more than this flow between these heads.
double excess_head(const Cluster& cluster, const Cluster::Branch& branch, double from, double to, double flow) {
  return branch.element->residual(cluster.iterate(branch, from, branch.to == open_air(cluster) ? 0 : to, flow)).value;
}

/// The flow of a branch under the greatest drop, forwards for a `sign` of 1 and backwards for -1. It is infinite
/// if it is over `ample`.
double extreme_flow(const Cluster& cluster, const Cluster::Branch& branch, double sign, double ample) {
  const double head = sign * greatest_drop / 2;
  const auto passes = [&](double flow) { return sign * excess_head(cluster, branch, head, -head, flow) >= 0; };
  double passed = -sign * ample, too_much = sign * ample;
  if (passes(too_much)) return sign * infinity;
  for (int i = 0; i < 80; ++i) (passes((passed + too_much) / 2) ? passed : too_much) = (passed + too_much) / 2;
  return std::abs(passed) < 1e-20 * ample ? 0 : passed;
}

/// Looks for flows that meet every demand within the limits of each branch, whatever the heads, by augmenting paths.
/// If there are none, the parts that the last path could reach are those that cannot balance.
class FlowLimits {
 public:
  FlowLimits(const Cluster& cluster, const ClusterNames& names)
      : cluster_(cluster),
        names_(names),
        parts_(open_air(cluster) + 1),
        surplus_(cluster.nodes().size()),
        links_at_(cluster.nodes().size()) {
    find_limits();
    for (int node = 0; node < cluster.unknowns(); ++node) surplus_[parts_.of(node)] += cluster.nodes()[node].supply;
    for (Limited& link : links_) {
      link.from = parts_.of(link.from);
      link.to = parts_.of(link.to);
      surplus_[link.from] -= link.flow;
      surplus_[link.to] += link.flow;
      for (const int part : {link.from, link.to}) links_at_[part].push_back(&link);
    }
  }

  void check() {
    for (int part = 0; part < std::ssize(surplus_); ++part) {
      while (part != boundless() && std::abs(surplus_[part]) > negligible) pass_on(part);
    }
  }

 private:
  static constexpr double negligible = 1e-14;  // m3/s

  struct Limited {
    int branch, from, to;
    double least, most, flow;

    int other(int end) const { return end == from ? to : from; }
    /// How much more it can take out of this end, for a `sign` of 1; or bring into it, for -1.
    double room(int end, double sign) const { return (end == from) == (sign > 0) ? most - flow : flow - least; }
  };

  /// The part with the reservoirs and the open air, which gives or takes any flow.
  int boundless() { return parts_.of(open_air(cluster_)); }

  void find_limits() {
    double ample = 1e-3;
    for (const Cluster::Node& node : cluster_.nodes()) ample += std::abs(node.supply);
    for (int node = cluster_.unknowns(); node < open_air(cluster_); ++node) parts_.join(node, open_air(cluster_));
    for (int i = 0; i < std::ssize(cluster_.branches()); ++i) {
      const Cluster::Branch& branch = cluster_.branches()[i];
      const double enough = ample + 2 * std::abs(branch.element->likely_flow());
      const double least = extreme_flow(cluster_, branch, -1, enough), most = extreme_flow(cluster_, branch, 1, enough);
      if (least == -infinity && most == infinity) {
        parts_.join(branch.from, branch.to);
      } else {
        links_.push_back({i, branch.from, branch.to, least, most, std::max(least, std::min(0.0, most))});
      }
    }
  }

  /// Moves some of a part's surplus or lack to the nearest part that can take it.
  void pass_on(int start) {
    const double sign = surplus_[start] > 0 ? 1 : -1;
    const auto can_take = [&](int part) { return part == boundless() ? infinity : -sign * surplus_[part]; };
    std::vector<Limited*> way_in(surplus_.size());
    std::vector<bool> reached(surplus_.size());
    std::vector<int> queue{start};
    reached[start] = true;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      if (can_take(queue[i]) > negligible) return move_along(way_in, start, queue[i], can_take(queue[i]));
      for (Limited* link : links_at_[queue[i]]) {
        const int next = link->other(queue[i]);
        if (reached[next] || link->room(queue[i], sign) <= negligible) continue;
        reached[next] = true;
        way_in[next] = link;
        queue.push_back(next);
      }
    }
    refuse(reached, sign);
  }

  void move_along(const std::vector<Limited*>& way_in, int start, int end, double most) {
    const double sign = surplus_[start] > 0 ? 1 : -1;
    double flow = std::min(most, std::abs(surplus_[start]));
    for (int part = end; part != start; part = way_in[part]->other(part))
      flow = std::min(flow, way_in[part]->room(way_in[part]->other(part), sign));
    for (int part = end; part != start; part = way_in[part]->other(part))
      way_in[part]->flow += (part == way_in[part]->to ? sign : -sign) * flow;
    surplus_[start] -= sign * flow;
    surplus_[end] += sign * flow;
  }

  /// Blames the link at the edge of these parts that passes most; or, if there is none, their largest demand or inflow.
  [[noreturn]] void refuse(const std::vector<bool>& inside, double sign) {
    double unmet = 0, largest = -infinity;
    int worst_node = none;
    for (int node = 0; node < cluster_.unknowns(); ++node) {
      if (!inside[parts_.of(node)]) continue;
      if (node == parts_.of(node)) unmet += sign * surplus_[node];
      if (sign * cluster_.nodes()[node].supply <= largest) continue;
      largest = sign * cluster_.nodes()[node].supply;
      worst_node = node;
    }
    const std::string outcome =
        fmt::format("{:.4g} m3/s {} {}, and there is no steady state", unmet,
                    sign > 0 ? "has no way out from" : "cannot be supplied to", names_.node(worst_node));
    const Limited* cause = nullptr;
    const auto blame = [&](const Limited& link) {
      return std::pair(std::abs(link.flow), cluster_.branches()[link.branch].to != open_air(cluster_));
    };
    for (const Limited& link : links_) {
      if (inside[link.from] != inside[link.to] && (cause == nullptr || blame(link) > blame(*cause))) cause = &link;
    }
    if (cause == nullptr) throw Refusal(names_.node(worst_node), "is cut off, so " + outcome, "open a way to it");
    const std::string address = names_.branch(cause->branch);
    if (cause->flow == 0) {
      throw Refusal(address, "passes no flow that way, so " + outcome,
                    "open it or turn it round, or give that side a reservoir or an outlet");
    }
    if (cause->most - cause->least < 1e-9 * std::abs(cause->flow)) {
      throw Refusal(address, fmt::format("holds a flow of {:.4g} m3/s, so {}", cause->flow, outcome),
                    "make it agree with the demands, or give that side a reservoir or an outlet");
    }
    throw Refusal(address,
                  fmt::format("passes only {:.4g} m3/s even under {:g} km of head, so {}", std::abs(cause->flow),
                              greatest_drop / 1e3, outcome),
                  "check its size, loss or setting, and the demands beyond it");
  }

  const Cluster& cluster_;
  const ClusterNames& names_;
  DisjointSets parts_;  ///< nodes between which any flow can pass
  std::vector<double> surplus_;
  std::vector<Limited> links_;
  std::vector<std::vector<Limited*>> links_at_;
};

/// Follows the branches that pass any flow with no loss from a fixed head, and refuses if they lead to a lower one.
void check_losses(const Cluster& cluster, int source, const std::vector<std::vector<int>>& branches_at,
                  const ClusterNames& names) {
  constexpr double flood = 1e4, slight_drop = 1e-4;  // m3/s, m
  const double level = cluster.nodes()[source].head;
  std::vector<bool> reached(cluster.nodes().size());
  reached[source] = true;
  for (std::vector<int> open{source}; !open.empty();) {
    const int node = open.back();
    open.pop_back();
    for (const int index : branches_at[node]) {
      const Cluster::Branch& branch = cluster.branches()[index];
      const int next = branch.from == node ? branch.to : branch.from;
      const bool fixed = next >= cluster.unknowns();
      const double beyond = fixed ? cluster.nodes()[next].head : level - slight_drop;
      const bool floods = branch.from == node ? excess_head(cluster, branch, level, beyond, flood) > 0
                                              : excess_head(cluster, branch, beyond, level, -flood) < 0;
      if (reached[next] || !floods) continue;
      if (fixed) {
        throw Refusal(names.branch(index),
                      fmt::format("ends a path with no loss from {} to {}, so nothing limits the flow, and there is no "
                                  "steady state",
                                  names.node(source), next == open_air(cluster) ? "the open air" : names.node(next)),
                      "give a pipe on that path friction, or a valve a loss");
      }
      reached[next] = true;
      open.push_back(next);
    }
  }
}

}  // namespace

void refuse_if_impossible(const Cluster& cluster, const ClusterNames& names) {
  FlowLimits(cluster, names).check();
  std::vector<std::vector<int>> branches_at(cluster.nodes().size());
  for (int i = 0; i < std::ssize(cluster.branches()); ++i) {
    for (const int end : {cluster.branches()[i].from, cluster.branches()[i].to}) branches_at[end].push_back(i);
  }
  for (int source = cluster.unknowns(); source < open_air(cluster); ++source)
    check_losses(cluster, source, branches_at, names);
}

}  // namespace surge
