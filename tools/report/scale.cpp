#include "tools/report/scale.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "tools/case/display.hpp"

namespace surge::report {
namespace {

/// A line that hardly moves is drawn level, not magnified until its rounding shows.
Extent with_room(Extent values) {
  if (values.empty() || !std::isfinite(values.span())) return {0, 1};
  const double size = std::max(std::abs(values.low), std::abs(values.high));
  const double least = size > 1e-9 ? size * 1e-4 : 1;
  if (values.span() >= least) return values;
  const double middle = std::midpoint(values.low, values.high), half = values.span() > 0 ? least : 100 * least;
  return size > 1e-9 ? Extent{middle - half, middle + half} : Extent{-1, 1};
}

void append_unless_level(std::vector<PlotPoint>& kept, PlotPoint point) {
  const std::size_t n = kept.size();
  if (n >= 2 && kept[n - 1].y == point.y && kept[n - 2].y == point.y) kept.pop_back();
  kept.push_back(point);
}

}  // namespace

double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * power >= least * (1 - 1e-9)) return multiple * power;
  }
  return 10 * power;
}

Scale::Scale(Extent values, double from, double to, double spacing, Ends ends)
    : values_(with_room(values)), from_(from), to_(to), logarithmic_(ends == Ends::logarithmic && values_.low > 0) {
  step_ = round_step(values_.span() * spacing / std::abs(to - from));
  if (ends == Ends::round) {
    values_ = {std::floor(values_.low / step_ + 1e-9) * step_, std::ceil(values_.high / step_ - 1e-9) * step_};
  }
}

double Scale::operator()(double value) const {
  const double share = logarithmic_ ? std::log(value / values_.low) / std::log(values_.high / values_.low)
                                    : (value - values_.low) / values_.span();
  return from_ + share * (to_ - from_);
}

std::vector<double> Scale::ticks() const {
  std::vector<double> ticks;
  if (logarithmic_) {
    const bool decades_only = values_.high / values_.low > 300;
    for (double tick = round_step(values_.low); tick <= values_.high * (1 + 1e-9); tick = round_step(tick * 1.5)) {
      if (!decades_only || std::abs(std::remainder(std::log10(tick), 1)) < 1e-6) ticks.push_back(tick);
    }
    return ticks;
  }
  const double first = std::ceil(values_.low / step_ - 1e-6);
  for (int i = 0; first + i <= values_.high / step_ + 1e-6; ++i) ticks.push_back((first + i) * step_);
  return ticks;
}

std::string Scale::tick_text(double tick) const {
  const double step = logarithmic_ ? tick : step_;
  return fixed_number(tick, std::max(0, -static_cast<int>(std::floor(std::log10(step) + 1e-9))));
}

int Scale::decimals() const { return std::max(1, 3 - static_cast<int>(std::floor(std::log10(values_.span() / 2)))); }

std::vector<PlotPoint> thinned(std::span<const PlotPoint> points, double width) {
  std::vector<PlotPoint> kept;
  for (std::size_t first = 0, end = 0; first < points.size(); first = end) {
    const bool known = std::isfinite(points[first].y);
    std::size_t lowest = first, highest = first;
    for (end = first + 1; end < points.size() && std::isfinite(points[end].y) == known; ++end) {
      if (known && !(points[end].x - points[first].x < width)) break;
      if (points[end].y < points[lowest].y) lowest = end;
      if (points[end].y > points[highest].y) highest = end;
    }
    const bool opens = first == 0 || !std::isfinite(points[first - 1].y);
    const bool closes =
        known && (end == points.size() || !std::isfinite(points[end].y) || points[end].x - points[end - 1].x >= width);
    std::array<std::size_t, 4> chosen{opens ? first : lowest, lowest, highest, closes ? end - 1 : lowest};
    std::ranges::sort(chosen);
    std::for_each(chosen.begin(), std::unique(chosen.begin(), chosen.end()),
                  [&](std::size_t i) { append_unless_level(kept, points[i]); });
  }
  return kept;
}

double value_at(std::span<const PlotPoint> points, double x) {
  const auto after = std::ranges::lower_bound(points, x, {}, &PlotPoint::x);
  if (after == points.end()) return unknown;
  if (after->x == x) return after->y;
  if (after == points.begin()) return unknown;
  const PlotPoint& before = *(after - 1);
  return before.y + (after->y - before.y) * (x - before.x) / (after->x - before.x);
}

}  // namespace surge::report
