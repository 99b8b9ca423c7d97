#pragma once

#include "tools/report/page.hpp"
#include "tools/workbench/editing/statements.hpp"
#include "tools/workbench/views/json.hpp"

// What the page draws of one scenario, in the units that the case is shown in. Only a `chainage` and a `centre`, which
// the page hands back to place a device, are in m.
namespace surge::workbench {

/// Each route's lines of head and of pressure, its pipes, and the elements along it.
Json long_sections_of(const report::Page& page, const ScenarioResult& scenario);

/// The nodes and links; null if the case has no coordinates.
Json plan_of(const Results& results, const ScenarioResult& scenario);

/// The head and pressure in time at a row of the run's routes, from the frames of the wave, with the true extremes.
Json histories_at(const Results& results, const RunResult& run, std::size_t route_row);
/// All that was recorded of an element.
Json histories_of(const Results& results, const RunResult& run, const KeyPath& owner);

/// The head along the rows from `first`, frame by frame.
Json wave_along(const Results& results, const RunResult& run, std::size_t first, std::size_t count);

}  // namespace surge::workbench
