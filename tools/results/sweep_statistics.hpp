#pragma once

#include <array>

#include "tools/results/results.hpp"

namespace surge {

inline constexpr std::array<int, 5> percentiles{0, 5, 50, 95, 100};

struct SweepStatistics {
  std::size_t passed = 0, errors = 0;
  double share_passed = 0;  ///< of all the points, so that one which could not run counts against it
  /// At each of the percentiles, over the points that ran; linear between ranks.
  std::array<double, percentiles.size()> pressure_max, pressure_min;
};

SweepStatistics statistics_of(const Sweep& sweep);

}  // namespace surge
