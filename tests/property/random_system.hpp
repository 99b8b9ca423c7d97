#pragma once

#include <string>

namespace surge::testing {

/// A plausible pumped or gravity system as a case file, with trips, closures and bursts in its first seconds.
/// Its devices are sized on its own steady state, as an engineer would. One seed gives one case on every machine.
std::string random_system(unsigned seed);

}  // namespace surge::testing
