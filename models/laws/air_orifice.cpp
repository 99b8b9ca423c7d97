#include "models/laws/air_orifice.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/basics.hpp"

namespace surge {
namespace {

constexpr double gas_constant = 287.1;  // J/(kg K)
constexpr double freezing = 273.15;     // K

/// psi in mass flow = Cd A p_high / sqrt(R T) x psi, for a ratio of specific heats of 1.4.
/// Within 0.1 Pa of balance it is a straight line, which keeps its slope finite.
Dual flow_function(const Dual& ratio) {
  constexpr double critical = 0.528281787717, near_balance = 1e-6;
  const double r = std::clamp(ratio.value, critical, 1 - near_balance), cooling = std::pow(r, 2.0 / 7);
  const double psi = r / cooling * std::sqrt(7 * (1 - cooling));
  if (ratio.value < critical) return psi;
  if (ratio.value > r) return psi / near_balance * (1 - ratio);
  return chain(ratio, psi, psi / (7 * r) * (5 - cooling / (1 - cooling)));
}

}  // namespace

AirOrifice::AirOrifice(double diameter, double discharge_coefficient, double temperature)
    : capacity_(discharge_coefficient * circle_area(diameter) * std::sqrt(gas_constant * (temperature + freezing))) {}

Dual AirOrifice::inflow(const Dual& pressure) const {
  if (capacity_ == 0) return 0;
  return capacity_ * (pressure.value < 1 ? flow_function(pressure) : -pressure * flow_function(1 / pressure));
}

double air_density(double pressure, double temperature) { return pressure / (gas_constant * (temperature + freezing)); }

}  // namespace surge
