#pragma once

#include <array>
#include <functional>

#include "tools/design/ledger.hpp"
#include "tools/design/run.hpp"

namespace surge {

/// Runs every point that the ledger hands out, and records it there.
using SweepRunner = std::function<void(const SweepPlan&, Ledger&, const Execution&)>;

/// On this machine's threads.
void run_points(const SweepPlan& plan, Ledger& ledger, const Execution& execution);

/// Throws Failure or Interrupted; the ledger then has the points that were done.
Results run_sweep(const SweepPlan& plan, Ledger& ledger, const RunOptions& options = {},
                  const SweepRunner& runner = run_points);

inline constexpr std::array<int, 5> percentiles{0, 5, 50, 95, 100};

struct SweepStatistics {
  std::size_t passed = 0, errors = 0;
  double share_passed = 0;  ///< of all the points, so that one which could not run counts against it
  /// At each of the percentiles, over the points that ran; linear between ranks.
  std::array<double, percentiles.size()> pressure_max, pressure_min;
};

SweepStatistics statistics_of(const Sweep& sweep);

}  // namespace surge
