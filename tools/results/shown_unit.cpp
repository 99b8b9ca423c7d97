#include "tools/results/shown_unit.hpp"

namespace surge {

Unit shown_unit(std::string_view stored, UnitSystem system) {
  if (stored == "1" || stored == "-") return {};
  if (stored == "N") return system == UnitSystem::us ? Unit{"lbf", 4.4482216152605} : Unit{"kN", 1000};
  const std::optional<Dimension> dimension = dimension_of(stored);
  return dimension && own_unit(*dimension) == stored ? display_unit(*dimension, system) : Unit{stored};
}

}  // namespace surge
