#include <doctest/doctest.h>

#include "engine/core/errors.hpp"
#include "engine/output/event_log.hpp"
#include "tests/support/approx.hpp"
#include "tests/support/line.hpp"

using namespace surge;
using namespace surge::testing;

TEST_CASE("a surveyed summit between grid points is in every envelope, and the column parts there") {
  for (const char* step : {"0.1", "0.031", "0.004"}) {
    const RunResult result = run(
        line(), {"pipe.p0.profile=[[0, 0], [430, 0], [437, 70], [444, 0], [1000, 0]]", "valve.outlet.closure_time=0",
                 "settings.duration=3.4", fmt::format("settings.time_step={}", step)});
    const EnvelopeRow& summit = row_at(result, 437);
    CHECK(summit.elevation == 70);
    CHECK(summit.cavity_max > 0);
    CHECK(summit.head_min == Approx(70 + result.fluid.vapour_head()).epsilon(0.002));
    CHECK(summit.head_initial == Approx(150 - 0.02 * 437 / 0.3 / (2 * 9.80665)));
  }
}

TEST_CASE("extremes and their times use every step, however coarse the history") {
  const Sets sets{"valve.outlet.close_at=1", "valve.outlet.closure_time=0.25", "settings.output_interval=3.3",
                  "settings.time_step=0.0125"};
  const RunResult result = run(line({{1000}}, "friction_factor = 0"), sets + Sets{"settings.cavitation=none"});
  CHECK(result.time == std::vector{0.0, 3.3, 2 * 3.3, 3 * 3.3});
  CHECK(result.node("end").time_of_max == Approx(1.25));
  CHECK(row_at(result, 500).time_of_max == Approx(1.75));
  CHECK(row_at(result, 500).head_min == Approx(150 - line_joukowsky));
  CHECK(result.series_of("pipe", "p0", "flow_from").min == Approx(-line_flow));
}

TEST_CASE("a gauge reads its point and changes nothing") {
  const Sets sets{"valve.outlet.closure_time=0.5"};
  const RunResult gauged = run(line() + "[gauge.g]\npipe = 'p0'\nchainage = 250\n", sets);
  CHECK(largest_difference(gauged, run(line(), sets)) < 1e-4);
  CHECK(gauged.history_of("gauge", "g", "flow").front() == Approx(line_flow));
  CHECK(gauged.series_of("gauge", "g", "head").max == row_at(gauged, 250).head_max);
  CHECK(gauged.links.size() == 2);
}

TEST_CASE("the default route is the longest path through the disturbance, and its frames follow the wave") {
  const std::string text = line({{400}, {600}}, "friction_factor = 0") +
                           "[node.spur]\nelevation = 0\n[pipe.s]\nfrom = 'n1'\nto = 'spur'\nlength = 100\ndiameter = "
                           "0.001\nwave_speed = 1000\nfriction_factor = 0\n";
  const RunResult result = run(text, {"valve.outlet.closure_time=0", "settings.duration=0.5"});
  CHECK(result.routes.back().distance == Approx(1000));
  const std::vector<double> last = result.frames.block(result.frames.rows() - 1, 1);
  for (std::size_t i = 0; i < last.size(); ++i) {
    const double distance = result.routes[i].distance;
    if (std::abs(distance - 500) > 10)
      REQUIRE(last[i] == Approx(distance < 500 ? 150 : 150 + line_joukowsky).epsilon(1e-4));
  }
  CHECK(run(text + "[route.r]\nvia = ['spur', 'tank']\n").routes.back().distance == Approx(500));
}

TEST_CASE("a note counts each element once, however often it repeats itself") {
  std::vector<PlacedElement> valves(10, {"valve"});
  for (std::size_t i = 0; i < valves.size(); ++i) valves[i].id = std::to_string(i);
  RunResult result;
  EventLog log(result);
  for (const double time : {1, 2, 3}) {
    for (const PlacedElement& valve : valves) log.of(valve, time).warn("slams");
  }
  CHECK(has_note(result, "valve.7 and 2 more: slams"));
}

TEST_CASE("a history that outgrows memory reads back whole") {
  History history(3);
  for (double i = 0; i < 800000; ++i) history.append(std::array{i, -i, 2 * i});
  history.keep_columns({2, 0});
  CHECK(history.block(7, 1) == std::vector{14.0, 7.0});
  CHECK(history.block(799999, 1) == std::vector{1599998.0, 799999.0});
}
