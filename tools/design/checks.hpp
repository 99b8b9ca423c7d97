#pragma once

#include "tools/case/scenario.hpp"
#include "tools/results/results.hpp"

namespace surge {

/// Holds an outcome against every rule of the scenario's `[limits]`. It needs no histories.
ScenarioResult judge(const Scenario& scenario, Outcome outcome);

}  // namespace surge
