#pragma once

#include <string_view>

#include "tools/case/display.hpp"

namespace surge {

/// The unit in which to show a number that the results hold in the unit `stored` ("Pa", "m3/s"). A unit with no other
/// form stays as it is, and its symbol then views `stored`; a pure number has no symbol.
Unit shown_unit(std::string_view stored, const DisplayUnits& units);
/// The same for a named column, which may be a distance along a pipe.
Unit shown_unit(std::string_view column, std::string_view stored, const DisplayUnits& units);

/// The units of an export. Its US flows are in cfs unless the case chooses a unit, since scripts read those columns.
DisplayUnits export_units(DisplayUnits units);

}  // namespace surge
