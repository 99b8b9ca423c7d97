#pragma once

#include <span>
#include <vector>

#include "tools/case/scenario.hpp"
#include "tools/results/results.hpp"

namespace surge {

/// The rows of each route.
std::vector<std::span<const RouteRow>> routes_of(const Outcome& outcome);

/// Hand estimates from the steady state. A route of several pipes is taken as one pipe with the same travel time and
/// the same sum of length times velocity.
RouteEstimate estimate_route(std::span<const RouteRow> route, const Scenario& scenario, const Outcome& outcome);
std::vector<RouteEstimate> estimate_routes(const Scenario& scenario, const Outcome& outcome);

}  // namespace surge
