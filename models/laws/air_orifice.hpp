#pragma once

#include "engine/core/dual.hpp"

namespace surge {

/// An opening between a space and the atmosphere. Air flows through it isentropically, and chokes below a pressure
/// ratio of 0.528.
class AirOrifice {
 public:
  /// An orifice that passes no air.
  AirOrifice() = default;
  /// The air's temperature is in C, and is the same on both sides.
  AirOrifice(double diameter, double discharge_coefficient, double temperature);

  /// The flow into the space at this absolute pressure in atmospheres, as m3/s of free air (at atmospheric pressure).
  Dual inflow(const Dual& pressure) const;

 private:
  double capacity_ = 0;  ///< Cd A sqrt(R T), m3/s
};

/// kg/m3 at a pressure in Pa and a temperature in C.
double air_density(double pressure, double temperature);

}  // namespace surge
