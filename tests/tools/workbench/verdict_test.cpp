#include "tools/workbench/views/verdict.hpp"

#include <doctest/doctest.h>

TEST_CASE("the verdict is no pass on damped peaks, unless they are a comparison's") {
  const surge::ScenarioResult passing{.checks = {{.margin = 1, .status = surge::CheckStatus::pass}}};
  surge::Results results{.scenarios = {passing, passing}};
  const auto verdict = [&](const char* key) { return surge::workbench::verdict_view(results)[key].get<std::string>(); };
  CHECK(verdict("status") == "pass");
  results.scenarios.back().run.damped = true;
  CHECK(verdict("status") == "none");
  CHECK(verdict("headline") == "No verdict: the peaks are damped");
  results.scenarios.back().comparison = true;
  CHECK(verdict("status") == "pass");
}
