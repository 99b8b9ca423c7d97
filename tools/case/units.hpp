#pragma once

#include <string>
#include <string_view>

#include "models/key.hpp"

namespace surge {

/// How results are shown.
enum class UnitSystem { si, us };

/// shown = (value - offset) / factor, where value is in the dimension's own unit (models/key.hpp).
struct Unit {
  std::string_view symbol;
  double factor = 1, offset = 0;
};

/// The unit that results are shown in: m, bar, L/s; or ft, psi, cfs.
Unit display_unit(Dimension dimension, UnitSystem system);
/// To about four figures, with the unit: "12.35 bar".
std::string show(double value, Dimension dimension, UnitSystem system);

}  // namespace surge
