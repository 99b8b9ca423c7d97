#include "engine/simd/pipe_arrays.hpp"

#include <algorithm>

#include "engine/output/run_result.hpp"
#include "engine/transient/wall.hpp"

namespace surge {
namespace {

using kernel::rows_in_band;

constexpr int rows_in_tile = 256;
/// A step on the full grid reads about 2 MB for this many rows.
constexpr std::size_t most_rows_in_cache = 4096;

}  // namespace

PipeArrays::PipeArrays(const Grid& grid, std::span<const BundlePlan> plans)
    : lanes_of(grid.delays.size(), none), grid_(grid) {
  fits_.reserve(plans.size());  // the bundles point into it
  for (const BundlePlan& plan : plans) add_bundle(plan);
  const std::size_t rows = tiles.empty() ? 0 : tiles.back().first_row + tiles.back().rows;
  c_plus.resize(rows + std::max<std::size_t>(tiles.size(), 2) * slack);
  c_minus.resize(c_plus.size());
  // All but the inner points have extremes that nothing passes, and a vapour head that nothing reaches.
  highs.assign(rows, {Block::of(infinity)});
  lows.assign(rows, {Block::of(-infinity)});
  bounds.assign(rows / rows_in_band, {Block::of(infinity), Block::of(-infinity)});
  if (grid.settings.cavitation != Cavitation::off) {
    cavities.assign(rows, {Block::of(-Grid::out_of_reach), Block::of(-Grid::out_of_reach)});
    largest_cavities.resize(rows);
  }
  for (const SpanLanes& placed : span_lanes) {
    fill_lanes(placed);
    fill_inner_points(placed);
  }
  for (const SpanLanes& placed : span_lanes) start_history(placed);
}

void PipeArrays::add_bundle(const BundlePlan& plan) {
  const int bundle = static_cast<int>(bundles.size()), placed = static_cast<int>(span_lanes.size());
  if (tiles.empty() || tiles.back().rows >= rows_in_tile) {
    const int row = tiles.empty() ? 0 : tiles.back().first_row + tiles.back().rows;
    tiles.push_back({bundle, bundle, placed, placed, row, 0, row + static_cast<int>(tiles.size()) * slack});
  }
  Tile& tile = tiles.back();
  const int rows = plan.bands * rows_in_band;
  // On long reaches, the waves that have left a bundle's rows are still read, so it has free rows above and below.
  const int steps = plan.most_reach_steps(), margin = steps > 1 ? divide_up(steps, rows_in_band) * rows_in_band : 0;
  const int taken = bundle > tile.first_bundle ? bundles.back().first_row() + bundles.back().rows() : 0;
  tile.rows = std::max(tile.rows, taken + margin);
  bundles.push_back({.first_band = tile.rows / rows_in_band,
                     .bands = plan.bands,
                     .fit = plan.spans.front().follows_law ? &fits_.emplace_back() : nullptr,
                     .history = plan.spans.front().has_history ? &histories_.emplace_back() : nullptr});
  for (const BundledSpan& bundled : plan.spans) {
    lanes_of[bundled.span] = tile.end_span++;
    span_lanes.push_back(
        {bundled.span, static_cast<int>(tiles.size()) - 1, bundle, bundled.first_lane, bundled.end_lane});
  }
  tile.rows += rows + margin;
  ++tile.end_bundle;
}

void PipeArrays::fill_lanes(const SpanLanes& placed) {
  kernel::Bundle& bundle = bundles[placed.bundle];
  const Tile& tile = tiles[placed.tile];
  const int span = placed.span, reaches = grid_.delays[span].reaches;
  const Pipe& pipe = grid_.pipe(span);
  const double impedance = grid_.system.impedance(grid_.system.spans[span]);
  const double flow_term = impedance * grid_.steady.span_flows[span];
  for (int lane = placed.first_lane; lane < placed.end_lane; ++lane) {
    bundle.steady_loss[lane] = (grid_.steady_head(span, 0) - grid_.steady_head(span, reaches)) / reaches;
    if (bundle.fit != nullptr) {
      bundle.steady_loss[lane] -= fit_friction(grid_, span, *bundle.fit, lane);
    } else {
      bundle.resistance[lane] = grid_.resistance(span) / reaches / square(2 * impedance);
    }
    if (bundle.history != nullptr) WallResponse(grid_, span).copy_to(*bundle.history, lane);
    bundle.gas[lane] = grid_.gas_content() * pipe.area() * pipe.wave_speed * grid_.step / volume_per_size(placed);
    for (int row = bundle.first_band * rows_in_band; row < (bundle.first_band + bundle.bands) * rows_in_band; ++row) {
      c_plus[tile.first_invariant_row + row][lane] = flow_term;
      c_minus[tile.first_invariant_row + slack + row][lane] = -flow_term;
      if (!cavities.empty()) cavities[tile.first_row + row].filled_head[lane] += bundle.gas[lane] / Grid::out_of_reach;
    }
  }
}

void PipeArrays::fill_inner_points(const SpanLanes& placed) {
  const std::vector<double> elevations =
      cavities.empty() ? std::vector<double>() : grid_.cavity_elevations(placed.span);
  for (int point = 1; point < grid_.delays[placed.span].reaches; ++point) {
    const auto [row, lane] = place(placed, point);
    bounds[row / rows_in_band].high[lane] = highs[row].head[lane] = extreme_margin;
    bounds[row / rows_in_band].low[lane] = lows[row].head[lane] = -extreme_margin;
    if (cavities.empty()) continue;
    const double head = grid_.steady_head(placed.span, point);
    const double above_vapour = head - grid_.vapour_head(elevations[point], grid_.initial_head(placed.span, point));
    cavities[row].vapour_head[lane] = -above_vapour;
    cavities[row].filled_head[lane] = bundles[placed.bundle].gas[lane] / above_vapour - above_vapour;
  }
}

void PipeArrays::start_point(const SpanLanes& placed, int point, double head, double reported_head) {
  const auto [row, lane] = place(placed, point);
  const kernel::Bundle& bundle = bundles[placed.bundle];
  if (kernel::WallHistory* history = bundle.history) {
    const int own_row = point % (bundle.bands * rows_in_band);
    std::size_t term = (own_row / rows_in_band + 1) * history->values_per_point() - history->creep.size();
    for (const kernel::WallHistory::Creep& creep : history->creep)
      history->state[term++][own_row % rows_in_band][lane] = creep.yield[lane] * head;
  }
  if (point == 0 || point == grid_.delays[placed.span].reaches) return;
  highs[row].head[lane] = reported_head + extreme_margin;
  lows[row].head[lane] = reported_head - extreme_margin;
  // The kernel finds the band's bounds anew when they are passed.
  bounds[row / rows_in_band].high[lane] = -infinity;
  bounds[row / rows_in_band].low[lane] = infinity;
  if (cavities.empty()) return;
  const double vapour_head = cavities[row].vapour_head[lane];
  cavities[row].filled_head[lane] = vapour_head + bundle.gas[lane] / std::max(head - vapour_head, separation_margin);
}

void PipeArrays::start_history(const SpanLanes& placed) {
  kernel::WallHistory* history = bundles[placed.bundle].history;
  if (history == nullptr) return;
  const double d = 2 * c_plus.front().data()[index(placed, 0)];
  history->state.resize(bundles[placed.bundle].bands * history->values_per_point());
  for (std::size_t i = 0; i < history->state.size(); i += history->values_per_point()) {
    for (Block& row : history->state[i]) std::fill(row.begin() + placed.first_lane, row.begin() + placed.end_lane, d);
  }
}

kernel::TileArrays PipeArrays::points(const Tile& tile) {
  return {.bounds = &bounds[tile.first_row / rows_in_band],
          .highs = &highs[tile.first_row],
          .lows = &lows[tile.first_row],
          .cavities = cavities.empty() ? nullptr : &cavities[tile.first_row],
          .largest_cavities = cavities.empty() ? nullptr : &largest_cavities[tile.first_row],
          .prefetches = highs.size() > most_rows_in_cache};
}

PipeArrays::Place PipeArrays::place(const SpanLanes& placed, int point) const {
  const kernel::Bundle& bundle = bundles[placed.bundle];
  const int rows = bundle.bands * rows_in_band;
  return {tiles[placed.tile].first_row + bundle.first_band * rows_in_band + point % rows,
          placed.first_lane + point / rows};
}

int PipeArrays::index(const SpanLanes& placed, int point) const {
  const auto [row, lane] = place(placed, point);
  return (row + placed.tile * slack) * lanes + lane;
}

double PipeArrays::creep_head(const SpanLanes& placed, int point) const {
  const kernel::Bundle& bundle = bundles[placed.bundle];
  if (bundle.history == nullptr) return 0;
  const int rows = bundle.bands * rows_in_band, row = point % rows, lane = placed.first_lane + point / rows;
  const std::size_t end = (row / rows_in_band + 1) * bundle.history->values_per_point();
  double sum = 0;
  for (std::size_t i = end - bundle.history->creep.size(); i < end; ++i)
    sum += bundle.history->state[i][row % rows_in_band][lane];
  return sum;
}

double PipeArrays::volume_per_size(const SpanLanes& placed) const {
  const kernel::WallHistory* history = bundles[placed.bundle].history;
  const double stiffness = history != nullptr ? history->stiffness[placed.first_lane] : 1;
  return 2 * grid_.step / stiffness / grid_.system.impedance(grid_.system.spans[placed.span]);
}

}  // namespace surge
