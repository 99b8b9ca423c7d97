#pragma once

#include <string>

#include "tools/case/scenario.hpp"
#include "tools/results/results.hpp"

namespace surge {

/// The unit that the case wrote the check's limit in, at its worst place; empty if it is no pressure or stress, or was
/// written without a unit, as "PN10" is.
std::string written_unit_of_limit(const Scenario& scenario, const Check& check);

}  // namespace surge
