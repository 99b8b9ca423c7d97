#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/network/settings.hpp"
#include "engine/simd/block.hpp"

// The method of characteristics along the pipes, as a vector loop. It is Wylie and Streeter's scheme at a Courant
// number of 1, and reproduces example 3-1 of their Fluid Transients (docs/validation.md).
//
//   h   the head above the point's steady head, m        Q   flow, m3/s
//   B   the impedance a / gA, s/m2                       d   C+ - C- = 2 B Q, m
//
// C+ = h + B Q travels one point downstream in a step, and C- = h - B Q one point upstream. From the two that arrive:
//
//   h_free    = (C+ + C-) / 2
//   h         = h_free, unless the point has a cavity (nodal/cavity_law-inl.hpp) or creeps (transient/wall.hpp)
//   flow_term = d / 2 - loss(d) + steady_loss      B Q, less a reach's friction beyond its steady loss
//   C+, C-    = (2 h - h_free) +/- flow_term       the two that leave
//
// Every array is a column of rows, and a row is one Block of eight lanes. A span runs down a lane, a point to a row,
// and a long one goes on at the top of the next lane. Here A has 14 points and B has 8:
//
//                          lane 0   1    2   ...  7
//                     / row 0  A0   A8   B0              |   C+ moves down a row in each step, and C- up.
//            / band 0 | row 1  A1   A9   B1              |   No number is copied for that: the origin of each
//            |        | row 2  A2   A10  B2              v   array is moved by one row instead.
//    bundle  |        \ row 3  A3   A11  B3
//            |        / row 4  A4   A12  B4                  Between A7 and A8 is a lane joint, where one C+
//            \ band 1 | row 5  A5   A13  B5                  and one C- are copied across.
//                     | row 6  A6   .    B6
//                     \ row 7  A7   .    B7                  The places marked . are padding that stays at rest.
//
//   band     four rows, advanced together
//   bundle   spans of like length side by side; friction and gas have one constant for each of its lanes
//   tile     bundles one under another, about 256 rows: what fits in the cache, and what a thread takes at a time
//
// PipeArrays owns the arrays, and PipeSolver joins each span's ends to its nodes. This is the full grid; a bundle on
// long reaches (transient/long_reaches.hpp) is passed by.
namespace surge::kernel {

/// Rows are advanced this many at a time, so that their long chains of arithmetic overlap.
inline constexpr int rows_in_band = 4;

/// A friction law fitted for speed. With x = |d|, a reach loses
///
///   d (laminar + laminar_minor x)    in laminar flow
///   d x (bridge + bridge_slope x)    in the transition
///   d x polynomial(u)                in turbulent flow
///
/// u is log2(x) scaled to the range -1 to 1: a line in the binary exponent of x plus a parabola in its mantissa.
struct FrictionFit {
  Block laminar_limit, turbulent_limit;  ///< of x
  Block laminar, laminar_minor;
  Block bridge, bridge_slope;
  Block by_exponent = Block::of(1);
  std::array<Block, 3> by_mantissa;
  std::array<Block, 7> polynomial;
  bool has_regimes = false;  ///< some lane has a limit above 0
};

/// Unsteady friction and creep in a bundle: WallResponse's terms, and their state.
/// A lane with fewer terms than another has zeros for the rest.
struct WallHistory {
  struct Shear {
    Block decay, gain;
  };
  struct Creep {
    Block rate, yield;
  };
  using Band = std::array<Block, rows_in_band>;

  Block instant{}, stiffness = Block::of(1);
  std::vector<Shear> shear;
  std::vector<Creep> creep;
  std::vector<Band> state;  ///< for each band: the last d, then a value for each term

  std::size_t values_per_point() const { return 1 + shear.size() + creep.size(); }
};

/// The constants of a bundle, by lane.
struct Bundle {
  Block resistance{};   ///< loss = resistance d |d|, unless it has a fit
  Block steady_loss{};  ///< the fall of the steady head over a reach, m
  Block gas{};          ///< the cavity's size x its head above vapour, m2
  Block separated{};    ///< set to 1 in a lane where the column is parted
  int first_band = 0, bands = 0;
  FrictionFit* fit = nullptr;
  WallHistory* history = nullptr;
  bool on_long_reaches = false;  ///< then `Advance` passes it by

  int first_row() const { return first_band * rows_in_band; }
  int rows() const { return bands * rows_in_band; }
};

/// The lowest of a band's highest heads, and the highest of its lowest. While the heads stay between them, no point
/// has a new extreme, so its own extremes need not be read.
struct Bounds {
  Block high, low;
};

/// A point's highest or lowest h, moved outwards by `extreme_margin`.
struct Extreme {
  Block head, time;
};

/// A cavity's size is the head that would fill it in one step: volume B / 2 dt.
struct Cavity {
  Block vapour_head, filled_head;  ///< as h; filled_head = vapour_head + size
};

/// A tile's part of each array. `bounds` is by band, and the others by row.
struct TileArrays {
  Block *c_plus, *c_minus;
  Bounds* bounds;
  Extreme *highs, *lows;
  Cavity* cavities;  ///< null without cavitation
  Block* largest_cavities;
  Block* heads = nullptr;  ///< if not null, takes each h
  /// A sweep that starts where the last one ended finds those points still in the cache.
  bool backwards = false;
  bool prefetches = false;  ///< the whole system's arrays are too large for the core's own cache
};

/// Replaces the C+ and C- that have arrived at each point with those that leave it. Returns whether the column is
/// parted anywhere.
using Advance = bool(const TileArrays& points, std::span<Bundle> bundles, double time);
/// For this processor.
Advance* choose_advance(Cavitation cavitation);

/// The loss that the kernel takes from a lane's fit, m.
double loss(const FrictionFit& fit, int lane, double d);

/// The instruction set in use.
const char* target_name();

}  // namespace surge::kernel
