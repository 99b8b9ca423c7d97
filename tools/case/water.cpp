#include "tools/case/water.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace surge {
namespace {

struct Water {
  double density, viscosity, bulk_modulus;
};

// IAPWS-95 and the IAPWS viscosity at one atmosphere, computed with the Python package iapws 1.5.5.
// The modulus is the isentropic one, density x (speed of sound)^2, as a pressure wave needs.
constexpr double table_step = 5;
constexpr std::array<Water, 21> table{{
    {999.8, 1.7914e-6, 1.967e9},   // 0 C
    {1000.0, 1.5182e-6, 2.034e9},  // 5 C
    {999.7, 1.3063e-6, 2.094e9},   // 10 C
    {999.1, 1.1386e-6, 2.147e9},   // 15 C
    {998.2, 1.0034e-6, 2.193e9},   // 20 C
    {997.0, 0.8927e-6, 2.234e9},   // 25 C
    {995.6, 0.8007e-6, 2.268e9},   // 30 C
    {994.0, 0.7234e-6, 2.296e9},   // 35 C
    {992.2, 0.6578e-6, 2.319e9},   // 40 C
    {990.2, 0.6017e-6, 2.338e9},   // 45 C
    {988.0, 0.5531e-6, 2.351e9},   // 50 C
    {985.7, 0.5109e-6, 2.360e9},   // 55 C
    {983.2, 0.4740e-6, 2.365e9},   // 60 C
    {980.6, 0.4415e-6, 2.366e9},   // 65 C
    {977.8, 0.4127e-6, 2.363e9},   // 70 C
    {974.8, 0.3872e-6, 2.357e9},   // 75 C
    {971.8, 0.3643e-6, 2.348e9},   // 80 C
    {968.6, 0.3439e-6, 2.336e9},   // 85 C
    {965.3, 0.3255e-6, 2.321e9},   // 90 C
    {961.9, 0.3089e-6, 2.303e9},   // 95 C
    {958.3, 0.2938e-6, 2.282e9},   // 100 C
}};

/// IAPWS, Revised Supplementary Release on Saturation Properties of Ordinary Water Substance (1992), equation 1,
/// as the package iapws gives it.
double vapour_pressure(double kelvin) {
  constexpr double critical_temperature = 647.096, critical_pressure = 22.064e6;
  constexpr std::array factors{-7.85951783, 1.84408259, -11.7866497, 22.6807411, -15.9618719, 1.80122502};
  constexpr std::array powers{1.0, 1.5, 3.0, 3.5, 4.0, 7.5};
  double sum = 0;
  for (std::size_t i = 0; i < factors.size(); ++i)
    sum += factors[i] * std::pow(1 - kelvin / critical_temperature, powers[i]);
  return critical_pressure * std::exp(critical_temperature / kelvin * sum);
}

}  // namespace

/// Between rows, the viscosity to the power -1/2 is very nearly linear.
Fluid water_at(double temperature) {
  const std::size_t row = std::min(static_cast<std::size_t>(temperature / table_step), table.size() - 2);
  const double share = temperature / table_step - static_cast<double>(row);
  const Water &cooler = table[row], &warmer = table[row + 1];
  return {.density = std::lerp(cooler.density, warmer.density, share),
          .viscosity = 1 / square(std::lerp(1 / std::sqrt(cooler.viscosity), 1 / std::sqrt(warmer.viscosity), share)),
          .bulk_modulus = std::lerp(cooler.bulk_modulus, warmer.bulk_modulus, share),
          .vapour_pressure = vapour_pressure(temperature + 273.15),
          .temperature = temperature};
}

/// The troposphere of the ICAO standard atmosphere (1993), with the constants of the Python package ambiance 1.3.1.
double standard_atmosphere(double altitude) {
  constexpr double sea_level_pressure = 101325, sea_level_temperature = 288.15, lapse_rate = 6.5e-3;
  constexpr double gravity = 9.80665, gas_constant = 287.05287, earth_radius = 6356766;
  const double geopotential = earth_radius * altitude / (earth_radius + altitude);
  return sea_level_pressure *
         std::pow(1 - lapse_rate * geopotential / sea_level_temperature, gravity / (gas_constant * lapse_rate));
}

}  // namespace surge
