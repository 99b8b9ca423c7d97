#include "tools/results/collapse_wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/results/governing.hpp"
#include "tools/results/shown_unit.hpp"

namespace surge {
namespace {

std::string allowance_text() {
  return fmt::format("an allowance of {:g} % of the pressure's swing", 100 * collapse_allowance);
}

}  // namespace

std::string range_text(double low, double high, const Wording& say) {
  const Unit unit = display_unit(Dimension::pressure, say.units);
  const TwoFigures figures(std::max(std::abs(in_unit(low, unit)), std::abs(in_unit(high, unit))));
  const double from = std::floor(in_unit(low, unit) / figures.step);
  const double to = std::max(from + 1, std::ceil(in_unit(high, unit) / figures.step));
  return fmt::format("{} to {} {}", figures.text(from * figures.step), figures.text(to * figures.step), unit.symbol);
}

std::string highest_text(const ScenarioResult& scenario, const Wording& say) {
  const PeakRange range = peak_range(scenario);
  return range.governs ? range_text(range.low, range.high, say)
                       : say.pressure(highest_pressure_row(scenario.run)->pressure_max);
}

std::string highest_text(const SweepPoint& point, const Wording& say) {
  return std::isnan(point.collapse_high) ? say.pressure(point.pressure_max)
                                         : range_text(point.collapse_low, point.collapse_high, say);
}

std::string collapse_remark(const ScenarioResult& scenario, const Wording& say) {
  const PeakRange range = peak_range(scenario);
  if (std::isnan(range.high)) return "";
  const std::string basis = range.measured ? "measured over time steps, both cavity models and tiny changes of input"
                                           : allowance_text() + "; --refine on the command line measures it";
  const EnvelopeRow& highest = *highest_pressure_row(scenario.run);
  if (highest_follows_collapse(scenario.run)) {
    return fmt::format("This run's peak, {}, follows a cavity's collapse and is uncertain.\nThe range is {}.",
                       say.about(highest.pressure_max, Dimension::pressure), basis);
  }
  if (range.governs) {
    return fmt::format(
        "This run's peak is {}, but an uncertain one after a cavity's collapse may pass it.\nThe range is {}.",
        say.pressure(highest.pressure_max), basis);
  }
  if (range.high - highest.pressure_max <= negligible_share_of_swing * (highest.pressure_max - highest.pressure_min))
    return "";
  return fmt::format("Lower peaks follow a cavity's collapse. They are uncertain, and may reach {}.\nThat is {}.",
                     say.about(range.high, Dimension::pressure), basis);
}

std::string collapse_remark(const Sweep& sweep) {
  const auto has_range = [](const SweepPoint& point) { return !std::isnan(point.collapse_high); };
  if (std::ranges::none_of(sweep.points, has_range)) return "";
  return fmt::format("A highest pressure that follows a cavity's collapse is uncertain. Its range is {}.",
                     allowance_text());
}

std::string doubtful_passes(const Sweep& sweep) {
  const auto count = std::ranges::count(sweep.points, true, &SweepPoint::may_fail);
  if (count == 0) return "";
  return fmt::format(
      "{} of {} points pass as computed, but would fail at the top of the range of a peak that follows a cavity's "
      "collapse",
      count, sweep.points.size());
}

}  // namespace surge
