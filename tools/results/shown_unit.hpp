#pragma once

#include <string_view>

#include "tools/case/units.hpp"

namespace surge {

/// The unit in which to show a number that the results hold in the unit `stored` ("Pa", "m3/s"). A unit with no other
/// form stays as it is, and its symbol then views `stored`; a pure number has no symbol.
Unit shown_unit(std::string_view stored, UnitSystem system);

inline double in_unit(double value, const Unit& unit) { return (value - unit.offset) / unit.factor; }

}  // namespace surge
