#pragma once

#include <string>

#include "models/framework/key.hpp"
#include "tools/case/document.hpp"
#include "tools/case/units.hpp"

namespace surge {

/// What is needed to convert a written quantity and to word its errors.
struct UnitContext {
  double unit_weight = Fluid().unit_weight();  ///< for a pressure in m or ft
  UnitSystem units = UnitSystem::si;           ///< for suggestions
};

/// Why a value cannot be taken. The message follows "address = value".
struct QuantityError {
  std::string message, remedy;
};

/// A bare number or a text with a unit, as a value within the range. Throws QuantityError.
double read_quantity(const Value& value, Dimension dimension, const Range& range, const UnitContext& unit_context);

/// A value as a message quotes it.
std::string as_written(const Value& value);
/// A text as it is, and anything else as it was written: an id or a name may be given as a number.
std::string unquoted(const Value& value);
/// A bare number, or a text that begins with a number. Its unit is a view into the value.
std::optional<Written> written_in(const Value& value);

bool is_within(double value, const Range& range);
/// "600 m"; a pressure in bar.
std::string in_own_unit(double value, Dimension dimension);
/// "0 to 1", "above 0, up to 30 m"; empty if there are no bounds.
std::string describe(const Range& range, Dimension dimension);
/// What to write for a dimension: "give the length in m, mm, cm, km, in or ft".
std::string unit_advice(Dimension dimension);

}  // namespace surge
