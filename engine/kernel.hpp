#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/basics.hpp"
#include "engine/settings.hpp"

// The vector loops. Along a pipe they keep the two invariants, plus = H + B Q and minus = H - B Q, which only slide:
// the caller moves each array's origin by one point a step, and the loop takes off friction in place.
namespace surge::kernel {

inline constexpr int block_size = 8;

struct alignas(64) Block : std::array<double, block_size> {};

constexpr int blocks_for(int points) { return (points + block_size - 1) / block_size; }

/// An extreme counts as moved once it is passed by this much, m, so that rounding does not move its time.
inline constexpr double extreme_margin = 1e-7;

/// A reach's loss at any flow, in terms of d = plus - minus = 2 B Q and x = |d|:
/// loss = offset + d (laminar + laminar_minor x), or d x (bridge + bridge_slope x), or d x polynomial(u),
/// by regime, with u = log2(x) log_scale + log_shift held within -1 to 1.
struct Formula {
  double laminar_limit = 0, turbulent_limit = 0;  ///< of x
  double laminar = 0, laminar_minor = 0;
  double bridge = 0, bridge_slope = 0;
  double log_scale = 0, log_shift = 0;
  std::array<double, 7> polynomial{};
  double offset = 0;  ///< makes it exact at the steady flow
};

/// What a pipe's wall remembers. Each point has its last d, then a value for each term.
struct Memory {
  /// Unsteady friction: y <- decay y + gain (change of d); the loss is the sum of the y and `instant` (change of d).
  struct Shear {
    double decay, gain;
  };
  /// Creep, as the head that the wall has swallowed: e <- e + rate (yield H - e).
  struct Creep {
    double rate, yield;
  };

  std::vector<Shear> shear;
  double instant = 0;
  std::vector<Creep> creep;
  double stiffness = 1;      ///< 1 / (1 + sum of rate yield / 2)
  std::vector<Block> state;  ///< block after block

  std::size_t values_per_point() const { return 1 + shear.size() + creep.size(); }
};

/// One span's points, padded to whole blocks.
struct Lane {
  int first_block = 0, blocks = 0;  ///< in its tile
  double resistance = 0;            ///< loss = resistance d |d|, unless it has a formula
  double gas = 0;                   ///< cavity x head above vapour, m2
  const Formula* formula = nullptr;
  Memory* memory = nullptr;
  int parted_block = none;  ///< set to a block in which the column is parted
};

struct Bounds {
  Block high, low;  ///< each with the margin added
};

/// A cavity is kept as the head that would fill it in one step: volume B / 2 dt.
struct Cavities {
  Block vapour_head, size;
};

/// What is written only when an extreme moves.
struct Records {
  Block time_of_high, time_of_low, largest_cavity;
};

struct Points {
  double *plus, *minus;
  Bounds* bounds;
  Cavities* cavities;  ///< null without cavitation
  Records* records;
  /// A sweep that starts where the last one ended finds those points still in the cache.
  bool backwards = false;
  int ahead = 0;  ///< if not 0, fetch the points this many blocks on
};

/// Takes the invariants that have arrived at each point, and leaves those that depart.
void advance(const Points& points, std::span<Lane> lanes, Cavitation cavitation, double time);

/// Plain junctions. Flows are kept as the head that they take from the node: Q / sum of 1/B.
struct Junctions {
  Block impedance;
  Block fixed_draw;
  Block orifice, elevation;  ///< draw = orifice sqrt(H - elevation)
  Block vapour_head, gas, cavity;
  Block drawn;  ///< summed over the steps
};

/// `supply` is the sum of invariant / B over each node's pipes. `atmospheric_lift` is the atmosphere's head above
/// vapour.
void solve_junctions(std::span<Junctions> junctions, const double* supply, double* heads, Cavitation cavitation,
                     double atmospheric_lift);

/// The loss that `advance` takes from a formula.
double loss(const Formula& formula, double d);

/// The instruction set in use.
const char* target_name();

}  // namespace surge::kernel
