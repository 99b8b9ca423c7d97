#include <doctest/doctest.h>

#include "tests/support/approx.hpp"
#include "tests/support/line.hpp"

using namespace surge;
using namespace surge::testing;

namespace {

/// K of the line's valve, from the steady flow with no friction.
double loss_coefficient(const Sets& sets) {
  const RunResult result = steady(line({{1000}}, "friction_factor = 0"), Sets{"valve.outlet.diameter=0.3"} + sets);
  return 150 * 2 * 9.80665 / square(result.link("outlet").flow_initial / line_flow);
}

double opening_at(double time, const Sets& sets) {
  const Sets run_until{"valve.outlet.kv=60", "settings.time_step=0.25", fmt::format("settings.duration={}", time)};
  return run(line(), run_until + sets).history_of("valve", "outlet", "opening").back();
}

/// The line with its valve drawn against the flow, into a reservoir 3 m below the tank.
std::string valve_drawn_backwards(const std::string& keys) {
  return line({{1000}}, "friction_factor = 0") +
         "[reservoir.low]\nlevel = 147\nelevation = 0\n[valve.v]\nfrom = 'low'\nto = 'end'\n" + keys;
}

}  // namespace

TEST_CASE("each type of valve loses what its table says") {
  const auto at = [](std::string_view type, double opening) {
    return loss_coefficient({"valve.outlet.loss_coefficient=2", fmt::format("valve.outlet.type={}", type),
                             fmt::format("valve.outlet.opening={}", opening)});
  };
  CHECK(at("linear", 0.25) == Approx(32));
  CHECK(at("gate", 0.2) == Approx(2 + 24 - 0.16));
  CHECK(at("gate", 0.05) == Approx(2 + 400 - 0.16));  // 1 / sqrt(k) is half that at 0.1
  CHECK(at("butterfly", 0.5) == Approx(2 + 13.71 - 0.4219));
  CHECK(at("globe", 0.5) == Approx(2 + 36 - 9));
  CHECK(at("ball", 0.94445) == Approx(2 + 0.13));
  CHECK(at("cone", 0.5556) == Approx(2 + 17.3 - 0.04));
  CHECK(at("fixed_cone", 0.5) == Approx(8));
  CHECK(at("equal_percentage", 0.5) == Approx(2 / square(0.164)));
  CHECK(loss_coefficient({"valve.outlet.loss_coefficient=2", "valve.outlet.curve=[[0.5, 0.2], [1, 1]]",
                          "valve.outlet.opening=0.25"}) == Approx(200));
}

TEST_CASE("kv is m3/h at 1 bar, and cv is US gpm at 1 psi") {
  const auto flow = [](const std::string& key, double pressure) {
    const std::string level = fmt::format("reservoir.tank.level={}", pressure / 9806.65);
    return steady(line({{1000}}, "friction_factor = 0"), {key, level}).link("outlet").flow_initial;
  };
  CHECK(flow("valve.outlet.kv=360", 1e5) == Approx(0.1));
  CHECK(flow("valve.outlet.cv=1000", 6894.757) / 6.30902e-5 == Approx(1000));
}

TEST_CASE("a head_loss_curve of any shape holds for reverse flow, scaled by the reverse_curve") {
  const std::string text = valve_drawn_backwards("head_loss_curve = [[0, 0], [0.01, 2], [0.1, 3]]\n");
  const auto flow = [&](const Sets& sets) { return steady(text, sets).link("v").flow_initial; };
  CHECK(flow({}) == Approx(-0.1));
  CHECK(flow({"valve.v.opening=0.5"}) == Approx(-0.05));
  CHECK(flow({"valve.v.reverse_curve=[[1, 0.2]]"}) == Approx(-0.02));
  CHECK(flow({"valve.v.opening=0.5", "valve.v.curve=[[0.6, 0], [1, 1]]", "valve.v.reverse_curve=[[1, 1]]"}) ==
        Approx(-0.05));
}

TEST_CASE("a valve that is sized by its initial_flow starts at rest, or is refused") {
  const std::string text = valve_drawn_backwards("initial_flow = -0.05\nopening = 0.5\n");
  CHECK(largest_surge(run(text, {"valve.v.reverse_curve=[[0.5, 0.1], [1, 1]]"})) < 1e-6);
  CHECK(contains(error_of(text, {"valve.v.curve=[[0.6, 0], [1, 1]]"}), "starts with no flow"));
}

TEST_CASE("a valve moves in every way that it is told") {
  CHECK(opening_at(3, {"valve.outlet.opening=0.8", "valve.outlet.close_at=1", "valve.outlet.closure_time=4",
                       "valve.outlet.closure_exponent=2"}) == Approx(0.2));
  CHECK(opening_at(3, {"valve.outlet.open_at=2", "valve.outlet.opening_time=4"}) == Approx(0.25));
  CHECK(opening_at(3, {"valve.outlet.closure_time=4", "valve.outlet.open_at=2", "valve.outlet.opening_time=2"}) ==
        Approx(0.75));
  CHECK(opening_at(3, {"valve.outlet.schedule=[[0, 1], [2, 0.2], [4, 0]]"}) == Approx(0.1));
}

TEST_CASE("one state entered twice is refused, with both lines") {
  const std::string valve =
      error_of(line() + "[valve.v]\nfrom = 'end'\nkv = 9\nopening = 0.3\nschedule = [[0, 1], [5, 0]]\n");
  CHECK(contains(valve, "| opening = 0.3"));
  CHECK(contains(valve, "| schedule = "));
  std::string text = rising_main;
  const std::string pump =
      error_of(text.insert(text.find("inertia"), "trip_at = 1\nspeed_schedule = [[0, 1], [2, 0]]\n"));
  CHECK(contains(pump, "| trip_at = 1"));
  CHECK(contains(pump, "| speed_schedule = "));
  CHECK(contains(error_of(line(), {"valve.outlet.loss_coefficient=0", "valve.outlet.closure_time=1"}),
                 "would do nothing until it is shut"));
}
