#include "tools/case/display.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/core/us_units.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

struct Precision {
  int figures = 4;
  double finest = 0;  ///< the last decimal place is worth at least this, in the dimension's own unit
};

Precision precision_of(Dimension dimension) {
  switch (dimension) {
    case Dimension::pressure: return {4, 200};  // 0.01 bar, 0.1 m, 0.1 psi
    case Dimension::modulus: return {3, 200};
    case Dimension::length: return {4, 1e-5};
    case Dimension::volume: return {3, 2e-6};
    case Dimension::flow: return {4, 2e-7};
    case Dimension::velocity:
    case Dimension::acceleration: return {4, 2e-3};
    case Dimension::time: return {4, 1e-7};
    case Dimension::ratio:
    case Dimension::lifetime: return {3, 1e-4};
    case Dimension::rotation: return {4, 0.05};
    case Dimension::force:
    case Dimension::power:
    case Dimension::torque: return {3, 0.05};
    default: return {};
  }
}

int decimals_for(double number, int figures) {
  return number == 0 ? 0 : figures - 1 - static_cast<int>(std::floor(std::log10(std::abs(number))));
}

bool is_metric(const Unit& unit) { return std::abs(std::remainder(std::log10(unit.factor), 1)) < 1e-9; }

/// "459+61" in hundreds of feet, or "1+250" in kilometres and metres, as the unit of distance is.
std::string station_of(double metres, const DisplayUnits& units) {
  const bool metric = is_metric(distance_unit(units));
  const long long whole = std::llround(std::abs(metres) / (metric ? 1 : foot)), station = metric ? 1000 : 100;
  return fmt::format("{}{}+{:0{}}", metres < 0 && whole > 0 ? "-" : "", whole / station, whole % station,
                     metric ? 3 : 2);
}

int significant_digits(std::string_view numeral) {
  const std::string_view digits = numeral.substr(0, numeral.find_first_of("e "));
  const auto first = std::ranges::find_if(digits, [](char c) { return is_digit(c) && c != '0'; });
  return static_cast<int>(std::count_if(first, digits.end(), is_digit));
}

/// The unit in which to show a message's figure, which is in the unit `metric`.
Unit counterpart(const Unit& metric, Dimension dimension, const DisplayUnits& units) {
  const bool us = units.system == UnitSystem::us;
  if (metric.symbol == "mm") return bore_unit(units);
  if (metric.symbol == "MPa" || metric.symbol == "GPa")
    return us ? find_unit("ksi", Dimension::modulus).value() : metric;
  const Unit shown = display_unit(dimension, units);
  return us || shown.symbol != usual_unit(dimension, units.system).symbol ? shown : metric;
}

/// `metric` is the figure as it reads in its own unit.
std::string reworded(const Figure& figure, std::string_view metric, const DisplayUnits& units) {
  const std::optional<Dimension> dimension = dimension_of(figure.unit);
  if (!dimension) return std::string(metric);
  const Unit given = find_unit(figure.unit, *dimension).value(), unit = counterpart(given, *dimension, units);
  const double value = given.value_of(figure.value);
  const bool has_exponent = metric.find("e-") != std::string_view::npos || metric.find("e+") != std::string_view::npos;
  if (has_exponent) return fmt::format("{} {}", figures_of(value, *dimension, unit), unit.symbol);
  if (unit.symbol == given.symbol) return std::string(metric);
  return fmt::format("{} {}", significant(in_unit(value, unit), std::max(3, significant_digits(metric))), unit.symbol);
}

}  // namespace

Unit display_unit(Dimension dimension, const DisplayUnits& units) {
  if (dimension == Dimension::pressure && units.pressure) return *units.pressure;
  if (dimension == Dimension::length && units.head) return *units.head;
  if (dimension == Dimension::flow && units.flow) return *units.flow;
  return usual_unit(dimension, units.system);
}

Unit distance_unit(const DisplayUnits& units) {
  return units.length.value_or(usual_unit(Dimension::length, units.system));
}

Unit bore_unit(const DisplayUnits& units) {
  return find_unit(units.system == UnitSystem::us ? "in" : "mm", Dimension::length).value();
}

std::string fixed_number(double number, int decimals) {
  std::string text = fmt::format("{:.{}f}", number, std::max(decimals, 0));
  if (text.front() == '-' && text.find_first_not_of("-0.") == std::string::npos) text.erase(0, 1);
  return text;
}

std::string short_number(double number, int decimals) {
  std::string text = fixed_number(number, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::string with_symbol(std::string_view number, std::string_view symbol) {
  return fmt::format("{}{}{}", number, symbol.empty() ? "" : " ", symbol);
}

std::string significant(double number, int figures) {
  const bool extreme = number != 0 && !(std::abs(number) >= 1e-5 && std::abs(number) < 1e9);
  return extreme ? fmt::format("{:.{}g}", number, figures) : short_number(number, decimals_for(number, figures));
}

std::string figures_of(double value, Dimension dimension, const Unit& unit) {
  const Precision precision = precision_of(dimension);
  const double number = in_unit(value, unit);
  if (precision.finest == 0 || !(std::abs(number) < 1e9)) return significant(number, precision.figures);
  const int most_decimals = static_cast<int>(std::floor(1e-9 - std::log10(precision.finest / unit.factor)));
  return short_number(number, std::min(decimals_for(number, precision.figures), most_decimals));
}

std::string show(double value, Dimension dimension, const DisplayUnits& units) {
  const Unit unit = display_unit(dimension, units);
  return with_symbol(figures_of(value, dimension, unit), unit.symbol);
}

std::string distance_text(double metres, const DisplayUnits& units) {
  if (!std::isfinite(metres)) return "-";
  const Unit unit = distance_unit(units);
  const int decimals = unit.factor > 100 ? 3 : unit.factor >= 1 ? 1 : 0;
  return replace_all(with_symbol(fixed_number(in_unit(metres, unit), decimals), unit.symbol), ".0 ", " ");
}

std::string chainage_text(double metres, const DisplayUnits& units) {
  return units.stations && std::abs(metres) < 1e9 ? station_of(metres, units) : distance_text(metres, units);
}

std::string in_display_units(const Message& message, const DisplayUnits& units) {
  const std::string_view metric = message.text();
  std::string text;
  std::size_t done = 0;
  for (const Message::PlacedFigure& figure : message.figures()) {
    text += metric.substr(done, figure.start - done);
    const bool is_place = figure.unit == "m" && text.ends_with("chainage ") && (units.stations || units.length);
    text += is_place ? chainage_text(figure.value, units)
                     : reworded(figure, metric.substr(figure.start, figure.length), units);
    done = figure.start + figure.length;
  }
  return text.append(metric.substr(done));
}

}  // namespace surge
