#include <doctest/doctest.h>

#include "engine/core/errors.hpp"
#include "tests/support/approx.hpp"
#include "tests/support/line.hpp"

using namespace surge;
using namespace surge::testing;

TEST_CASE("a step with no solution names the elements and the time") {
  const std::string text = line() +
                           "[node.tap]\nelevation = 0\ndemand_schedule = [[0, 0.01]]\n"
                           "[valve.stop]\nfrom = 'end'\nto = 'tap'\nkv = 500\nclose_at = 1\nclosure_time = 0\n";
  try {
    run(text, {"settings.cavitation=none", "settings.time_step=0.1"});
    FAIL("it ran");
  } catch (const Failure& failure) {
    CHECK(contains(failure.what(), "at 1.1 s"));
    CHECK(contains(failure.what(), "valve.stop"));
  }
}

TEST_CASE("a demand follows the root of the pressure, and one with no pressure is held and named") {
  const Sets demand{"valve.outlet.enabled=false", "node.end.demand=0.02", "pipe.p0.friction_factor=0"};
  const Sets falling{"reservoir.tank.level_schedule=[[0, 150], [40, 37.5]]", "settings.duration=120"};
  CHECK(run(line(), demand + falling).history_of("pipe", "p0", "flow_to").back() == Approx(0.01).epsilon(1e-4));
  CHECK(run(line(), demand + falling + Sets{"settings.demand_law=fixed"}).history_of("pipe", "p0", "flow_to").back() ==
        Approx(0.02));
  for (const char* elevation : {"node.end.elevation=150", "node.end.elevation=150.5"}) {
    const RunResult result = run(line(), demand + Sets{elevation});
    CHECK(has_note(result, "node.end: has a demand but no pressure"));
    CHECK(largest_surge(result) < 1e-6);
  }
}

TEST_CASE("the pressure never falls below vapour, and the liquid is accounted for") {
  const Sets sets{"reservoir.tank.level=30", "valve.outlet.closure_time=0", "settings.duration=20",
                  "settings.time_step=0.007", "pipe.p0.profile=[[0, 0], [333, 9], [610, -4], [1000, 0]]"};
  for (const std::string model : {"gas", "vapour"}) {
    const RunResult result = run(line(), sets + Sets{"settings.cavitation=" + model});
    for (const EnvelopeRow& row : result.envelope)
      REQUIRE(row.head_min - row.elevation >= result.fluid.vapour_head() - 1e-8);
    CHECK(row_at(result, 333).cavity_max > 0);
    CHECK(result.series_of("node", "end", "cavity_volume").max > 0.01);
    CHECK(result.volume_error < 1e-3);
  }
  CHECK(has_note(run(line(), sets + Sets{"settings.cavitation=none"}), "falls below vapour pressure"));
}

TEST_CASE("a link with no loss between two cavities gives the heads of a plain joint") {
  // Both levels drop, so that the columns draw away from the summit on each side.
  const std::string summit = R"(
settings = {duration = 3, time_step = 0.002}
reservoir.r = {level_schedule = [[0, 30], [0.1, -20]], elevation = -30}
reservoir.s = {level_schedule = [[0, 29], [0.1, -25]], elevation = -30}
node.a.elevation = 20
pipe.p = {from = "r", to = "a", length = 200, diameter = 0.5, wave_speed = 500, friction_factor = 0.02}
pipe.q = {from = "a", to = "s", length = 300, diameter = 0.4, wave_speed = 1000, friction_factor = 0.02}
)";
  for (const char* gas : {"settings.void_fraction=1e-7", "settings.void_fraction=1e-9"}) {
    const RunResult joint = run(summit, {gas});
    for (const std::string link :
         {"[loss.x]", "[valve.x]\nkv = 100\nbypassed = true", "[valve.x]\ntype = 'ball'\ndiameter = 0.5",
          "[check_valve.x]", "[control_valve.x]\ntype = 'float'\nsetpoint = 90",
          "[control_valve.x]\ntype = 'pressure_reducing'\nsetpoint = '90 m'\nstroke_time = 1e4"}) {
      CAPTURE(link);
      const RunResult linked =
          run(summit + link + "\nfrom = 'a'\nto = 'b'\n[node.b]\nelevation = 20\n", {gas, "pipe.q.from=b"});
      const auto last = [](const RunResult& result, const char* kind, const char* id, const char* quantity) {
        return result.history_of(kind, id, quantity).back();
      };
      CHECK(last(linked, "node", "b", "head") == Approx(last(joint, "node", "a", "head")));
      CHECK(last(linked, "node", "a", "cavity_volume") + last(linked, "node", "b", "cavity_volume") ==
            Approx(last(joint, "node", "a", "cavity_volume")).epsilon(1e-3));
    }
  }
}
