#include "engine/air/initial_air.hpp"

#include <algorithm>
#include <cmath>

#include "engine/air/initial_surfaces.hpp"

namespace surge {
namespace {

constexpr double least_lift = 1e-7;  // m: a vent less than this above the grade line is on it

/// From a vent to the start of a span, by the equations in the header.
class CrestWeir : public Cloneable<CrestWeir> {
 public:
  explicit CrestWeir(double crest) : crest_(crest) {}

  Dual residual(const Iterate& iterate) const override {
    const Dual vent = iterate.from - crest_, span = iterate.to - crest_;
    if (vent.value >= 0 && span.value >= 0) return iterate.drop();
    return clamp(-iterate.impedance * iterate.flow, vent - max(span, 0), max(vent, 0) - span);
  }
  double resting_head() const override { return crest_; }

 private:
  double crest_;
};

/// From trapped air to the start of a leg whose surface is at a given distance. The span counts friction along its
/// whole length, so that of the dry stretch is given back here.
class FallToSurface : public Cloneable<FallToSurface> {
 public:
  FallToSurface(const Leg& leg, double surface) : leg_(&leg), surface_(surface) {}

  Dual residual(const Iterate& iterate) const override {
    const double fall = leg_->levels().front().y - leg_->levels().at(surface_);
    return iterate.drop() - fall + leg_->loss(0, surface_, iterate.flow);
  }

 private:
  const Leg* leg_;
  double surface_;
};

/// An element between an air site and one of its spans.
struct Cut {
  SpanEnd end;
  std::shared_ptr<const Element> element;
  double resting_head = unknown;  ///< of the span, if no flow fixes its head
};

class SteadyAirSolver {
 public:
  SteadyAirSolver(System& system, const AirSites& sites)
      : system_(system), sites_(sites), open_(sites.all().size()), trapped_(sites.all().size()) {
    for (const AirSite& site : sites.all()) levels_.push_back(site.traits.initial_water_level);
    pass_levels_down();
  }

  SteadyState solve(Notes& notes) {
    solve_once();
    open_vents();
    if (place_trapped_air()) {
      solve_once();
      open_vents();
    }
    notes.append(notes_);
    find_initial_surfaces(system_, sites_, open_, trapped_, state_, notes);
    // The sites point into the elements, so those are replaced last.
    if (!cuts_.empty())
      std::move(elements_.begin(), elements_.begin() + std::ssize(system_.elements), system_.elements.begin());
    return std::move(state_);
  }

 private:
  /// A level that is given for a vent holds for the vents further down its legs too.
  void pass_levels_down() {
    for (std::size_t i = 0; i < levels_.size(); ++i) {
      if (std::isnan(levels_[i])) continue;
      for (const SpanEnd& end : sites_.ends_at(sites_.all()[i].node)) {
        const Leg leg(system_, sites_, end);
        if (leg.can_empty() && std::isnan(levels_[leg.far_site()])) levels_[leg.far_site()] = levels_[i];
      }
    }
  }

  /// The highest first: its crest may hold up the water that covers the lower ones.
  void open_vents() {
    for (std::size_t i = 0; i < open_.size();) {
      const AirSite& site = sites_.all()[i];
      if (open_[i] || !site.traits.vents || state_.heads[site.node] > site.elevation - least_lift) {
        ++i;
        continue;
      }
      open_[i] = true;
      const auto weir = std::make_shared<CrestWeir>(site.elevation);
      for (const SpanEnd& end : sites_.ends_at(site.node)) {
        const bool falls = !std::isnan(levels_[i]) && Leg(system_, sites_, end).low_point() > 0;
        cuts_.push_back({end, weir, falls ? levels_[i] : unknown});
      }
      solve_once();
      i = 0;
    }
  }

  /// Returns whether any of it lies along a leg.
  bool place_trapped_air() {
    const std::size_t cuts_before = cuts_.size();
    for (std::size_t i = 0; i < trapped_.size(); ++i) {
      if (sites_.all()[i].air() == 0) continue;
      trapped_[i] = share_trapped_air(system_, sites_, sites_.all()[i], state_);
      for (const auto& [leg, volume] : trapped_[i]) {
        const double surface = leg.surface_with(volume);
        if (surface > 0) cuts_.push_back({leg.pieces().front().near, std::make_shared<FallToSurface>(leg, surface)});
      }
    }
    return cuts_.size() > cuts_before;
  }

  /// Each cut adds a node and an element, after those of the network and of the earlier cuts.
  Network cut_network() const {
    Network network = system_.network;
    for (const Cut& cut : cuts_) {
      const int node = system_.spans[cut.end.span].node(cut.end.side);
      const PlacedElement& holder = system_.network.elements[sites_.all()[sites_.site_at(node)].element];
      network.nodes.push_back(
          {.kind = holder.kind, .id = holder.id, .listed = false, .elevation = network.nodes[node].elevation});
      network.elements.push_back({holder.kind, holder.id, PlacedElement::Role::part, node,
                                  static_cast<int>(network.nodes.size()) - 1, cut.element});
    }
    return network;
  }

  RestingHeads resting_heads() const {
    RestingHeads resting{.given = std::vector(system_.network.nodes.size(), unknown)};
    for (std::size_t i = 0; i < open_.size(); ++i) {
      const AirSite& site = sites_.all()[i];
      // Just below its crest, so that rounding cannot spill water from it.
      resting.given[site.node] = open_[i] ? site.elevation - 1e-11 : levels_[i];
      if (open_[i]) resting.first.push_back(site.node);
    }
    for (const Cut& cut : cuts_) resting.given.push_back(cut.resting_head);
    return resting;
  }

  /// It starts from the last solution, so that water at rest stays where that had it.
  void solve_once() {
    notes_ = Notes();
    if (cuts_.empty()) {
      state_ = solve_steady(system_, notes_, resting_heads());
      return;
    }
    const Network network = cut_network();
    System cut(network);
    SteadyState guess = state_;
    for (std::size_t i = 0; i < cuts_.size(); ++i) {
      const auto [span, side] = cuts_[i].end;
      (side == 0 ? cut.spans[span].from : cut.spans[span].to) = system_.node_count() + static_cast<int>(i);
      guess.heads.push_back(state_.span_heads[span][side]);
      guess.element_flows.push_back((side == 0 ? 1 : -1) * state_.span_flows[span]);
    }
    state_ = solve_steady(cut, notes_, resting_heads(), &guess);
    state_.heads.resize(system_.node_count());
    state_.demands.resize(system_.node_count());
    state_.element_flows.resize(system_.elements.size());
    elements_ = std::move(cut.elements);
  }

  System& system_;
  const AirSites& sites_;
  // By site.
  std::vector<double> levels_;  ///< the initial water level
  std::vector<bool> open_;      ///< a vent that has been above the grade line
  std::vector<std::vector<TrappedInLeg>> trapped_;

  std::vector<Cut> cuts_;
  SteadyState state_;
  Notes notes_;                                     ///< of the last solution
  std::vector<std::unique_ptr<Element>> elements_;  ///< likewise, if it had cuts
};

}  // namespace

SteadyState solve_steady_with_air(System& system, Notes& notes) {
  const AirSites sites(system);
  return sites.all().empty() ? solve_steady(system, notes) : SteadyAirSolver(system, sites).solve(notes);
}

}  // namespace surge
