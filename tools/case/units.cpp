#include "tools/case/units.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "engine/core/us_units.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

// Exact by definition.
constexpr double us_gallon = 231 * inch * inch * inch, imperial_gallon = 4.54609e-3, acre_foot = 43560 * cubic_foot;
constexpr double minute = 60, hour = 3600, day = 86400;
constexpr double kilogram_force = 9.80665, pound_force = pound * kilogram_force;
constexpr double mercury = 13595.1 * kilogram_force;  // Pa in a metre of it
constexpr double slug = pound_force / foot;

struct Definition {
  std::string_view symbol;
  double factor;
  std::string_view other_spellings;  ///< separated by blanks, in the form that `plain` gives
  double offset = 0;
  bool of_liquid = false;  ///< a pressure as a height
};

struct Measure {
  Dimension dimension;
  std::string_view name;
  std::string_view own, shown_si, shown_us;
  std::vector<Definition> units;
};

// clang-format off
std::vector<Measure> measures_of_motion() {
  return {
    {Dimension::ratio, "plain number", "", "", "", {{"%", 0.01, "pct"}}},
    {Dimension::length, "length", "m", "m", "ft",
     {{"m", 1, "metre metres meter meters mtr mtrs м 米"}, {"mm", 1e-3, "millimetre millimetres millimeter millimeters мм"},
      {"cm", 1e-2, ""}, {"km", 1e3, "kms kilometre kilometres kilometer kilometers км 千米 公里"}, {"in", inch, "inch inches \""},
      {"ft", foot, "foot feet '"}, {"mft", 1e-3 * foot, "millifeet"}, {"um", 1e-6, "micron microns"},
      {"yd", 3 * foot, "yard yards"}, {"mi", 5280 * foot, "mile miles"}}},
    {Dimension::area, "area", "m2", "m2", "ft2",
     {{"m2", 1, "sqm"}, {"cm2", 1e-4, ""}, {"mm2", 1e-6, ""}, {"ft2", square_foot, "sqft"}, {"in2", inch * inch, "sqin"},
      {"ha", 1e4, ""}, {"km2", 1e6, ""}, {"acre", 43560 * square_foot, "acres"}}},
    {Dimension::volume, "volume", "m3", "m3", "ft3",
     {{"m3", 1, "cum kl"}, {"L", 1e-3, "dm3"}, {"ft3", cubic_foot, "cuft cf"},
      {"gal", us_gallon, "usgal gallon"}, {"imp gal", imperial_gallon, "ukgal"}, {"in3", inch * inch * inch, ""},
      {"cm3", 1e-6, ""}, {"acre ft", acre_foot, ""}}},
    {Dimension::time, "time", "s", "s", "s",
     {{"s", 1, "sec secs second seconds"}, {"ms", 1e-3, "msec millisecond milliseconds"}, {"min", minute, "mins minute minutes"},
      {"h", hour, "hr hrs hour hours"}, {"d", day, "day days"}, {"us", 1e-6, ""}}},
    {Dimension::lifetime, "lifetime", "years", "years", "years", {{"years", 1, "year yr yrs"}}},
    {Dimension::velocity, "velocity", "m/s", "m/s", "ft/s", {{"m/s", 1, "mps"}, {"ft/s", foot, "fps"}, {"km/s", 1e3, ""}}},
    {Dimension::acceleration, "acceleration", "m/s2", "m/s2", "ft/s2", {{"m/s2", 1, "m/s/s"}, {"ft/s2", foot, "ft/s/s"}}},
    {Dimension::flow, "flow", "m3/s", "L/s", "gpm",
     {{"L/s", 1e-3, "lps dm3/s"}, {"m3/s", 1, "cms cumec cumecs cum/s"}, {"m3/h", 1 / hour, "cmh cum/h"},
      {"MLD", 1e3 / day, "ml/d"}, {"gpm", us_gallon / minute, "usgpm gal/min"}, {"cfs", cubic_foot, "ft3/s cusec cusecs"},
      {"MGD", 1e6 * us_gallon / day, "mgal/d"}, {"L/min", 1e-3 / minute, "lpm"}, {"m3/d", 1 / day, "cmd kld kl/d"},
      {"m3/min", 1 / minute, ""}, {"L/h", 1e-3 / hour, "lph"}, {"L/d", 1e-3 / day, "lpd"},
      {"IMGD", 1e6 * imperial_gallon / day, "impmgd ukmgd"},
      {"igpm", imperial_gallon / minute, "impgpm ukgpm impgal/min ukgal/min"},
      {"AFD", acre_foot / day, "acreft/d"}, {"gpd", us_gallon / day, "gal/d"}, {"cfm", cubic_foot / minute, "ft3/min"}}},
    {Dimension::rotation, "rotational speed", "rpm", "rpm", "rpm",
     {{"rpm", 1, "r/min rev/min 1/min /min"}, {"rad/s", 30 / pi, ""}, {"rev/s", minute, "rps r/s"}}},
    {Dimension::frequency, "frequency", "Hz", "Hz", "Hz",
     {{"Hz", 1, "1/s /s"}, {"1/min", 1 / minute, "/min rpm spm"}, {"kHz", 1e3, ""}}},
    {Dimension::angle, "angle", "deg", "deg", "deg", {{"deg", 1, "degree degrees"}, {"rad", 180 / pi, ""}}},
  };
}

std::vector<Measure> measures_of_matter() {
  return {
    {Dimension::pressure, "pressure", "Pa", "bar", "psi",
     {{"bar", 1e5, "bars barg bar(g)"}, {"m", 1, "metre metres meter meters mhead mlc", 0, true}, {"kPa", 1e3, "kpag kn/m2"},
      {"MPa", 1e6, "n/mm2"}, {"psi", psi, "psig lbf/in2 lb/in2"}, {"ft", foot, "foot feet fthead", 0, true},
      {"kgf/cm2", 1e4 * kilogram_force, "kg/cm2 ksc"}, {"Pa", 1, "n/m2"}, {"mbar", 100, "hpa"}, {"atm", 101325, ""},
      {"mH2O", 1e3 * kilogram_force, "mwc mwg mws mca"}, {"ftH2O", 1e3 * kilogram_force * foot, ""},
      {"psf", pound_force / square_foot, "lbf/ft2 lb/ft2"}, {"cmH2O", 10 * kilogram_force, "cmwc cmwg cmws"},
      {"mmH2O", kilogram_force, "mmwc mmwg mmws"}, {"inH2O", 1e3 * kilogram_force * inch, "inwc inwg"},
      {"mmHg", mercury * 1e-3, ""}, {"inHg", mercury * inch, ""}}},
    {Dimension::modulus, "modulus or stress", "Pa", "MPa", "psi",
     {{"GPa", 1e9, "gn/m2 kn/mm2"}, {"MPa", 1e6, "n/mm2 mn/m2"}, {"kPa", 1e3, "kn/m2"}, {"Pa", 1, "n/m2"},
      {"psi", psi, "lbf/in2 lb/in2"}, {"ksi", 1e3 * psi, ""}, {"bar", 1e5, ""}, {"kgf/cm2", 1e4 * kilogram_force, "kg/cm2"},
      {"kgf/m2", kilogram_force, "kg/m2"}, {"psf", pound_force / square_foot, "lbf/ft2 lb/ft2"}}},
    {Dimension::compliance, "compliance", "1/Pa", "1/Pa", "1/psi",
     {{"1/Pa", 1, "/pa pa1 m2/n"}, {"1/kPa", 1e-3, "/kpa"}, {"1/MPa", 1e-6, "/mpa"}, {"1/GPa", 1e-9, "/gpa"},
      {"1/psi", 1 / psi, "/psi"}}},
    {Dimension::density, "density", "kg/m3", "kg/m3", "lb/ft3",
     {{"kg/m3", 1, ""}, {"lb/ft3", pound / cubic_foot, "pcf lbm/ft3"}, {"g/cm3", 1e3, "kg/l t/m3 g/ml"},
      {"slug/ft3", slug / cubic_foot, ""}}},
    {Dimension::viscosity, "kinematic viscosity", "m2/s", "m2/s", "ft2/s",
     {{"m2/s", 1, ""}, {"cSt", 1e-6, "mm2/s"}, {"ft2/s", square_foot, ""}, {"St", 1e-4, "cm2/s"}}},
    {Dimension::temperature, "temperature", "C", "C", "F",
     {{"C", 1, "degc celsius"}, {"F", 5.0 / 9, "degf fahrenheit", -160.0 / 9}, {"K", 1, "kelvin", -273.15}}},
    // GD2 is mass times the diameter of gyration squared: four times the inertia.
    {Dimension::inertia, "moment of inertia", "kg m2", "kg m2", "lb ft2",
     {{"kg m2", 1, "nms2"}, {"lb ft2", pound * square_foot, "lbft2wr2 lbft2(wr2) lbmft2"},
      {"kg m2 GD2", 0.25, "kgm2(gd2) kgfm2gd2"}, {"t m2", 1e3, ""}, {"slug ft2", slug * square_foot, ""}}},
    {Dimension::power, "power", "W", "kW", "hp",
     {{"kW", 1e3, ""}, {"W", 1, ""}, {"MW", 1e6, ""}, {"hp", 550 * pound_force * foot, "bhp"}}},
    {Dimension::torque, "torque", "N m", "N m", "lb ft",
     {{"N m", 1, ""}, {"kN m", 1e3, ""}, {"lb ft", pound_force * foot, "lbfft ftlb ftlbf"}, {"kgf m", kilogram_force, ""}}},
    {Dimension::force, "force", "N", "kN", "lbf", {{"kN", 1e3, ""}, {"N", 1, ""}, {"lbf", pound_force, ""}, {"kgf", kilogram_force, ""}}},
    {Dimension::mass, "mass", "kg", "kg", "kg", {{"kg", 1, ""}, {"g", 1e-3, ""}, {"lb", pound, "lbm"}}},
  };
}
// clang-format on

/// A spelling in normal form: lower case, with no multiplication or power signs. "kg·m²" is "kgm2"; "m^3/hr" and "m3
/// h-1" are "m3/h".
std::string plain(std::string_view spelling) {
  // clang-format off
  constexpr std::array<std::array<std::string_view, 2>, 35> rewrites{{
      {"²", "2"}, {"³", "3"}, {"µ", "u"}, {"μ", "u"}, {"°", "deg"}, {"º", "deg"}, {"·", ""},
      {"㎥", "m3"}, {"㎜", "mm"}, {"ℓ", "l"}, {"℃", "degc"},
      {"⁻¹", "-1"}, {"s-1", "/s"}, {"min-1", "/min"}, {"h-1", "/h"}, {"-", ""},
      {"litres", "l"}, {"litre", "l"}, {"liters", "l"}, {"liter", "l"}, {"megal", "ml"}, {"kilol", "kl"},
      {"cubicmetres", "m3"}, {"cubicmeters", "m3"}, {"cubicfeet", "ft3"}, {"gallons", "gal"},
      {"imperial", "imp"}, {"percent", "%"}, {"per", "/"},
      {"/second", "/s"}, {"/sec", "/s"}, {"/hour", "/h"}, {"/hr", "/h"}, {"/day", "/d"}, {"/minute", "/min"}}};
  // clang-format on
  std::string text = to_lower(as_ascii(spelling));
  std::erase_if(text, [](char c) { return std::string_view(" \t^*._").find(c) != std::string_view::npos; });
  for (const auto& [from, to] : rewrites) {
    if (text.find(from) != std::string::npos) text = replace_all(text, from, to);
  }
  return text;
}

const std::map<Dimension, Measure>& measures() {
  static const std::map<Dimension, Measure> all = [] {
    std::map<Dimension, Measure> by_dimension;
    for (const Measure& measure : measures_of_motion()) by_dimension.emplace(measure.dimension, measure);
    for (const Measure& measure : measures_of_matter()) by_dimension.emplace(measure.dimension, measure);
    return by_dimension;
  }();
  return all;
}

using Meanings = std::map<Dimension, const Definition*>;

/// What a spelling stands for in each dimension that has it; null if none has.
const Meanings* meanings_of(std::string_view spelling) {
  static const std::map<std::string, Meanings> by_spelling = [] {
    std::map<std::string, Meanings> all;
    for (const auto& [dimension, measure] : measures()) {
      for (const Definition& unit : measure.units) {
        all[plain(unit.symbol)].emplace(dimension, &unit);
        for (const std::string_view other : split(unit.other_spellings, ' '))
          all[std::string(other)].emplace(dimension, &unit);
      }
    }
    all.erase("");
    return all;
  }();
  const auto found = by_spelling.find(plain(spelling));
  return found == by_spelling.end() ? nullptr : &found->second;
}

const Definition* find_definition(std::string_view spelling, Dimension dimension) {
  const std::vector<Definition>& units = measures().at(dimension).units;
  if (const auto exact = std::ranges::find(units, spelling, &Definition::symbol); exact != units.end()) return &*exact;
  const Meanings* meanings = meanings_of(spelling);
  return meanings != nullptr && meanings->contains(dimension) ? meanings->at(dimension) : nullptr;
}

Unit unit_of(const Definition& unit, double unit_weight) {
  return {unit.symbol, unit.of_liquid ? unit.factor * unit_weight : unit.factor, unit.offset};
}

/// Whether `digits` were too large or too small for a double, and were read as infinity or 0.
bool is_out_of_range(std::string_view digits, double number) {
  return std::isinf(number) || (number == 0 && digits.find_first_of("123456789") < digits.find_first_of("eE"));
}

}  // namespace

double Unit::value_of(double number) const {
  const double per_unit = 1 / factor;  // dividing by 1000 is exact where multiplying by 0.001 is not
  return (per_unit == std::round(per_unit) ? number / per_unit : number * factor) + offset;
}

std::optional<Written> split_quantity(std::string_view text) {
  text = trim(text);
  const std::string converted = is_ascii(text) ? "" : as_ascii(text);
  const std::string_view ascii = converted.empty() ? text : converted;
  const std::string_view size = ascii.substr(ascii.starts_with('-') || ascii.starts_with('+') ? 1 : 0);
  if (size.empty() || !(is_digit(size.front()) || size.front() == '.')) return std::nullopt;
  double number = 0;
  // libc++ has no std::from_chars for a double before its version 20.
  const auto [end, error] = fast_float::from_chars(size.data(), size.data() + size.size(), number);
  if (error != std::errc() || is_out_of_range({size.data(), end}, number)) return std::nullopt;
  const std::string_view figures = characters(text, 0, static_cast<int>(end - ascii.data()));
  return Written{ascii.starts_with('-') ? -number : number, trim(text.substr(figures.size()))};
}

std::optional<double> parse_number(std::string_view text) {
  const std::optional<Written> written = split_quantity(text);
  return written && written->unit.empty() ? std::optional(written->number) : std::nullopt;
}

std::optional<Unit> find_unit(std::string_view spelling, Dimension dimension, double unit_weight) {
  const Definition* unit = find_definition(spelling, dimension);
  return unit != nullptr ? std::optional(unit_of(*unit, unit_weight)) : std::nullopt;
}

std::optional<Dimension> dimension_of(std::string_view spelling) {
  const Meanings* meanings = meanings_of(spelling);
  return meanings != nullptr ? std::optional(meanings->begin()->first) : std::nullopt;
}

std::vector<Unit> units_of(Dimension dimension, double unit_weight) {
  std::vector<Unit> units;
  for (const Definition& unit : measures().at(dimension).units) units.push_back(unit_of(unit, unit_weight));
  return units;
}

bool needs_unit(Dimension dimension) {
  return dimension == Dimension::pressure || dimension == Dimension::temperature || dimension == Dimension::rotation;
}

std::string_view name_of(Dimension dimension) { return measures().at(dimension).name; }

std::string_view own_unit(Dimension dimension) { return measures().at(dimension).own; }

Unit usual_unit(Dimension dimension, UnitSystem system) {
  const Measure& measure = measures().at(dimension);
  return find_unit(system == UnitSystem::si ? measure.shown_si : measure.shown_us, dimension).value_or(Unit());
}

}  // namespace surge
