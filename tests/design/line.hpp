#pragma once

#include <string>

#include "tests/support/cases.hpp"

namespace surge::testing {

/// 1,000 m of level, frictionless pipe at 1 m/s, shut at once: the head swings by aV/g about 150 m.
inline const std::string line = R"(
settings = {duration = 6, time_step = 0.01}
fluid.density = 1000
reservoir.top = {level = 150, elevation = 0}
node.end.elevation = 0
pipe.line = {from = "top", to = "end", length = 1000, diameter = 0.3, friction_factor = 0, wave_speed = 1000}
valve.V = {from = "end", diameter = 0.3, initial_flow = 0.07068583470577035, close_at = 0.5, closure_time = 0}
)";

/// A pump that lifts 70 L/s by 40 m through the same pipe, and trips.
inline const std::string rising_main = R"(
settings.duration = 30
fluid.density = 1000
reservoir.sump = {level = 2, elevation = 0}
reservoir.tower = {level = 42, elevation = 0}
node.station.elevation = 0
pipe.main = {from = "station", to = "tower", length = 1000, diameter = 0.3, friction_factor = 0, wave_speed = 1000}
[pump.P]
from = "sump"
to = "station"
rated_speed = "1480 rpm"
rated_flow = 0.07
rated_head = 40
efficiency = 0.8
inertia = 0.5
trip_at = 1
)";

inline constexpr double gravity = 9.80665, unit_weight = 1000 * gravity, joukowsky = 1000 / gravity;

inline Document document_of(const std::string& text, const Sets& sets = {}) {
  CaseFile file = parse_case(text);
  for (const std::string& setting : sets) apply_setting(file, setting);
  return resolve(file);
}

}  // namespace surge::testing
