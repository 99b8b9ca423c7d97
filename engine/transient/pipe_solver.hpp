#pragma once

#include <vector>

#include "engine/output/run_result.hpp"
#include "engine/output/trend.hpp"
#include "engine/simd/pipe_arrays.hpp"
#include "engine/transient/layout.hpp"
#include "engine/transient/long_reaches.hpp"
#include "engine/transient/separation.hpp"

namespace surge {

/// C+ and C- in every span of at least one reach. A step is one `slide`, then `advance` for each tile; what is read
/// after that is at the time that `advance` was given.
class PipeSolver {
 public:
  PipeSolver(const Grid& grid, const Layout& layout, Exchange& exchange);

  int tiles() const { return static_cast<int>(arrays_.tiles.size()); }
  /// Moves each C+ and C- on by a reach. `head` can be read after this step only if `keep_heads`.
  void slide(bool keep_heads);
  /// Solves a tile's points for `time`, and leaves in the exchange what will reach its spans' ends a step later.
  void advance(int tile, double time);

  /// Where an inner point is kept.
  struct HeadProbe {
    int bundle, index, row, lane;
    double steady_head;
  };
  HeadProbe probe(int span, int point) const;
  double head(const HeadProbe& probe) const {
    return probe.steady_head + (arrays_.bundles[probe.bundle].on_long_reaches ? head_of_waves(probe.index, 0)
                                                                              : heads_[probe.row][probe.lane]);
  }
  /// At an inner point.
  Extremes extremes(int span, int point) const;
  /// Its lowest and highest head alone.
  Swing swing(const HeadProbe& probe) const;
  /// The water in the pipes, m3. Only its changes mean anything.
  double stored_volume() const;
  /// Of the gas and vapour at all inner points, m3.
  double cavity_volume() const;
  /// The last time at which the column was parted at an inner point; minus infinity if never.
  double last_parted() const;
  std::vector<SeparationEvent> separations() const;
  bool took_long_reaches() const;

  // For a water surface, which is a boundary inside a span.

  /// Where any point is kept.
  struct PointAddress {
    int tile, index, row, lane;
    int span_index;  ///< in the order of PipeArrays::span_lanes
    int side;        ///< 0 or 1 at an end of the span, else `none`
    double steady_head;

    bool is_end() const { return side != none; }
  };
  PointAddress address(int span, int point) const;
  /// The C+ or C- that will reach an end in the coming step, as a head. Its node is solved with whatever is put here.
  double& arriving(int span, int side) { return exchange_.arriving()[layout_.ends_of[span][side]]; }
  /// The same at an inner point, from the next point (`from_side` 1) or the one before (-1).
  double arriving_at(int span, int point, int from_side) const;
  /// Gives a point this head and B Q in the next `advance`, whatever arrives there. At an end, that also stands for
  /// what arrived a step earlier, unless `follows_on` says that it is what truly arrives.
  void set_point(const PointAddress& at, double head, double flow_term, bool follows_on = false);
  /// In the next `advance`, the point's lowest head takes this in the place of its own.
  void report_no_lower(const PointAddress& at, double head);
  /// Before the first step; see PipeArrays::start_point.
  void start_point(int span, int point, double head, double reported_head);

 private:
  struct SetPoint {
    int index;
    double c_plus, c_minus;
  };
  struct ReportedLow {
    int row, lane;
    double head;
    double lowest = 0;  ///< the point's, while the kernel runs
  };

  struct TileWork {
    kernel::TileArrays points;
    std::span<kernel::Bundle> bundles;
    int separated_spans = 0;  ///< whose last listed event is a separation
    double last_parted = -infinity;
    std::vector<SeparationEvent> separations;
    std::vector<SetPoint> set_points;
    std::vector<ReportedLow> reported_lows;
  };

  void join(const PipeArrays::SpanLanes& placed);

  void prefetch_ends(std::size_t bundle);
  bool advance_full_grid(const PipeArrays::Tile& tile, TileWork& work, double time);
  void apply_set_points(TileWork& work);
  void apply_reported_lows(TileWork& work, double time);
  void list_separations(const PipeArrays::Tile& tile, TileWork& work, double time);
  double chainage_of_separation(const PipeArrays::SpanLanes& placed) const;
  double cavity_size(const PipeArrays::SpanLanes& placed, int point) const;
  /// The steps of a long reach that has not ended, which the arrays' extremes lack.
  int pending_steps(int bundle) const {
    return arrays_.bundles[bundle].on_long_reaches ? long_reaches_[bundle].steps_taken(step_) : 0;
  }
  /// On long reaches, a point's h so many steps ago, from the waves that were there then.
  double head_of_waves(int index, int steps_ago) const {
    return (c_plus_[index + steps_ago * lanes] + c_minus_[index - steps_ago * lanes]) / 2;
  }

  const Grid& grid_;
  const Layout& layout_;
  Exchange& exchange_;
  PipeArrays arrays_;
  kernel::Advance* kernel_;
  kernel::EndLoops end_loops_;

  int shift_ = PipeArrays::slack;  ///< rows that the origins have moved
  double *c_plus_, *c_minus_;      ///< the origins
  std::int64_t step_ = -1;         ///< that the points are at
  bool keeps_heads_ = false;
  std::vector<Block> heads_;
  std::vector<SeparationCounter> separation_counters_;  ///< in the order of PipeArrays::span_lanes
  std::vector<kernel::SpanEnds> ends_;                  ///< by bundle
  std::vector<LongReaches> long_reaches_;               ///< likewise
  std::vector<TileWork> work_;
};

}  // namespace surge
