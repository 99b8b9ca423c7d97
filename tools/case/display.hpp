#pragma once

#include <optional>
#include <string>

#include "engine/core/message.hpp"
#include "tools/case/units.hpp"

// The units in which results are shown, and the figures that a number is given to.
namespace surge {

/// A case's `units` and its [display].
struct DisplayUnits {
  /// The system's usual units. It converts implicitly, since a system alone is a whole choice.
  DisplayUnits(UnitSystem of = UnitSystem::si) : system(of), stations(of == UnitSystem::us) {}

  UnitSystem system;
  /// Those that the case chose. `head` is for levels and heights too, and `length` for distances along a pipe.
  std::optional<Unit> pressure, head, flow, length;
  bool stations;                               ///< chainages read "459+61"
  double unit_weight = Fluid().unit_weight();  ///< N/m3, for a pressure in m or ft
};

/// m, bar and L/s; or ft, psi and gpm; or what the case chose. A length is taken to be a head or a level.
Unit display_unit(Dimension dimension, const DisplayUnits& units);
/// For chainages and the lengths of pipes.
Unit distance_unit(const DisplayUnits& units);
/// For bores, orifices and walls: mm or in.
Unit bore_unit(const DisplayUnits& units);

/// The number alone, to the figures that its dimension deserves: at most four, and none finer than an engineer would
/// read, such as 0.01 bar. So rounding noise is "0".
std::string figures_of(double value, Dimension dimension, const Unit& unit);
/// A number that is already in its unit, to so many significant figures, with no exponent unless it is extreme.
std::string significant(double number, int figures);
/// With exactly that many decimals, and never as "-0.0".
std::string fixed_number(double number, int decimals);
/// With at most that many, and no zeros at the end.
std::string short_number(double number, int decimals);

/// "12.35 bar", or the number alone if the symbol is empty.
std::string with_symbol(std::string_view number, std::string_view symbol);

/// With its unit: "12.35 bar".
std::string show(double value, Dimension dimension, const DisplayUnits& units);

/// A length along a pipe: "1380 m", "1080.5 m"; "-" if it is unknown.
std::string distance_text(double metres, const DisplayUnits& units);
/// The same, or the station "35+43" if the case has stations.
std::string chainage_text(double metres, const DisplayUnits& units);

/// A figure that changes its unit has as many digits as before, and at least three. One that follows the word
/// "chainage" is shown as other chainages are.
std::string in_display_units(const Message& message, const DisplayUnits& units);

}  // namespace surge
