#include "tools/workbench/views/slider.hpp"

#include <algorithm>
#include <cmath>

#include "tools/case/quantities.hpp"
#include "tools/studies/variable.hpp"

namespace surge::workbench {
namespace {

constexpr int stops_each_way = 40;
constexpr double widest_factor = 8;

double power_of_ten_below(double number) { return std::pow(10, std::floor(std::log10(number))); }

/// For a count, a share, a signed value such as a level, or a zero; 0 for a size, whose stops grow by a factor.
double even_step(const Key& key, double number, const Unit& unit) {
  if (key.type == Key::Type::integer) return 1;
  if (key.dimension == Dimension::ratio && key.range.high <= 2) return 0.01 / unit.factor;
  if (key.dimension == Dimension::pressure && key.range.low < 0) return power_of_ten_below(1.5e4 / unit.factor);
  if (key.dimension == Dimension::length && key.range.low < 0) return std::abs(key.range.low) > 1e5 ? 10 : 0.5;
  return number > 0 && key.range.low >= 0 ? 0 : 1;
}

}  // namespace

std::vector<double> slider_stops(const Key& key, double number, const Unit& unit) {
  const double step = even_step(key, number, unit);
  std::vector<double> stops{number};
  for (int i = -stops_each_way; i <= stops_each_way; ++i) {
    const double stop = step > 0 ? rounded((std::round(number / step) + i) * step, 9)
                                 : rounded(number * std::pow(widest_factor, 1.0 * i / stops_each_way), 2);
    if (is_within(unit.value_of(stop), key.range) && std::ranges::count(stops, stop) == 0) stops.push_back(stop);
  }
  std::ranges::sort(stops);
  return stops;
}

}  // namespace surge::workbench
