#pragma once

#include <vector>

#include "engine/air/leg.hpp"
#include "engine/core/notes.hpp"
#include "engine/steady/steady.hpp"

// Where the water surfaces stand in the steady state.
namespace surge {

/// A leg's share of the air that is trapped at its site.
struct TrappedInLeg {
  Leg leg;
  double volume;  ///< m3
};

/// How a site's trapped air lies, given the flows without it. A flow carries it into the legs that it leaves by; at
/// rest it lies in all. Their surfaces are at one level.
std::vector<TrappedInLeg> share_trapped_air(const System& system, const AirSites& sites, const AirSite& site,
                                            const SteadyState& steady);

/// Fills in the state's `air` and `dry` from its grade lines, and gives dry nodes the head of their air. `open` and
/// `trapped` are by site. Throws a Refusal where air would have to pass a low point.
void find_initial_surfaces(const System& system, const AirSites& sites, const std::vector<bool>& open,
                           const std::vector<std::vector<TrappedInLeg>>& trapped, SteadyState& steady, Notes& notes);

}  // namespace surge
