// Starts and stops. validation/theory/operation.cpp has the motor's run-up against an independent calculation.
#include "tests/models/systems.hpp"

using namespace surge;
using namespace surge::testing;

namespace {

const std::string station = R"(
settings = {duration = 60, time_step = 0.01, output_interval = 0.01}
reservoir.sump = {level = 5, elevation = 0}
reservoir.top = {level = 40, elevation = 0}
node.inlet.elevation = 0
pipe.main = {from = "inlet", to = "top", length = 300, diameter = 0.3, wave_speed = 1000, friction_factor = 0.02}
[pump.P]
from = "sump"
to = "inlet"
rated_flow = 0.07
rated_head = 36
rated_speed = "1500 rpm"
efficiency = 0.8
inertia = 2
)";

const std::string motor = "pump.P.motor_torque=[[0, 1.5], [0.85, 2.5], [1, 1.2], [1.02, 0]]";

double speed_at(const RunResult& result, double time) {
  return at_time(result, result.history_of("pump", "P", "speed"), time);
}

}  // namespace

TEST_CASE("a ramped stop takes its stop_time, and a stop with none is a trip") {
  const RunResult ramped = run(station, {"pump.P.stop_at=2", "pump.P.stop_time=20"});
  CHECK(speed_at(ramped, 2) == near(1500));
  CHECK(speed_at(ramped, 7) == near(1125));
  CHECK(std::abs(speed_at(ramped, 22)) < 1e-6);
  const RunResult cut = run(station, {"pump.P.stop_at=2"});
  CHECK(speed_at(cut, 3) == near(speed_at(run(station, {"pump.P.trip_at=2"}), 3)));
  CHECK(has_note(cut, "no stop_time"));
}

TEST_CASE("a motor restarts a pump that is turning backwards, and regains the duty") {
  const RunResult result =
      run(station, {motor, "pump.P.check_valve=false", "pump.P.trip_at=0", "pump.P.restart_at=20"});
  const double backwards = speed_at(result, 20);
  CHECK(backwards < -1000);
  // At runaway the water gives no torque, so at first the locked-rotor torque alone turns the inertia.
  const double rated_torque = result.fluid.unit_weight() * 0.07 * 36 / 0.8 / (50 * pi);
  CHECK(speed_at(result, 20.01) - backwards == near(0.01 * 1.5 * rated_torque / 2 * 30 / pi, 0.02));
  CHECK(has_note(result, "started while turning backwards"));
  CHECK(result.history_of("pump", "P", "flow").back() == near(result.link("P").flow_initial, 1e-3));
}

TEST_CASE("a star-delta starter with no timer changes over by the speed") {
  const RunResult result = run(station, {motor, "pump.P.start_at=0", "pump.P.starter=star_delta"});
  CHECK(speed_at(result, first_event(result, "P", "changes from star to delta").time) == near(0.8 * 1500, 0.01));
}

TEST_CASE("a motor that is too weak stalls or is overloaded, and says so") {
  CHECK(has_note(run(station, {"pump.P.motor_torque=[[0, 0.2], [1, 0.2]]", "pump.P.start_at=0"}), "stalls at"));
  CHECK(has_note(run(station, {"pump.P.motor_power=22 kW"}), "more than its motor_power"));
  CHECK_FALSE(has_note(run(station, {"pump.P.motor_power=37 kW"}), "more than its motor_power"));
}

TEST_CASE("with no motor_torque a start is an even ramp, whatever the starter") {
  const RunResult result = run(station, {"pump.P.start_time=10", "pump.P.starter=soft"});
  CHECK(speed_at(result, 4) == near(600));
  CHECK(has_note(result, "its starter has no effect"));
}

TEST_CASE("a motor's curve must reach from standstill to the running speed") {
  CHECK(contains(error_of(station, {"pump.P.motor_torque=[[0.5, 2], [1, 1]]"}), "no torque at standstill"));
  CHECK(contains(error_of(station, {"pump.P.motor_torque=[[0, 2], [0.8, 1]]"}), "short of the running speed"));
}

TEST_CASE("a disabled pump that is due to start is named") {
  CHECK(has_note(run(station, {motor, "pump.P.start_at=1", "pump.P.enabled=false"}), "neither trips nor starts"));
}
