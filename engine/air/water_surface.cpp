#include "engine/air/water_surface.hpp"

#include <algorithm>
#include <cmath>

namespace surge {
namespace {

/// On a coarse grid the nearest point may be far above the surface, and would be in false suction as the boundary, m.
constexpr double highest_boundary = 3;

double direction(const SpanEnd& near) { return near.side == 0 ? 1 : -1; }

}  // namespace

WaterSurface::WaterSurface(Leg leg, const Grid& grid, PipeSolver& pipes, NodeSolver& nodes)
    : leg_(std::move(leg)), grid_(&grid), pipes_(&pipes), nodes_(&nodes), reaches_before_{0} {
  for (const Leg::Piece& piece : leg_.pieces())
    reaches_before_.push_back(reaches_before_.back() + grid.delays[piece.near.span].reaches);
  while (has_grid() && reaches_before_[attached_ + 1] == 0) ++attached_;
  const auto [span, side] = leg_.pieces()[attached_].near;
  outflow_ = side == 0 ? nodes.span_flow(span, 0) : nodes.span_flow(span, 1).reversed();
  find_places();
}

void WaterSurface::find_places() {
  for (const Leg::Piece& piece : leg_.pieces()) {
    const auto [span, side] = piece.near;
    const int last = grid_->delays[span].reaches;
    const double impedance = direction(piece.near) * grid_->system.impedance(grid_->system.spans[span]);
    for (int i = 0; last > 0 && i <= last; ++i) {
      const int point = side == 0 ? i : last - i;
      const double chainage = grid_->chainage(span, point), distance = leg_.distance(piece, chainage);
      if (i < last) boundaries_.push_back(static_cast<int>(places_.size()));
      places_.push_back(
          {pipes_->address(span, point), span, point, distance, grid_->pipe(span).profile.at(chainage), impedance});
      if (i < last && distance > leg_.low_point() && !leg_.can_empty()) return;
    }
  }
}

/// The grade line rises from the leg's far end. The flow is found at which it first touches the pipe.
void WaterSurface::find_gravity_flow() {
  if (!std::isnan(gravity_flow_)) return;
  const std::vector<Curve::Point>& levels = leg_.levels().points();
  const auto touches_at = [&](double flow) {
    double grade_line = levels.back().y;
    auto point = levels.rbegin() + 1;
    for (; point != levels.rend(); ++point) {
      grade_line += leg_.loss(point->x, point[-1].x, flow);
      if (grade_line > point->y) break;
    }
    return point;
  };
  double low = 0, high = 100 * circle_area(leg_.diameter());
  for (int i = 0; i < 50; ++i) (touches_at((low + high) / 2) == levels.rend() ? low : high) = (low + high) / 2;
  gravity_flow_ = low;
  // If it touches all along the last straight, a column forms at once.
  const auto touch = touches_at(high);
  const bool at_once = touch == levels.rend() || touch == levels.rbegin() + 1;
  backwater_volume_ = at_once ? 0 : leg_.capacity() - leg_.volume_to(touch->x);
}

int WaterSurface::place_of(int boundary) const {
  return boundary < std::ssize(boundaries_) ? boundaries_[boundary] : static_cast<int>(places_.size()) - 1;
}

int WaterSurface::nearest_boundary(int taken) const {
  if (emptied_) return reaches();
  const double surface = distance();
  if (!has_grid() || surface == 0) return 0;
  const int last = std::max(0, std::min(static_cast<int>(boundaries_.size()), reaches() - taken) - 1);
  int boundary = std::min(boundary_, last);
  const auto distance_of = [&](int i) { return places_[boundaries_[i]].distance; };
  while (boundary > 0 && distance_of(boundary) > surface) --boundary;
  while (boundary < last && distance_of(boundary + 1) <= surface) ++boundary;
  if (boundary == last) return boundary;
  const bool too_high = places_[boundaries_[boundary]].elevation > leg_.levels().at(surface) + highest_boundary;
  return too_high || 2 * surface > distance_of(boundary) + distance_of(boundary + 1) ? boundary + 1 : boundary;
}

double WaterSurface::wet_head_at(double distance, double pressure_head) const {
  const double surface = this->distance();
  return leg_.levels().at(surface) + pressure_head - leg_.loss(surface, distance, flow_);
}

double WaterSurface::head_at(double distance, double elevation, double pressure_head) const {
  return distance <= this->distance() ? elevation + pressure_head : wet_head_at(distance, pressure_head);
}

void WaterSurface::start(double volume, bool emptied, double pressure_head) {
  const SpanEnd first = leg_.pieces().front().near;
  flow_ = spill_flow_ = direction(first) * grid_->steady.span_flows[first.span];
  volume_ = volume;
  if (emptied) {
    run_empty();
    gravity_flow_ = std::max(gravity_flow_, flow_ * (1 + 1e-6));
  }
  boundary_ = nearest_boundary(0);
  start_nodes(pressure_head);
  send_to_node(pressure_head);
  for (const Leg::Piece& piece : leg_.pieces()) {
    if (grid_->is_short(piece.near.span)) nodes_->restart_short_pipe(piece.near.span, direction(piece.near) * flow_);
  }
  for (int i = 0; has_grid() && i <= place_of(boundary_); ++i) {
    const GridPlace& place = places_[i];
    const bool is_boundary = !emptied_ && i == place_of(boundary_);
    const double shown = head_at(place.distance, place.elevation, pressure_head);
    pipes_->start_point(place.span, place.point, is_boundary ? place.address.steady_head : shown, shown);
  }
  set_points(pressure_head, 0);
}

/// The heads that they are solved with. Short pipes before the grid carry the pocket's head on to it.
void WaterSurface::start_nodes(double pressure_head) {
  const auto& pieces = leg_.pieces();
  for (std::size_t i = 1; i < pieces.size(); ++i) {
    const auto [span, side] = pieces[i].near;
    const double carried = leg_.levels().front().y + pressure_head - leg_.loss(0, pieces[i].start, flow_);
    nodes_->start_node(pieces[i - 1].far_node, i <= attached_  ? carried
                                               : is_cut_off(i) ? harmless_head()
                                                               : grid_->steady.span_heads[span][side]);
  }
}

bool WaterSurface::is_cut_off(std::size_t piece) const {
  const int above = reaches_before_[piece];
  return above > 0 && above <= boundary_ && above < reaches();
}

double WaterSurface::arriving_from_column() const {
  const GridPlace& place = places_[place_of(boundary_)];
  if (place.address.is_end()) return pipes_->arriving(place.span, place.impedance > 0 ? 0 : 1);
  return pipes_->arriving_at(place.span, place.point, place.impedance > 0 ? 1 : -1);
}

void WaterSurface::send_to_node(double pressure_head) {
  if (emptied_) {
    pass_on_spill();
    return send_to_dry_nodes(pressure_head);
  }
  const Leg::Piece& piece = leg_.pieces()[attached_];
  const double surface = leg_.surface_with(volume_ + (flow_ - spill_flow_) * grid_->step);
  const double fall = leg_.levels().front().y - leg_.levels().at(surface);
  if (!has_grid()) {
    nodes_->short_pipe(piece.near.span).set_fall(piece.near.side, fall - leg_.loss(0, surface, flow_));
    return send_to_dry_nodes(pressure_head);
  }
  const GridPlace& boundary = places_[place_of(boundary_)];
  arriving_ = arriving_from_column();
  const double raised =
      *arriving_ + fall + leg_.loss(surface, boundary.distance, flow_) - leg_.loss(0, piece.start, flow_);
  // The node's equation has the first span's impedance. Where the boundary has another, the difference acts on the
  // node's last head, which is close, since by then the pocket is large and soft.
  const double last_head = nodes_->solved_head(grid_->system.spans[piece.near.span].node(piece.near.side));
  const double ratio = std::abs(places_.front().impedance / boundary.impedance);
  send_to_dry_nodes(pressure_head);
  pipes_->arriving(piece.near.span, piece.near.side) = raised + (1 - ratio) * (last_head - raised);
}

/// The leg takes from its node, and gives to its far node, the water that has gathered in it.
void WaterSurface::pass_on_spill() {
  flow_ = std::clamp((leg_.capacity() - volume_) / transit_time(), 0.0, gravity_flow_);
  const SpanEnd near = leg_.pieces()[attached_].near;
  if (!has_grid()) return nodes_->short_pipe(near.span).impose_flow(direction(near) * flow_);
  const auto send = [&](const GridPlace& place, int side, double inflow) {
    const double head = nodes_->solved_head(grid_->system.spans[place.span].node(side));
    pipes_->arriving(place.span, side) = head + std::abs(place.impedance) * inflow;
  };
  send(places_.front(), near.side, -flow_);
  send(places_.back(), places_.back().impedance > 0 ? 1 : 0, flow_);
}

/// A dry node is still solved. It is given a head at which it cannot cavitate, and the spill as its flow; what it
/// reports is the pocket's pressure.
void WaterSurface::send_to_dry_nodes(double pressure_head) {
  const auto& pieces = leg_.pieces();
  const double surface = distance();
  std::size_t shown = 0;
  for (; shown + 1 < pieces.size(); ++shown) {
    const Leg::Piece &before = pieces[shown], &after = pieces[shown + 1];
    const int reaches_above = reaches_before_[shown + 1];
    if (before.end > surface && (reaches_above > boundary_ || !has_grid())) break;
    const double elevation = grid_->system.network.nodes[before.far_node].elevation;
    nodes_->report_head(before.far_node, head_at(before.end, elevation, pressure_head));
    if (!is_cut_off(shown + 1)) continue;
    for (const auto& [end, inflow] : {std::pair(before.near.other(), spill_flow_), {after.near, -spill_flow_}}) {
      if (grid_->is_short(end.span)) continue;
      const double impedance = grid_->system.impedance(grid_->system.spans[end.span]);
      pipes_->arriving(end.span, end.side) = harmless_head() + impedance * inflow;
    }
  }
  for (std::size_t i = shown; i < shown_nodes_; ++i) nodes_->report_head(pieces[i].far_node, unknown);
  shown_nodes_ = shown;
}

void WaterSurface::read_flow() { flow_ = outflow_.read(); }

void WaterSurface::set_volume(double volume, double spill) {
  volume_ = volume;
  spill_flow_ = spill / grid_->step;
}

void WaterSurface::set_points(double pressure_head, int taken) {
  const int before = boundary_;
  boundary_ = nearest_boundary(taken);
  const std::optional<double> arrived = std::exchange(arriving_, std::nullopt);
  if (boundary_ < before) wet_nodes(before, boundary_, pressure_head);
  if (idle()) {
    for (; shown_nodes_ > 0; --shown_nodes_) nodes_->report_head(leg_.pieces()[shown_nodes_ - 1].far_node, unknown);
    const SpanEnd near = leg_.pieces().front().near;
    if (!has_grid()) nodes_->short_pipe(near.span).set_fall(near.side, 0);
  }
  if (!has_grid() || (before == 0 && !arrived && !emptied_)) return;

  // A point that is wetted takes the boundary's flow, and its head but for friction.
  const int old_place = place_of(emptied_ ? reaches() : before), first_wet = place_of(std::min(before, boundary_));
  const GridPlace& old_boundary = places_[old_place];
  const double head =
      arrived ? *arrived + std::abs(old_boundary.impedance) * flow_ : wet_head_at(old_boundary.distance, pressure_head);
  const double surface = distance();
  for (int i = 0; i <= old_place; ++i) {
    const GridPlace& place = places_[i];
    const double dry_head = place.elevation + pressure_head, flow_term = place.impedance * flow_;
    if (emptied_ || i < first_wet) {
      pipes_->set_point(place.address,
                        place.distance <= surface ? dry_head : wet_head_at(place.distance, pressure_head), flow_term);
      continue;
    }
    const double wet_head = head + leg_.loss(place.distance, old_boundary.distance, flow_);
    pipes_->set_point(place.address, wet_head, flow_term, i == old_place && arrived);
    if (place.distance <= surface) pipes_->report_no_lower(place.address, dry_head);
  }
}

/// The nodes and short pipes between two boundaries join the column.
void WaterSurface::wet_nodes(int from_boundary, int to_boundary, double pressure_head) {
  const auto& pieces = leg_.pieces();
  const auto joins = [&](std::size_t i) {
    return reaches_before_[i] > to_boundary && reaches_before_[i] <= from_boundary;
  };
  for (std::size_t i = 1; i < pieces.size(); ++i) {
    if (joins(i)) nodes_->restart_node(pieces[i - 1].far_node, wet_head_at(pieces[i].start, pressure_head));
  }
  for (std::size_t i = 1; i < pieces.size(); ++i) {
    const SpanEnd near = pieces[i].near;
    if (joins(i) && grid_->is_short(near.span)) nodes_->restart_short_pipe(near.span, direction(near) * flow_);
  }
}

void WaterSurface::run_empty() {
  find_gravity_flow();
  emptied_ = true;
}

void WaterSurface::refill(double flow) {
  emptied_ = false;
  flow_ = flow;
  arriving_.reset();
  if (!has_grid()) nodes_->short_pipe(leg_.pieces().front().near.span).impose_flow(unknown);
  for (std::size_t i = 0; i < leg_.pieces().size() && reaches_before_[i + 1] == 0; ++i) {
    const SpanEnd near = leg_.pieces()[i].near;
    nodes_->restart_short_pipe(near.span, direction(near) * flow);
  }
}

void WaterSurface::release() {
  volume_ = spill_flow_ = 0;
  boundary_ = 0;
  arriving_.reset();
  set_points(0, 0);
}

}  // namespace surge
