#pragma once

#include <memory>

#include "engine/network/element.hpp"
#include "models/tanks/chamber.hpp"

// The equations of the surge tanks. One that has drained lets air into the main.
namespace surge {

class Builder;

/// Its level starts at the steady head; if that is above its crest, it spills in the steady state too.
std::shared_ptr<Element> simple_tank(const RigidColumn& connection, const Chamber& chamber, const Builder& builder);

/// It stands at `level` behind a check valve, and refills to there through `refill_resistance` (infinity for never).
std::shared_ptr<Element> one_way_tank(const RigidColumn& connection, const Chamber& chamber, double level,
                                      double refill_resistance, const Builder& builder);

/// Cd A sqrt(2g) in each direction.
struct Ports {
  double inflow, outflow;
};

/// A riser, and an outer tank that is fed through ports at the riser's foot and by what the riser spills.
std::shared_ptr<Element> differential_tank(const RigidColumn& connection, const Chamber& riser, const Chamber& outer,
                                           const Ports& ports, const Builder& builder);

}  // namespace surge
