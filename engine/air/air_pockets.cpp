#include "engine/air/air_pockets.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace surge {
namespace {

/// Air that reaches no further than this many diameters is a pocket at a point, and needs no note.
constexpr double point_diameters = 10;

}  // namespace

/// Takes the spill from the claims, so that they sum to `air`. Water follows a flow first, which keeps a steady state
/// steady, and the rest goes by volume, so that all are filled together.
void AirPockets::take_spill(std::span<Claim> claims, double air) {
  double volume = 0, growth = 0;
  for (Claim& claim : claims) {
    claim.volume = std::max(0.0, claim.volume);
    claim.growth = std::clamp(claim.growth, 0.0, claim.volume);
    volume += claim.volume;
    growth += claim.growth;
  }
  const double spill = volume - air;
  if (spill <= 0) {
    claims.back().volume -= spill;
    return;
  }
  for (Claim& claim : claims) {
    claim.volume = spill < growth ? claim.volume - claim.growth * spill / growth
                   : air > 0      ? (claim.volume - claim.growth) * air / (volume - growth)
                                  : 0;
  }
}

AirPockets::AirPockets(const Grid& grid, PipeSolver& pipes, NodeSolver& nodes)
    : grid_(grid), pipes_(pipes), nodes_(nodes), sites_(grid.system) {
  for (const AirSite& site : sites_.all()) {
    pockets_.push_back({.site = &site, .pressure_head = grid.steady.heads[site.node] - site.elevation});
    Pocket& pocket = pockets_.back();
    pocket.at_node = pocket.air = site.air();
    if (pocket.air > 0) activate(pocket);
  }
  for (const SteadyState::AirInLeg& initial : grid.steady.air) start_leg(initial);
  double air = 0;
  for (const Pocket& pocket : pockets_) air += pocket.air;
  volumes_.add(0, air);
}

/// Trapped air is in its element already. An emptied leg also holds the water that is on its way through it.
void AirPockets::start_leg(const SteadyState::AirInLeg& initial) {
  Pocket& pocket = pockets_[sites_.site_at(grid_.system.spans[initial.span].node(initial.side))];
  activate(pocket);
  PocketLeg& leg = *std::ranges::find(pocket.legs, SpanEnd{initial.span, initial.side},
                                      [](const PocketLeg& any) { return any.surface.leg().pieces().front().near; });
  const double in_transit =
      initial.emptied ? std::abs(grid_.steady.span_flows[initial.span]) * leg.surface.transit_time() : 0;
  const double water = std::min(in_transit, initial.volume / 2);
  pocket.at_node = std::max(0.0, pocket.at_node - initial.volume);
  if (pocket.site->traits.vents) add_air(pocket, initial.volume - water);
  leg.surface.start(initial.volume - water, initial.emptied, pocket.pressure_head);
  leg.furthest = leg.surface.distance();
  if (initial.emptied) lend(pocket, leg);
}

void AirPockets::activate(Pocket& pocket) {
  pocket.active = true;
  if (!pocket.legs.empty()) return;
  for (const SpanEnd& end : sites_.ends_at(pocket.site->node))
    pocket.legs.push_back({WaterSurface(Leg(grid_.system, sites_, end), grid_, pipes_, nodes_)});
}

/// At the pocket's pressure.
void AirPockets::add_air(Pocket& pocket, double volume) const {
  pocket.site->add_air(volume, volume * (1 + pocket.pressure_head / grid_.fluid().atmospheric_head()));
  pocket.air = pocket.site->air();
  nodes_.wake(pocket.site->element);
}

AirPockets::PocketLeg* AirPockets::opposite(const PocketLeg& leg) {
  const Leg& pipe = leg.surface.leg();
  if (pipe.far_site() == none) return nullptr;
  for (PocketLeg& other : pockets_[pipe.far_site()].legs) {
    if (other.surface.leg().pieces().front().near == pipe.pieces().back().near.other()) return &other;
  }
  return nullptr;
}

/// Whether the pocket at its far end has emptied it.
bool AirPockets::is_given_up(const PocketLeg& leg) {
  const PocketLeg* other = opposite(leg);
  return other != nullptr && other->surface.emptied();
}

void AirPockets::send_to_nodes() {
  for (Pocket& pocket : pockets_) {
    if (!pocket.active) continue;
    for (PocketLeg& leg : pocket.legs) {
      if (!leg.surface.idle()) leg.surface.send_to_node(pocket.pressure_head);
    }
  }
}

void AirPockets::move_surfaces(double time) {
  bool any = false;
  for (Pocket& pocket : pockets_) {
    if (!pocket.active && (nodes_.is_idle(pocket.site->element) || pocket.site->air() == 0)) continue;
    any = true;
    activate(pocket);
    share_air(pocket);
  }
  if (!any) return;
  double air = 0;
  for (Pocket& pocket : pockets_) {
    for (std::size_t i = 0; pocket.active && i < pocket.legs.size(); ++i) empty_or_refill(pocket, pocket.legs[i]);
  }
  for (Pocket& pocket : pockets_) {
    if (pocket.active) set_points(pocket);
    air += pocket.air;
  }
  volumes_.add(time, air);
}

void AirPockets::share_air(Pocket& pocket) {
  pocket.pressure_head = nodes_.solved_head(pocket.site->node) - pocket.site->elevation;
  pocket.last_change = pocket.site->air() - pocket.air;
  pocket.air = pocket.site->air();
  double own = -pocket.borrowed, drawn_at_node = pocket.last_change, link_inflow = -pocket.last_change;
  claims_.clear();
  for (PocketLeg& leg : pocket.legs) {
    leg.surface.read_flow();
    const double growth = is_given_up(leg) ? 0 : leg.surface.flow() * grid_.step;
    claims_.push_back({leg.surface.volume() + growth, growth});
    drawn_at_node -= growth;
    link_inflow += leg.surface.flow() * grid_.step;
    own += leg.lent;
  }
  drawn_at_node += take_back_air(pocket, link_inflow);
  own += pocket.air;
  claims_.push_back({pocket.at_node + drawn_at_node, drawn_at_node});
  pocket.shortfall = std::max(0.0, -own);
  take_spill(claims_, std::max(0.0, own));
  for (std::size_t i = 0; i < pocket.legs.size(); ++i) {
    PocketLeg& leg = pocket.legs[i];
    const double unspilled = leg.surface.volume() + leg.surface.flow() * grid_.step;
    leg.surface.set_volume(claims_[i].volume, claims_[i].volume > 0 ? unspilled - claims_[i].volume : 0);
  }
  pocket.at_node = claims_.back().volume;
  pass_on_air(pocket);
}

/// A link that draws on a dry node takes air. That air is no longer the pocket's, and its valve cannot vent it.
void AirPockets::pass_on_air(Pocket& pocket) const {
  const auto has_spread = [](const PocketLeg& leg) {
    return leg.surface.distance() > point_diameters * leg.surface.leg().diameter();
  };
  pocket.most_drawn = std::max(pocket.most_drawn, pocket.at_node + pocket.passed_on);
  if (pocket.at_node < 1e-9 * pocket.air || std::ranges::none_of(pocket.legs, has_spread)) return;
  pocket.passed_on += pocket.at_node;
  add_air(pocket, -std::exchange(pocket.at_node, 0));
}

/// If the link's flow turns, that air comes back first. Returns how much does, m3.
double AirPockets::take_back_air(Pocket& pocket, double link_inflow) const {
  const double returned = std::clamp(link_inflow, 0.0, pocket.passed_on);
  if (returned == 0 || pocket.air == 0) return 0;
  pocket.passed_on -= returned;
  add_air(pocket, returned);
  return returned;
}

void AirPockets::empty_or_refill(Pocket& pocket, PocketLeg& leg) {
  WaterSurface& surface = leg.surface;
  if (!surface.leg().can_empty() || surface.volume() == 0) return;
  const double capacity = surface.leg().capacity();
  if (!surface.emptied()) {
    const PocketLeg* other = opposite(leg);
    if (surface.volume() + (other != nullptr ? other->surface.volume() : 0) >= capacity) run_empty(pocket, leg);
    return;
  }
  Pocket& far = pockets_[surface.leg().far_site()];
  const double gathered = capacity - surface.volume() - surface.gravity_flow() * surface.transit_time();
  const bool far_pocket_is_full = far.shortfall > 1e-9 * far.borrowed && leg.lent > 0;
  if (!far_pocket_is_full && gathered <= std::min(surface.backwater_volume() + 1e-6 * capacity, 0.7 * capacity))
    return equalise_pressures(pocket, far);

  // The far pocket returns what it was lent, less the water that has risen into this leg's end.
  const double share = leg.lent > 0 ? leg.lent / far.borrowed : 0, risen = std::min(share * far.shortfall, leg.lent);
  const double returned = far_pocket_is_full && share == 1 ? far.air : leg.lent - risen;
  far.borrowed = share == 1 ? 0 : far.borrowed - leg.lent;
  far.shortfall -= risen;
  leg.lent = 0;
  if (returned > 0) {
    add_air(far, -returned);
    add_air(pocket, returned);
  }
  surface.set_volume(surface.volume() - risen, 0);
  surface.refill(surface.flow() + (far_pocket_is_full ? share * far.last_change / grid_.step : 0));
}

void AirPockets::run_empty(Pocket& pocket, PocketLeg& leg) {
  Pocket& far = pockets_[leg.surface.leg().far_site()];
  if (!far.active) far.pressure_head = pocket.pressure_head;
  if (PocketLeg* other = opposite(leg); other != nullptr && other->surface.volume() > 0) {
    const double volume = other->surface.volume();
    other->surface.release();
    add_air(far, volume > far.air * (1 - 1e-9) ? -far.air : -volume);
    add_air(pocket, volume);
    leg.surface.set_volume(leg.surface.volume() + volume, 0);
  }
  leg.surface.run_empty();
  lend(pocket, leg);
}

/// An outfall needs no cushion, and would discharge nothing until it was filled.
void AirPockets::lend(Pocket& pocket, PocketLeg& leg) {
  const Leg& pipe = leg.surface.leg();
  Pocket& far = pockets_[pipe.far_site()];
  if (far.site->traits.discharges) return;
  const Pipe& last = grid_.pipe(pipe.pieces().back().near.span);
  leg.lent = std::min(pipe.capacity() / 4, 2 * last.area() * last.wave_speed * grid_.step);
  activate(far);
  far.borrowed += leg.lent;
  add_air(pocket, -leg.lent);
  add_air(far, leg.lent);
}

/// Air passes between them at constant temperature. An open one stays at atmospheric pressure.
void AirPockets::equalise_pressures(Pocket& a, Pocket& b) const {
  const bool open = a.site->traits.open || b.site->traits.open;
  const double common = open ? 0 : (a.air * a.pressure_head + b.air * b.pressure_head) / (a.air + b.air);
  for (Pocket* pocket : {&a, &b}) {
    if (pocket->air == 0) continue;
    pocket->site->add_air(0, pocket->air * (common - pocket->pressure_head) / grid_.fluid().atmospheric_head());
    pocket->pressure_head = common;
  }
}

void AirPockets::set_points(Pocket& pocket) {
  pocket.active = pocket.air > 0;
  if (!pocket.active) pocket.passed_on = 0;
  for (PocketLeg& leg : pocket.legs) {
    const PocketLeg* other = opposite(leg);
    if (other != nullptr && other->surface.emptied()) continue;
    leg.surface.set_points(pocket.pressure_head, other != nullptr ? other->surface.dry_reaches() : 0);
    leg.furthest = std::max(leg.furthest, leg.surface.distance());
    leg.largest_volume = std::max(leg.largest_volume, leg.surface.volume());
  }
}

void AirPockets::warn_about(const Pocket& pocket, Notes& notes) const {
  const std::string address = sites_.address(*pocket.site);
  double point_volume = 0;
  for (const PocketLeg& leg : pocket.legs) {
    const Leg& pipe = leg.surface.leg();
    point_volume = std::max(point_volume, point_diameters * pipe.diameter() * circle_area(pipe.diameter()));
    if (leg.furthest > point_diameters * pipe.diameter()) {
      notes.assume("",
                   "water that spills into a part-full stretch crosses it at once, and takes up no room in it; "
                   "real open-channel flow takes time, so a main drains and refills more gradually");
    }
    if (leg.largest_volume <= pipe.tolerable_volume()) continue;
    const char* how = pipe.low_point() == pipe.length() ? "past the end of"
                      : pipe.low_point() > 0            ? "past the low point in"
                                                        : "up from";
    notes.warn(address, {"{:.3g} of its air would be carried on {} {}. The run holds the water's level there, so later "
                         "heads are uncertain",
                         Figure{leg.largest_volume - pipe.capacity(), "m3"}, how, pipe.describe(pipe.low_point())});
  }
  if (pocket.most_drawn <= point_volume || pocket.legs.empty()) return;
  notes.warn(address, {"{:.3g} of its air is drawn through the valve, pump or demand at its node. The run does not "
                       "follow that air, so later heads are uncertain",
                       Figure{pocket.most_drawn, "m3"}});
}

AirRecord AirPockets::record(Notes& notes) const {
  AirRecord record{.volumes = volumes_.summary()};
  for (const Pocket& pocket : pockets_) {
    warn_about(pocket, notes);
    for (const PocketLeg& leg : pocket.legs) leg.surface.leg().add_dry_stretches(leg.furthest, unknown, record.dry);
  }
  return record;
}

}  // namespace surge
