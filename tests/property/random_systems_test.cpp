#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "tests/property/random_system.hpp"
#include "tests/support/line.hpp"

using namespace surge;
using namespace surge::testing;

namespace {

/// What a real system may be unable to do. Any other refusal is a fault.
bool physical(const std::string& refusal) {
  const auto reasons = {"above the steady grade line", "would not reach it",  "would trip at once", "cannot run full",
                        "would stand empty",           "would feed the main", "would stand open"};
  return std::ranges::any_of(reasons, [&](const char* reason) { return contains(refusal, reason); });
}

void check_valid(const RunResult& result) {
  CHECK(std::abs(result.volume_error) < 0.005);
  CHECK(std::ranges::all_of(result.series, [](const SeriesRow& row) { return std::isfinite(row.min + row.max); }));
  CHECK(std::ranges::all_of(result.envelope, [](const EnvelopeRow& row) { return row.head_max < 1e4; }));
  CHECK(std::ranges::all_of(result.nodes, [](const NodeRow& row) { return row.head_max < 1e4; }));
  double lowest = infinity;
  for (const EnvelopeRow& row : result.envelope)
    lowest = std::min(lowest, row.pressure_min / result.fluid.unit_weight());
  for (const NodeRow& row : result.nodes) lowest = std::min(lowest, row.head_min - row.elevation);
  CHECK(lowest >= result.fluid.vapour_head() - 1e-6);
}

/// The column has parted, over vapour or over air that has come in.
bool parts(const RunResult& result) {
  return result.air.largest > 0 ||
         std::ranges::any_of(result.events, [](const Event& event) { return event.type == EventType::separation; });
}

/// Judged from its first steps, since many do not.
bool takes_long_reaches(const Scenario& scenario) {
  const auto at_once = [](const RunResult& /*so_far*/) { return true; };
  return has_note(simulate(scenario, {.histories = false, .stop = at_once}), "settings.reach_steps");
}

}  // namespace

// SURGELINE_SEEDS=FIRST:COUNT tries others. With a count of 1 the case is printed.
TEST_CASE("random plausible systems run soundly, or are refused for a physical reason") {
  unsigned first = 1, count = 550;
  if (const char* seeds = std::getenv("SURGELINE_SEEDS")) REQUIRE(std::sscanf(seeds, "%u:%u", &first, &count) == 2);
  unsigned refused = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    CAPTURE(seed);
    try {
      const std::string text = random_system(seed);
      if (count == 1) std::puts(text.c_str());
      check_valid(run(text));
    } catch (const InputError& error) {
      const std::string refusal = error.what();
      CHECK_MESSAGE(physical(refusal), refusal);
      ++refused;
    } catch (const std::exception& failure) {
      FAIL_CHECK(std::string(failure.what()));
    }
  }
  MESSAGE(refused, " of ", count, " were refused");
  CHECK(refused <= 1 + count / 12);
}

// SURGELINE_LONG_REACHES=FIRST:COUNT compares more. Only systems that take long reaches are counted.
TEST_CASE("long reaches keep every row of the envelope within 0.5 % of the surge, where the column does not part") {
  unsigned seed = 1, count = 20;
  bool default_step = false;
  SUBCASE("on the step of each system") {}
  SUBCASE("on the default step") { default_step = true; }
  if (const char* seeds = std::getenv("SURGELINE_LONG_REACHES"))
    REQUIRE(std::sscanf(seeds, "%u:%u", &seed, &count) == 2);
  std::vector<double> errors;
  for (const unsigned end = seed + 100 * count; errors.size() < count; ++seed) {
    REQUIRE(seed < end);
    CAPTURE(seed);
    try {
      Scenario scenario = scenario_of(random_system(seed));
      if (scenario.settings.friction == FrictionModel::unsteady) continue;
      if (default_step) scenario.settings.time_step.reset();
      if (!takes_long_reaches(scenario)) continue;
      const RunResult result = simulate(scenario, {.histories = false});
      if (parts(result)) continue;
      scenario.settings.reach_steps = 1;
      const RunResult full = simulate(scenario, {.histories = false});
      errors.push_back(largest_envelope_difference(result, full) / std::max(largest_surge(full), 1e-3));
      CHECK(errors.back() < 0.005);
    } catch (const InputError& error) {
      CHECK(physical(error.what()));
    }
  }
  std::ranges::sort(errors);
  MESSAGE("of the surge: median ", 100 * errors[count / 2], " %, worst ", 100 * errors.back(), " %");
}
