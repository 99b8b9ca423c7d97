#include "engine/transient/pipe_solver.hpp"

#include <algorithm>
#include <utility>

#include "engine/simd/prefetch.hpp"

namespace surge {
namespace {

using kernel::rows_in_band;
using SpanLanes = PipeArrays::SpanLanes;
using Tile = PipeArrays::Tile;

}  // namespace

PipeSolver::PipeSolver(const Grid& grid, const Layout& layout, Exchange& exchange)
    : grid_(grid),
      layout_(layout),
      exchange_(exchange),
      arrays_(grid, layout.bundles),
      kernel_(kernel::choose_advance(grid.settings.cavitation)),
      end_loops_(kernel::choose_end_loops()),
      c_plus_(arrays_.c_plus[0].data()),
      c_minus_(arrays_.c_minus[PipeArrays::slack].data()),
      separation_counters_(arrays_.span_lanes.size()),
      ends_(arrays_.bundles.size()) {
  for (const Tile& tile : arrays_.tiles) work_.push_back({arrays_.points(tile), arrays_.bundles_of(tile)});
  for (const SpanLanes& placed : arrays_.span_lanes) join(placed);
  std::size_t first = 0;
  long_reaches_.reserve(layout.bundles.size());
  for (const BundlePlan& plan : layout.bundles) {
    long_reaches_.emplace_back(grid, arrays_, std::span(arrays_.span_lanes).subspan(first, plan.spans.size()),
                               plan.most_reach_steps());
    first += plan.spans.size();
  }
}

void PipeSolver::join(const SpanLanes& placed) {
  const kernel::Bundle& bundle = arrays_.bundles[placed.bundle];
  const Delay& delay = grid_.delays[placed.span];
  const double flow_term = c_plus_[arrays_.index(placed, 0)];
  kernel::SpanEnds& ends = ends_[placed.bundle];
  ends.first_row = bundle.first_row();
  ends.last_row = bundle.first_row() + bundle.rows() - 1;
  for (const int side : {0, 1}) {
    kernel::SpanEnds::Side& own = ends.sides[side];
    const double entering = side == 0 ? flow_term : -flow_term;
    for (int lane = placed.first_lane; lane < placed.end_lane; ++lane) {
      own.kind[lane] = kernel::SpanEnds::at_lane_joint;
      own.edge[lane] = entering;
    }
    const int lane = placed.lane_of_end(side);
    own.kind[lane] = kernel::SpanEnds::at_node;
    own.steady_head[lane] = grid_.steady.span_heads[placed.span][side];
    own.last[lane] = -entering;
    ends.fraction[lane] = delay.fraction;
    ends.slots[side][lane] = layout_.slot_of[grid_.system.spans[placed.span].node(side)];
    arriving(placed.span, side) = own.steady_head[lane] - entering;
  }
  const int origin = arrays_.index(placed, 0) - placed.first_lane;
  ends.to_point[placed.lane_of_end(1)] = arrays_.index(placed, delay.reaches) - origin;
  ends.point_before[placed.lane_of_end(1)] = arrays_.index(placed, delay.reaches - 1) - origin;
}

void PipeSolver::slide(bool keep_heads) {
  ++step_;
  keeps_heads_ = keep_heads;
  if (keep_heads) heads_.resize(arrays_.highs.size());
  shift_ = shift_ % PipeArrays::slack + 1;
  c_plus_ = arrays_.c_plus[PipeArrays::slack - shift_].data();
  c_minus_ = arrays_.c_minus[shift_].data();
}

void PipeSolver::advance(int index, double time) {
  const Tile& tile = arrays_.tiles[index];
  Block *c_plus = &arrays_.c_plus[tile.first_invariant_row], *c_minus = &arrays_.c_minus[tile.first_invariant_row];
  if (shift_ == 1) {
    std::copy_backward(c_plus, c_plus + tile.rows, c_plus + tile.rows + PipeArrays::slack);
    std::copy_n(c_minus + PipeArrays::slack, tile.rows, c_minus);
  }
  TileWork& work = work_[index];
  work.points.c_plus = c_plus + (PipeArrays::slack - shift_);
  work.points.c_minus = c_minus + shift_;
  work.points.heads = keeps_heads_ ? &heads_[tile.first_row] : nullptr;
  work.points.backwards = shift_ % 2 == 1 && work.bundles.size() == 1;

  const double* heads = exchange_.heads.data();
  bool needs_kernel = false;
  for (int bundle = tile.first_bundle; bundle < tile.end_bundle; ++bundle) {
    if (work.points.prefetches) prefetch_ends(bundle + bundles_prefetched_ahead);
    LongReaches& reaches = long_reaches_[bundle];
    kernel::SpanEnds& ends = ends_[bundle];
    Block* arriving = exchange_.of_bundle(bundle);
    if (reaches.due(step_)) {
      std::array<Block, 2> d_at_ends;
      end_loops_.let_in(work.points, ends, heads, arriving, d_at_ends);
      reaches.renew(work.points, arrays_.bundles[bundle], d_at_ends, step_);
    }
    if (arrays_.bundles[bundle].on_long_reaches) {
      if (!end_loops_.exchange(work.points, ends, heads, arriving, reaches.at_ends(), reaches.lead(step_)))
        reaches.end_early();
    } else {
      end_loops_.apply_heads(work.points, ends, heads, arriving);
      needs_kernel = true;
    }
  }
  const bool separated = needs_kernel && advance_full_grid(tile, work, time);
  if (separated) work.last_parted = time;
  if (separated || work.separated_spans > 0) list_separations(tile, work, time);
}

[[gnu::always_inline]] inline void PipeSolver::prefetch_ends(std::size_t bundle) {
  if (bundle >= ends_.size()) return;
  prefetch(&ends_[bundle]);
  prefetch(exchange_.of_bundle(bundle), 2);
  prefetch(&arrays_.bundles[bundle].on_long_reaches);
  __builtin_prefetch(&long_reaches_[bundle]);  // its first line says whether it is due
}

/// Returns whether the column is parted anywhere.
inline bool PipeSolver::advance_full_grid(const Tile& tile, TileWork& work, double time) {
  if (!work.set_points.empty()) apply_set_points(work);
  const bool separated = kernel_(work.points, work.bundles, time);
  if (!work.reported_lows.empty()) apply_reported_lows(work, time);
  for (int bundle = tile.first_bundle; bundle < tile.end_bundle; ++bundle) {
    if (!arrays_.bundles[bundle].on_long_reaches)
      end_loops_.send_to_nodes(work.points, ends_[bundle], exchange_.of_bundle(bundle));
  }
  return separated;
}

void PipeSolver::apply_set_points(TileWork& work) {
  for (const SetPoint& point : work.set_points) {
    c_plus_[point.index] = point.c_plus;
    c_minus_[point.index] = point.c_minus;
  }
  work.set_points.clear();
  for (ReportedLow& low : work.reported_lows)
    low.lowest = std::exchange(arrays_.lows[low.row].head[low.lane], -infinity);
}

void PipeSolver::apply_reported_lows(TileWork& work, double time) {
  for (const ReportedLow& low : work.reported_lows) {
    kernel::Extreme& extreme = arrays_.lows[low.row];
    if (low.head < low.lowest) extreme.time[low.lane] = time;
    extreme.head[low.lane] = low.head < low.lowest ? low.head - extreme_margin : low.lowest;
    double& bound = arrays_.bounds[low.row / rows_in_band].low[low.lane];
    bound = std::max(bound, extreme.head[low.lane]);
  }
  work.reported_lows.clear();
}

void PipeSolver::list_separations(const Tile& tile, TileWork& work, double time) {
  for (int i = tile.first_span; i < tile.end_span; ++i) {
    const SpanLanes& placed = arrays_.span_lanes[i];
    const Block& flags = arrays_.bundles[placed.bundle].separated;
    const bool separated = std::any_of(flags.begin() + placed.first_lane, flags.begin() + placed.end_lane,
                                       [](double flag) { return flag > 0; });
    if (!separation_counters_[i].worth_listing(separated)) continue;
    work.separated_spans += separated ? 1 : -1;
    work.separations.push_back({time, placed.span, separated ? chainage_of_separation(placed) : unknown, separated});
  }
  for (kernel::Bundle& bundle : work.bundles) bundle.separated = {};
}

/// Where the cavity is largest, or else the pressure lowest.
double PipeSolver::chainage_of_separation(const SpanLanes& placed) const {
  int worst = 1;
  double least = infinity;
  for (int point = 1; point < grid_.delays[placed.span].reaches; ++point) {
    const auto [row, lane] = arrays_.place(placed, point);
    const int index = arrays_.index(placed, point);
    const double head_above_vapour = (c_plus_[index] + c_minus_[index]) / 2 - arrays_.cavities[row].filled_head[lane];
    if (head_above_vapour >= least) continue;
    least = head_above_vapour;
    worst = point;
  }
  return grid_.chainage(placed.span, worst);
}

PipeSolver::HeadProbe PipeSolver::probe(int span, int point) const {
  const SpanLanes& placed = arrays_.span_lanes[arrays_.lanes_of[span]];
  const auto [row, lane] = arrays_.place(placed, point);
  return {placed.bundle, arrays_.index(placed, point), row, lane, grid_.steady_head(span, point)};
}

PipeSolver::PointAddress PipeSolver::address(int span, int point) const {
  const SpanLanes& placed = arrays_.span_lanes[arrays_.lanes_of[span]];
  const auto [row, lane] = arrays_.place(placed, point);
  const int side = point == 0 ? 0 : point == grid_.delays[span].reaches ? 1 : none;
  return {placed.tile, arrays_.index(placed, point),  row, lane, arrays_.lanes_of[span],
          side,        grid_.steady_head(span, point)};
}

double PipeSolver::arriving_at(int span, int point, int from_side) const {
  const int index = arrays_.index(arrays_.span_lanes[arrays_.lanes_of[span]], point + from_side);
  return grid_.steady_head(span, point) + (from_side > 0 ? c_minus_ : c_plus_)[index];
}

void PipeSolver::set_point(const PointAddress& at, double head, double flow_term, bool follows_on) {
  const double h = head - at.steady_head;
  const SpanLanes& placed = arrays_.span_lanes[at.span_index];
  long_reaches_[placed.bundle].keep_full_grid(step_ + 1);
  work_[at.tile].set_points.push_back({at.index, h + flow_term, h - flow_term});
  if (at.is_end() && !follows_on)
    ends_[placed.bundle].sides[at.side].last[placed.lane_of_end(at.side)] =
        at.side == 0 ? h - flow_term : h + flow_term;
}

void PipeSolver::report_no_lower(const PointAddress& at, double head) {
  if (!at.is_end()) work_[at.tile].reported_lows.push_back({at.row, at.lane, head - at.steady_head});
}

void PipeSolver::start_point(int span, int point, double head, double reported_head) {
  const double steady = grid_.steady_head(span, point);
  arrays_.start_point(arrays_.span_lanes[arrays_.lanes_of[span]], point, head - steady, reported_head - steady);
}

Extremes PipeSolver::extremes(int span, int point) const {
  const SpanLanes& placed = arrays_.span_lanes[arrays_.lanes_of[span]];
  const auto [row, lane] = arrays_.place(placed, point);
  const double initial = grid_.steady_head(span, point);
  double high = arrays_.highs[row].head[lane], time_of_high = arrays_.highs[row].time[lane];
  double low = arrays_.lows[row].head[lane], time_of_low = arrays_.lows[row].time[lane];
  const int index = arrays_.index(placed, point);
  for (int ago = pending_steps(placed.bundle) - 1; ago >= 0; --ago) {
    const double head = head_of_waves(index, ago), time = static_cast<double>(step_ - ago) * grid_.step;
    if (head > high) high = head + extreme_margin, time_of_high = time;
    if (head < low) low = head - extreme_margin, time_of_low = time;
  }
  return {.head_initial = grid_.initial_head(span, point),
          .head_max = initial + (high - extreme_margin),
          .head_min = initial + (low + extreme_margin),
          .time_of_max = time_of_high,
          .time_of_min = time_of_low,
          .cavity_max =
              arrays_.cavities.empty() ? 0 : arrays_.largest_cavities[row][lane] * arrays_.volume_per_size(placed)};
}

Swing PipeSolver::swing(const HeadProbe& probe) const {
  Swing swing{arrays_.lows[probe.row].head[probe.lane] + extreme_margin,
              arrays_.highs[probe.row].head[probe.lane] - extreme_margin};
  for (int ago = pending_steps(probe.bundle) - 1; ago >= 0; --ago) swing.take(head_of_waves(probe.index, ago));
  return {probe.steady_head + swing.lowest, probe.steady_head + swing.highest};
}

double PipeSolver::cavity_size(const SpanLanes& placed, int point) const {
  if (arrays_.cavities.empty()) return 0;
  const auto [row, lane] = arrays_.place(placed, point);
  const kernel::Cavity& cavity = arrays_.cavities[row];
  const kernel::Bundle& bundle = arrays_.bundles[placed.bundle];
  if (!bundle.on_long_reaches) return cavity.filled_head[lane] - cavity.vapour_head[lane];
  return bundle.gas[lane] / (head_of_waves(arrays_.index(placed, point), 0) - cavity.vapour_head[lane]);
}

/// In a step an end takes in a volume of (C that leaves it - C that arrives) dt / 2B. So a pipe holds dt / 2B times
/// the sum of every C+ and C- that has left one end and not yet reached the other.
double PipeSolver::stored_volume() const {
  double volume = 0;
  for (const SpanLanes& placed : arrays_.span_lanes) {
    const int last = grid_.delays[placed.span].reaches;
    double held = arrays_.creep_head(placed, 0) + arrays_.creep_head(placed, last);
    for (const int side : {0, 1}) {
      held += exchange_.arriving()[layout_.ends_of[placed.span][side]] +
              grid_.delays[placed.span].fraction * ends_[placed.bundle].sides[side].last[placed.lane_of_end(side)];
    }
    double cavities = 0;
    for (int point = 1; point < last; ++point) {
      held += c_plus_[arrays_.index(placed, point - 1)] + c_minus_[arrays_.index(placed, point + 1)] +
              2 * arrays_.creep_head(placed, point);
      cavities += cavity_size(placed, point);
    }
    volume += held * grid_.step / grid_.system.impedance(grid_.system.spans[placed.span]) / 2 -
              cavities * arrays_.volume_per_size(placed);
  }
  return volume;
}

double PipeSolver::cavity_volume() const {
  double volume = 0;
  for (const SpanLanes& placed : arrays_.span_lanes) {
    double sizes = 0;
    for (int point = 1; point < grid_.delays[placed.span].reaches; ++point) sizes += cavity_size(placed, point);
    volume += sizes * arrays_.volume_per_size(placed);
  }
  return volume;
}

double PipeSolver::last_parted() const {
  double last = -infinity;
  for (const TileWork& work : work_) last = std::max(last, work.last_parted);
  return last;
}

bool PipeSolver::took_long_reaches() const { return std::ranges::any_of(long_reaches_, &LongReaches::took_any); }

std::vector<SeparationEvent> PipeSolver::separations() const {
  std::vector<SeparationEvent> all;
  for (const TileWork& work : work_) all.insert(all.end(), work.separations.begin(), work.separations.end());
  return all;
}

}  // namespace surge
