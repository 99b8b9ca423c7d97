#include "tools/results/us_figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/case/words.hpp"
#include "tools/results/shown_unit.hpp"

namespace surge {
namespace {

struct Counterpart {
  std::string_view si, us;
  Dimension dimension;
};

constexpr std::array<Counterpart, 17> counterparts{{
    {"m3/s", "cfs", Dimension::flow},
    {"L/s", "cfs", Dimension::flow},
    {"m3", "ft3", Dimension::volume},
    {"m2/s", "ft2/s", Dimension::viscosity},
    {"mm2/s", "ft2/s", Dimension::viscosity},
    {"m/s2", "ft/s2", Dimension::acceleration},
    {"m/s", "ft/s", Dimension::velocity},
    {"mm", "in", Dimension::length},
    {"m", "ft", Dimension::length},
    {"bar", "psi", Dimension::pressure},
    {"kPa", "psi", Dimension::pressure},
    {"MPa", "ksi", Dimension::modulus},
    {"GPa", "ksi", Dimension::modulus},
    {"kg/m3", "lb/ft3", Dimension::density},
    {"kg m2", "lb ft2", Dimension::inertia},
    {"kW", "hp", Dimension::power},
    {"C", "F", Dimension::temperature},
}};

bool begins_with_word(std::string_view text, std::string_view word) {
  return text.starts_with(word) &&
         (text.size() == word.size() || std::string_view(" ,;:.)").find(text[word.size()]) != text.npos);
}

/// Of the unit that follows a number; the first number of "2 to 5 m" has the second's. Null if there is none.
const Counterpart* counterpart_after(std::string_view rest) {
  for (const Counterpart& unit : counterparts) {
    if (begins_with_word(rest, unit.si)) return &unit;
  }
  const std::optional<Written> second = rest.starts_with("to ") ? split_quantity(rest.substr(3)) : std::nullopt;
  return second ? counterpart_after(second->unit) : nullptr;
}

std::string converted(std::string_view numeral, double number, const Counterpart& unit) {
  const std::string_view digits = numeral.substr(0, numeral.find('e'));
  const auto first = std::ranges::find_if(digits, [](char c) { return is_digit(c) && c != '0'; });
  const int figures = std::max(3, static_cast<int>(std::count_if(first, digits.end(), is_digit)));
  const double value = find_unit(unit.si, unit.dimension).value().value_of(number);
  const double shown = in_unit(value, find_unit(unit.us, unit.dimension).value());
  if (std::abs(shown) >= std::pow(10, figures) - 0.5) return fmt::format("{:.0f}", shown);
  return fmt::format("{:.{}g}", shown, figures);
}

/// Moves a number with its unit from the start of `rest` to `out`, if one is there.
bool move_quantity(std::string_view& rest, std::string& out) {
  const std::string_view numeral = rest.substr(0, rest.find(' '));
  const std::optional<double> number = numeral.size() < rest.size() ? parse_number(numeral) : std::nullopt;
  const Counterpart* unit = number ? counterpart_after(rest.substr(numeral.size() + 1)) : nullptr;
  if (unit == nullptr) return false;
  out += converted(numeral, *number, *unit) + ' ';
  rest.remove_prefix(numeral.size() + 1);
  if (rest.starts_with(unit->si)) out += unit->us, rest.remove_prefix(unit->si.size());
  return true;
}

}  // namespace

std::string with_us_figures(std::string_view text) {
  std::string out;
  for (bool quoted = false; !text.empty();) {
    const bool begins_word = out.empty() || out.back() == ' ' || out.back() == '(';
    if (!quoted && begins_word && move_quantity(text, out)) continue;
    const std::size_t count = text.starts_with('\\') ? std::min<std::size_t>(2, text.size()) : 1;
    quoted ^= text.starts_with('"');
    out += text.substr(0, count);
    text.remove_prefix(count);
  }
  return out;
}

}  // namespace surge
