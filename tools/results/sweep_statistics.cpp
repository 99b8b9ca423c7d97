#include "tools/results/sweep_statistics.hpp"

#include <algorithm>
#include <cmath>

namespace surge {
namespace {

std::array<double, percentiles.size()> percentiles_of(const Sweep& sweep, double SweepPoint::*extreme) {
  std::vector<double> sorted;
  for (const SweepPoint& point : sweep.points) {
    if (!std::isnan(point.*extreme)) sorted.push_back(point.*extreme);
  }
  std::ranges::sort(sorted);
  std::array<double, percentiles.size()> values{};
  std::ranges::transform(percentiles, values.begin(), [&](int percent) {
    if (sorted.empty()) return unknown;
    const double rank = percent * static_cast<double>(sorted.size() - 1) / 100;
    const auto below = static_cast<std::size_t>(rank);
    return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], rank - std::floor(rank));
  });
  return values;
}

}  // namespace

SweepStatistics statistics_of(const Sweep& sweep) {
  SweepStatistics statistics{.pressure_max = percentiles_of(sweep, &SweepPoint::pressure_max),
                             .pressure_min = percentiles_of(sweep, &SweepPoint::pressure_min)};
  for (const SweepPoint& point : sweep.points) {
    statistics.passed += point.passed ? 1 : 0;
    statistics.errors += point.error.empty() ? 0 : 1;
  }
  statistics.share_passed = static_cast<double>(statistics.passed) / static_cast<double>(sweep.points.size());
  return statistics;
}

}  // namespace surge
