#include "engine/pipe_solver.hpp"

#include <algorithm>
#include <cstring>
#include <tuple>

#include "engine/wall.hpp"

namespace surge {
namespace {

using kernel::block_size;

constexpr int blocks_in_tile = 128;
/// The invariants slide this many steps before they are moved back.
constexpr int slack = 128;
constexpr int few_lanes = 4;
/// About what the second-level cache holds.
constexpr std::size_t cached_blocks = 2048;
/// Neighbours in the file are sorted by their shape, so that the kernel's branches repeat.
constexpr std::ptrdiff_t spans_sorted_together = 4096;

}  // namespace

PipeSolver::PipeSolver(const Grid& grid, const Layout& layout, Exchange& exchange)
    : grid_(grid),
      layout_(layout),
      exchange_(exchange),
      cavitation_(grid.settings.cavitation),
      places_(grid.delays.size()) {
  deal_tiles();
  const std::size_t blocks = tiles_.empty() ? 0 : tiles_.back().first_block + tiles_.back().blocks;
  plus_.resize(blocks * block_size + tiles_.size() * slack);
  minus_.resize(plus_.size());
  if (blocks > cached_blocks) fetch_ahead_ = blocks_in_tile + 2 * slack / block_size;
  // Padding and a lane's own ends have bounds that nothing passes, and a vapour head that nothing reaches.
  kernel::Bounds unbounded{};
  unbounded.high.fill(infinity);
  unbounded.low.fill(-infinity);
  bounds_.assign(blocks, unbounded);
  records_.resize(blocks);
  kernel::Cavities never{};
  never.vapour_head.fill(-1e5);
  if (cavitation_ != Cavitation::off) cavities_.assign(blocks, never);
  for (const Tile& tile : tiles_) {
    for (int lane = tile.first_lane; lane < tile.first_lane + tile.lanes; ++lane) fill_lane(tile, lane);
  }
}

void PipeSolver::deal_tiles() {
  std::vector<std::tuple<bool, int, int>> shapes;  // follows its law, blocks, span
  for (int span = 0; span < std::ssize(grid_.delays); ++span) {
    if (!grid_.is_short(span))
      shapes.emplace_back(grid_.follows_law(span), kernel::blocks_for(grid_.delays[span].reaches + 1), span);
  }
  for (std::ptrdiff_t i = 0; i < std::ssize(shapes); i += spans_sorted_together) {
    std::sort(shapes.begin() + i, shapes.begin() + std::min(i + spans_sorted_together, std::ssize(shapes)));
  }
  int dealt = 0;
  for (const auto& [follows_law, blocks, span] : shapes) {
    const int lane = static_cast<int>(lanes_.size());
    if (tiles_.empty() || tiles_.back().blocks >= blocks_in_tile) {
      const std::size_t room = static_cast<std::size_t>(dealt) * block_size + tiles_.size() * slack;
      tiles_.push_back({.first_lane = lane, .first_block = dealt, .room = room});
    }
    Tile& tile = tiles_.back();
    const Span& stretch = grid_.system.spans[span];
    const int first = tile.blocks * block_size;
    places_[span] = {tiles() - 1, lane};
    lanes_.push_back({.first_block = tile.blocks, .blocks = blocks});
    ends_.push_back({first, first + grid_.delays[span].reaches, layout_.slot_of[stretch.from],
                     layout_.slot_of[stretch.to], layout_.ends_of[span][0], layout_.ends_of[span][1],
                     grid_.delays[span].fraction, 0, 0, span});
    ++tile.lanes;
    tile.blocks += blocks;
    dealt += blocks;
  }
}

void PipeSolver::fill_lane(const Tile& tile, int index) {
  kernel::Lane& lane = lanes_[index];
  Ends& ends = ends_[index];
  const int span = ends.span, reaches = grid_.delays[span].reaches;
  const double impedance = grid_.system.impedance(grid_.system.spans[span]);
  std::vector<double> heads(reaches + 1);
  for (int i = 0; i <= reaches; ++i) heads[i] = steady_head(span, i);

  if (grid_.follows_law(span)) {
    lane.formula = &formulas_.emplace_back(fit_formula(grid_, span));
  } else {
    lane.resistance = grid_.resistance(span) / reaches / square(2 * impedance);
  }
  if (auto memory = make_memory(grid_, span, heads)) lane.memory = memories_.emplace_back(std::move(memory)).get();
  const Pipe& pipe = grid_.pipe(span);
  lane.gas = grid_.gas_content() * pipe.area() * pipe.wave_speed * grid_.step / cavity_volume(index, 1);

  const double surge = impedance * grid_.steady.span_flows[span];
  for (int i = 0; i <= reaches; ++i) {
    plus_[plus_origin(tile) + ends.first + i] = heads[i] + surge;
    minus_[minus_origin(tile) + ends.first + i] = heads[i] - surge;
  }
  ends.last_minus = exchange_.arriving[ends.from_end] = heads.front() - surge;
  ends.last_plus = exchange_.arriving[ends.to_end] = heads.back() + surge;
  fill_points(tile, index, heads);
}

void PipeSolver::fill_points(const Tile& tile, int lane, std::span<const double> heads) {
  const int span = ends_[lane].span, reaches = grid_.delays[span].reaches;
  const std::vector<double> elevations = cavities_.empty() ? std::vector<double>() : grid_.cavity_elevations(span);
  for (int point = 0; point <= reaches; ++point) {
    const int block = tile.first_block + lanes_[lane].first_block + point / block_size, i = point % block_size;
    const bool inner = point > 0 && point < reaches;
    if (inner) {
      bounds_[block].high[i] = heads[point] + kernel::extreme_margin;
      bounds_[block].low[i] = heads[point] - kernel::extreme_margin;
    }
    if (cavities_.empty()) continue;
    const double elevation = inner ? elevations[point] - head_offset(span, point) : infinity;
    const double vapour_head = cavities_[block].vapour_head[i] = grid_.vapour_head(elevation, heads[point]);
    cavities_[block].size[i] = lanes_[lane].gas / (heads[point] - vapour_head);
  }
}

double PipeSolver::steady_head(int span, int point) const {
  const Span& stretch = grid_.system.spans[span];
  return std::lerp(grid_.steady.heads[stretch.from], grid_.steady.heads[stretch.to],
                   static_cast<double>(point) / grid_.delays[span].reaches);
}

/// Friction is shared evenly among the reaches, although those at the ends are longer by half the fraction. This is
/// the true steady head at a point less the grid's.
double PipeSolver::head_offset(int span, int point) const {
  const Span& stretch = grid_.system.spans[span];
  const Delay& delay = grid_.delays[span];
  const double ahead = (point + delay.fraction / 2) / delay.steps() - static_cast<double>(point) / delay.reaches;
  return ahead * (grid_.steady.heads[stretch.to] - grid_.steady.heads[stretch.from]);
}

double PipeSolver::cavity_volume(int lane, double size) const {
  const double stiffness = lanes_[lane].memory != nullptr ? lanes_[lane].memory->stiffness : 1;
  return size / stiffness * 2 * grid_.step * layout_.end_admittance[ends_[lane].from_end];
}

std::size_t PipeSolver::plus_origin(const Tile& tile) const { return tile.room + slack - tile.shift; }

std::size_t PipeSolver::minus_origin(const Tile& tile) const { return tile.room + tile.shift; }

void PipeSolver::advance(int index, double time) {
  Tile& tile = tiles_[index];
  const std::span<Ends> all_ends(&ends_[tile.first_lane], tile.lanes);
  const double* heads = exchange_.heads.data();
  double* arriving = exchange_.arriving.data();
  double *plus = &plus_[plus_origin(tile)], *minus = &minus_[minus_origin(tile)];
  for (const Ends& ends : all_ends) {
    const double at_from = arriving[ends.from_end], at_to = arriving[ends.to_end];
    minus[ends.first] = at_from;
    plus[ends.first] = 2 * heads[ends.from_slot] - at_from;
    plus[ends.last] = at_to;
    minus[ends.last] = 2 * heads[ends.to_slot] - at_to;
  }

  kernel::Cavities* cavities = cavities_.empty() ? nullptr : &cavities_[tile.first_block];
  kernel::advance({plus, minus, &bounds_[tile.first_block], cavities, &records_[tile.first_block],
                   tile.lanes < few_lanes && tile.shift % 2 == 1, fetch_ahead_},
                  {&lanes_[tile.first_lane], all_ends.size()}, cavitation_, time);

  for (Ends& ends : all_ends) {
    const double new_minus = minus[ends.first + 1], new_plus = plus[ends.last - 1];
    arriving[ends.from_end] = new_minus + ends.fraction * (ends.last_minus - new_minus);
    arriving[ends.to_end] = new_plus + ends.fraction * (ends.last_plus - new_plus);
    ends.last_minus = new_minus;
    ends.last_plus = new_plus;
  }
  for (int lane = tile.first_lane; cavities != nullptr && lane < tile.first_lane + tile.lanes; ++lane) {
    if (ends_[lane].watch.worth_listing(lanes_[lane].parted_block != none)) note_parting(tile, lane, time);
    lanes_[lane].parted_block = none;
  }
  slide(tile);
}

void PipeSolver::slide(Tile& tile) {
  if (++tile.shift < slack) return;
  const std::size_t bytes = sizeof(double) * tile.blocks * block_size;
  std::memmove(&plus_[tile.room + slack], &plus_[tile.room], bytes);
  std::memmove(&minus_[tile.room], &minus_[tile.room + slack], bytes);
  tile.shift = 0;
}

void PipeSolver::note_parting(Tile& tile, int index, double time) {
  const kernel::Lane& lane = lanes_[index];
  const int span = ends_[index].span;
  if (lane.parted_block == none) return tile.partings.push_back({time, span, unknown, false});
  const kernel::Block& sizes = cavities_[tile.first_block + lane.parted_block].size;
  const int first = (lane.parted_block - lane.first_block) * block_size;
  const auto end = sizes.begin() + std::min(block_size, grid_.delays[span].reaches - first);
  const int point =
      first + static_cast<int>(std::max_element(sizes.begin(), std::max(end, sizes.begin() + 1)) - sizes.begin());
  tile.partings.push_back({time, span, grid_.chainage(span, point), true});
}

PipeSolver::Probe PipeSolver::probe(int span, int point) const {
  const auto [tile, lane] = places_[span];
  return {tile, lane, ends_[lane].first + point, head_offset(span, point)};
}

double PipeSolver::head(const Probe& probe) const {
  const Tile& tile = tiles_[probe.tile];
  const int at = probe.point;
  const double head = (plus_[plus_origin(tile) + at] + minus_[minus_origin(tile) + at]) / 2;
  if (cavities_.empty()) return head + probe.offset;
  const kernel::Cavities& cavities = cavities_[tile.first_block + at / block_size];
  const double vapour_head = cavities.vapour_head[at % block_size];
  const double spare = head - cavities.size[at % block_size] - vapour_head;
  return vapour_head + (spare + std::sqrt(spare * spare + 4 * lanes_[probe.lane].gas)) / 2 + probe.offset;
}

Extremes PipeSolver::extremes(int span, int point) const {
  const auto [tile, lane] = places_[span];
  const int block = tiles_[tile].first_block + lanes_[lane].first_block + point / block_size, i = point % block_size;
  const double offset = head_offset(span, point), initial = steady_head(span, point) + offset;
  const kernel::Records& records = records_[block];
  return {.head_initial = initial,
          .head_max = std::max(initial, bounds_[block].high[i] - kernel::extreme_margin + offset),
          .head_min = std::min(initial, bounds_[block].low[i] + kernel::extreme_margin + offset),
          .time_of_max = records.time_of_high[i],
          .time_of_min = records.time_of_low[i],
          .cavity_max = cavity_volume(lane, records.largest_cavity[i])};
}

/// An end takes in (what leaves it - what arrives) dt / 2B a step, so a pipe holds dt / 2B of all that is on its way.
double PipeSolver::stored_volume() const {
  double volume = 0;
  for (const Ends& ends : ends_) {
    const auto [tile_index, lane] = places_[ends.span];
    const Tile& tile = tiles_[tile_index];
    double held = exchange_.arriving[ends.from_end] + exchange_.arriving[ends.to_end] +
                  ends.fraction * (ends.last_minus + ends.last_plus);
    for (int at = ends.first; at <= ends.last; ++at) {
      const bool inner = at > ends.first && at < ends.last;
      if (lanes_[lane].memory != nullptr)
        held += (inner ? 2 : 1) * swallowed_head(*lanes_[lane].memory, at - ends.first);
      if (!inner) continue;
      held += plus_[plus_origin(tile) + at] + minus_[minus_origin(tile) + at];
      if (!cavities_.empty())
        volume -= cavity_volume(lane, cavities_[tile.first_block + at / block_size].size[at % block_size]);
    }
    volume += held * grid_.step * layout_.end_admittance[ends.from_end] / 2;
  }
  return volume;
}

std::vector<Parting> PipeSolver::partings() const {
  std::vector<Parting> all;
  for (const Tile& tile : tiles_) all.insert(all.end(), tile.partings.begin(), tile.partings.end());
  return all;
}

}  // namespace surge
