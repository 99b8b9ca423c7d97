#include "tools/results/shown_unit.hpp"

#include <array>
#include <utility>

namespace surge {

Unit shown_unit(std::string_view stored, UnitSystem system) {
  constexpr std::array<std::pair<std::string_view, Dimension>, 9> dimensions{{{"m", Dimension::length},
                                                                              {"m2", Dimension::area},
                                                                              {"m3", Dimension::volume},
                                                                              {"m/s", Dimension::velocity},
                                                                              {"m3/s", Dimension::flow},
                                                                              {"Pa", Dimension::pressure},
                                                                              {"kg/m3", Dimension::density},
                                                                              {"kg m2", Dimension::inertia},
                                                                              {"N m", Dimension::torque}}};
  for (const auto& [symbol, dimension] : dimensions) {
    if (symbol == stored) return display_unit(dimension, system);
  }
  if (stored == "N") return system == UnitSystem::us ? Unit{"lbf", 4.4482216152605} : Unit{"kN", 1000};
  return {stored == "1" || stored == "-" ? "" : stored};
}

}  // namespace surge
