#include "tools/case/quantities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/case/display.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

constexpr std::size_t units_named = 7;
constexpr int longest_quoted = 60;
/// A key whose range goes above this is not a fraction, so a percentage is not suggested for it.
constexpr double largest_share = 2;

/// The unit in which messages give a value that the case did not write.
Unit quoted_unit(Dimension dimension) {
  return dimension == Dimension::pressure ? Unit{"bar", 1e5} : Unit{own_unit(dimension)};
}

std::string quantity_text(double value, const Unit& unit) {
  return with_symbol(fmt::format("{:g}", in_unit(value, unit)), unit.symbol);
}

std::string range_text(const Range& range, const Unit& unit) {
  const std::string low = quantity_text(range.low, unit), high = quantity_text(range.high, unit);
  if (range.low == -infinity) return range.high == infinity ? "" : "up to " + high;
  if (range.high == infinity) return (range.excludes_low ? "above " : "at least ") + low;
  return range.excludes_low ? fmt::format("above {}, up to {}", low, high) : fmt::format("{} to {}", low, high);
}

std::string with_article(std::string_view noun) {
  return fmt::format("{} {}", noun.starts_with('a') ? "an" : "a", noun);
}

std::vector<std::string_view> symbols_of(Dimension dimension) {
  std::vector<std::string_view> symbols;
  for (const Unit& unit : units_of(dimension)) symbols.push_back(unit.symbol);
  return symbols;
}

/// The commonest unit that puts the number in range, as a suggestion; empty if there is none.
std::string likely_unit(double number, Dimension dimension, const Range& range, const UnitContext& unit_context) {
  if (dimension == Dimension::ratio && range.high > largest_share) return "";
  std::vector<Unit> units = units_of(dimension, unit_context.unit_weight);
  units.resize(std::min(units.size(), units_named));
  if (unit_context.units == UnitSystem::us) {
    units.insert(units.begin(), usual_unit(dimension, UnitSystem::us));
    if (dimension == Dimension::length && range.high <= plausible::bore.high)
      units.front() = *find_unit("in", dimension);
  }
  if (dimension == Dimension::pressure && units.front().value_of(number) < -Fluid().atmospheric_pressure) {
    // That would be below a perfect vacuum, so it is more likely a head.
    units.front() = *find_unit(unit_context.units == UnitSystem::us ? "ft" : "m", dimension, unit_context.unit_weight);
  }
  const auto fits =
      std::ranges::find_if(units, [&](const Unit& unit) { return is_within(unit.value_of(number), range); });
  return fits == units.end() ? "" : fmt::format("did you mean \"{} {}\"?", number, fits->symbol);
}

/// A pipe's class as the quantity that it names: "PN10" is 10 bar, and "SDR 17" is 17.
std::optional<Written> designated(std::string_view text, Dimension dimension) {
  const std::size_t start = std::min(text.find_first_of("0123456789"), text.size());
  const std::string prefix = to_lower(trim(text.substr(0, start)));
  const std::optional<double> number = parse_number(text.substr(start));
  if (number && dimension == Dimension::pressure && prefix == "pn") return Written{*number, "bar"};
  if (number && dimension == Dimension::ratio && (prefix == "sdr" || prefix == "dr")) return Written{*number};
  return std::nullopt;
}

/// The error for a value that does not begin with a number, such as a pipe's designation.
QuantityError not_a_quantity(const Value& value, Dimension dimension) {
  const std::string text = value.as<std::string>() != nullptr ? to_lower(*value.as<std::string>()) : "";
  const double size = text.size() > 2 ? parse_number(text.substr(2)).value_or(0) : 0;
  QuantityError objection{"is not " + with_article(name_of(dimension)), unit_advice(dimension)};
  if (size > 0 && text.starts_with("dn") && dimension == Dimension::length)
    objection.remedy =
        fmt::format("a DN is only nominal: give the true size, such as \"{} mm\", or a pipe's nominal_size", size);
  return objection;
}

QuantityError wrong_unit(const Written& written, Dimension dimension) {
  const std::string unit = as_ascii(written.unit);
  if (const std::optional<double> metres = parse_number(unit);
      metres && unit.starts_with('+') && dimension == Dimension::length) {
    const bool in_kilometres = std::min(unit.find('.'), unit.size()) == 4;
    return {"is a station, which only a chainage may be",
            fmt::format("write \"{:.12g} {}\"", written.number * (in_kilometres ? 1000 : 100) + *metres,
                        in_kilometres ? "m" : "ft")};
  }
  if (unit.size() > 1 && unit.starts_with('/') && is_digit(unit[1]))
    return {"is a fraction", "write it with a decimal point, such as \"0.3125 in\" for 5/16 in"};
  if (unit.starts_with(',') || unit.starts_with('.') || is_digit(unit.front())) {
    return {"is not a number", "write a decimal point, and no thousands separator: 1250.5"};
  }
  if (const std::optional<Dimension> other = dimension_of(unit)) {
    return {fmt::format("is {}, not {}", *other == Dimension::ratio ? "a percentage" : with_article(name_of(*other)),
                        with_article(name_of(dimension))),
            unit_advice(dimension)};
  }
  return {fmt::format("has the unknown unit {}", in_quotes(characters(unit, 0, longest_quoted))),
          unit_advice(dimension)};
}

QuantityError out_of_range(const Written& written, const Unit& unit, Dimension dimension, const Range& range,
                           const UnitContext& unit_context) {
  const double value = unit.value_of(written.number);
  if (!std::isfinite(value)) return {"is not a finite number", unit_advice(dimension)};
  const bool keeps_unit = unit_context.units == UnitSystem::us && !written.unit.empty();
  const std::string allowed = range_text(range, keeps_unit ? unit : quoted_unit(dimension));
  const bool slip_is_likely = written.unit.empty() || written.unit == own_unit(dimension);
  const std::string meant = slip_is_likely ? likely_unit(written.number, dimension, range, unit_context) : "";
  if (!meant.empty() && written.unit.empty() && dimension != Dimension::ratio) {
    return {"means " + in_own_unit(value, dimension), meant};
  }
  return {fmt::format("is out of range ({})", allowed), meant.empty() ? "give a value in that range" : meant};
}

}  // namespace

double read_quantity(const Value& value, Dimension dimension, const Range& range, const UnitContext& unit_context) {
  std::optional<Written> written = written_in(value);
  if (const auto* text = value.as<std::string>(); text != nullptr && !written) written = designated(*text, dimension);
  if (!written) throw not_a_quantity(value, dimension);
  if (written->unit.empty() && needs_unit(dimension)) {
    const std::string meant = likely_unit(written->number, dimension, range, unit_context);
    throw QuantityError{"needs a unit",
                        fmt::format("{}{}{}", meant, meant.empty() ? "" : " Or ", unit_advice(dimension))};
  }
  const std::optional<Unit> unit =
      written->unit.empty() ? Unit() : find_unit(written->unit, dimension, unit_context.unit_weight);
  if (!unit) throw wrong_unit(*written, dimension);
  const double result = unit->value_of(written->number);
  if (!is_within(result, range)) throw out_of_range(*written, *unit, dimension, range, unit_context);
  return result;
}

std::string as_written(const Value& value) {
  if (const auto* flag = value.as<bool>()) return *flag ? "true" : "false";
  if (const auto* number = value.as<double>()) return fmt::format("{}", *number);
  if (const auto* text = value.as<std::string>()) {
    const std::string_view start = characters(*text, 0, longest_quoted);
    return in_quotes(start) + (start.size() < text->size() ? "..." : "");
  }
  return value.as<Array>() != nullptr ? "[...]" : "{...}";
}

std::string unquoted(const Value& value) {
  const auto* text = value.as<std::string>();
  return text != nullptr ? *text : as_written(value);
}

std::optional<Written> written_in(const Value& value) {
  if (const auto* number = value.as<double>()) return Written{*number};
  const auto* text = value.as<std::string>();
  return text != nullptr ? split_quantity(*text) : std::nullopt;
}

bool is_within(double value, const Range& range) {
  return std::isfinite(value) && value <= range.high && (range.excludes_low ? value > range.low : value >= range.low);
}

std::string in_own_unit(double value, Dimension dimension) { return quantity_text(value, quoted_unit(dimension)); }

std::string describe(const Range& range, Dimension dimension) { return range_text(range, quoted_unit(dimension)); }

std::string unit_advice(Dimension dimension) {
  if (dimension == Dimension::ratio) return "give a number with no unit";
  std::vector<std::string_view> symbols = symbols_of(dimension);
  symbols.resize(std::min(symbols.size(), units_named));
  return fmt::format("give the {} in {}", name_of(dimension), listed(symbols));
}

}  // namespace surge
