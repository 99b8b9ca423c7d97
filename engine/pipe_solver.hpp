#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "engine/kernel.hpp"
#include "engine/layout.hpp"
#include "engine/outcome.hpp"
#include "engine/parting.hpp"

namespace surge {

/// The waves in every span of at least one reach, on flat arrays. Spans are dealt into tiles of about a thousand
/// points, each of which is advanced by itself while it is in the cache.
class PipeSolver {
 public:
  PipeSolver(const Grid& grid, const Layout& layout, Exchange& exchange);

  int tiles() const { return static_cast<int>(tiles_.size()); }
  /// Sends off the waves from the heads at `time`, and leaves in the exchange what will arrive a step later.
  void advance(int tile, double time);

  /// Where an inner point is kept.
  struct Probe {
    int tile, lane, point;
    double offset;
  };
  Probe probe(int span, int point) const;
  /// Between the solving of the nodes and `advance`.
  double head(const Probe& probe) const;
  /// At an inner point.
  Extremes extremes(int span, int point) const;
  /// After `advance`: the liquid in the pipes up to a constant, m3.
  double stored_volume() const;
  std::vector<Parting> partings() const;

 private:
  /// How a lane meets its nodes.
  struct Ends {
    int first, last;  ///< points in the tile
    int from_slot, to_slot;
    int from_end, to_end;
    double fraction;
    double last_minus, last_plus;  ///< as they came to the first and the last point, before interpolation
    int span;
    PartingWatch watch;
  };

  struct Tile {
    int first_lane = 0, lanes = 0;
    int first_block = 0, blocks = 0;
    std::size_t room = 0;  ///< where its stretch of the invariants' arrays begins
    int shift = 0;         ///< steps since the invariants were last moved back
    std::vector<Parting> partings;
  };

  struct Place {
    int tile = none, lane = none;
  };

  void deal_tiles();
  void fill_lane(const Tile& tile, int lane);
  void fill_points(const Tile& tile, int lane, std::span<const double> heads);
  void slide(Tile& tile);
  void note_parting(Tile& tile, int lane, double time);
  double steady_head(int span, int point) const;
  double head_offset(int span, int point) const;
  double cavity_volume(int lane, double size) const;
  std::size_t plus_origin(const Tile& tile) const;
  std::size_t minus_origin(const Tile& tile) const;

  const Grid& grid_;
  const Layout& layout_;
  Exchange& exchange_;
  Cavitation cavitation_;
  int fetch_ahead_ = 0;

  std::vector<Tile> tiles_;
  std::vector<kernel::Lane> lanes_;
  std::vector<Ends> ends_;     ///< by lane
  std::vector<Place> places_;  ///< by span
  std::vector<double> plus_, minus_;
  std::vector<kernel::Bounds> bounds_;
  std::vector<kernel::Cavities> cavities_;
  std::vector<kernel::Records> records_;
  std::deque<kernel::Formula> formulas_;
  std::vector<std::unique_ptr<kernel::Memory>> memories_;
};

}  // namespace surge
