#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "tools/results/results.hpp"

namespace surge::report {

inline constexpr std::string_view warning_mark = "warning: ", assumption_mark = "assumed: ";

/// Puts figures and places into words, in the case's units.
struct Wording {
  UnitSystem units;

  /// "-" for what is unknown.
  std::string figure(double value, Dimension dimension) const;
  std::string length(double metres) const { return figure(metres, Dimension::length); }
  std::string pressure(double pascals) const { return figure(pascals, Dimension::pressure); }
  std::string time(double seconds) const { return figure(seconds, Dimension::time); }
  /// A level or a chainage, which needs more figures than a length: "1234.56 m".
  std::string level(double metres, int decimals = 2) const;
  std::string chainage(double metres) const { return level(metres, 1); }

  /// "pipe.main at 1080.0 m".
  std::string place(const Outcome& outcome, const EnvelopeRow& row) const;
  std::string place(const Check& check) const;
  /// A check's value, limit or margin.
  std::string figure(double value, const Check& check) const;
  /// Where the column parted; empty if it did not.
  std::string parting(const Outcome& outcome) const;
};

std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// The notes of all the scenarios, each once. One that is not in every scenario names those that it is in.
std::vector<std::string> notes_of(const std::vector<ScenarioResult>& scenarios);

std::string sort_of(const Event& event);
bool falls_below_vapour(const Outcome& outcome);
std::vector<std::span<const RouteRow>> routes_of(const Outcome& outcome);

inline constexpr std::array<int, 5> percentiles{0, 5, 50, 95, 100};

struct SweepStatistics {
  std::size_t passed = 0, errors = 0;
  double share_passed = 0;  ///< of all the points, so that one which could not run counts against it
  /// At each of the percentiles, over the points that ran; linear between ranks.
  std::array<double, percentiles.size()> pressure_max, pressure_min;
};

SweepStatistics statistics_of(const Sweep& sweep);

}  // namespace surge::report
