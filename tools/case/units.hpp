#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "models/framework/key.hpp"

namespace surge {

/// How results are shown.
enum class UnitSystem { si, us };

/// shown = (value - offset) / factor, where value is in the dimension's own unit (models/framework/key.hpp).
struct Unit {
  std::string_view symbol;
  double factor = 1, offset = 0;

  /// The value of a number written in this unit.
  double value_of(double number) const;
};

/// The reverse of Unit::value_of.
inline double in_unit(double value, const Unit& unit) { return (value - unit.offset) / unit.factor; }

/// "600 mm" as 600 and "mm".
struct Written {
  double number;
  std::string_view unit;  ///< empty for a bare number
};

/// A finite number that is the whole text: "-1.5e3", "+2", ".5".
std::optional<double> parse_number(std::string_view text);
/// Nothing unless the text begins with a finite number.
std::optional<Written> split_quantity(std::string_view text);

/// The unit in any usual spelling: "m3/h", "m³/hr", "M^3/H". `unit_weight`, N/m3, sizes a pressure in m or ft.
std::optional<Unit> find_unit(std::string_view spelling, Dimension dimension,
                              double unit_weight = Fluid().unit_weight());
/// What a unit measures; for "m", a length.
std::optional<Dimension> dimension_of(std::string_view spelling);
/// The dimension's units, the commonest first.
std::vector<Unit> units_of(Dimension dimension, double unit_weight = Fluid().unit_weight());
/// Whether a bare number is refused.
bool needs_unit(Dimension dimension);
/// "length", "rotational speed".
std::string_view name_of(Dimension dimension);
/// The symbol of the dimension's own unit: "m", "Pa", "rpm"; empty for a ratio.
std::string_view own_unit(Dimension dimension);

/// The system's unit for results: m, bar, L/s; or ft, psi, gpm.
Unit usual_unit(Dimension dimension, UnitSystem system);

}  // namespace surge
