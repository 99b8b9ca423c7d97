#include "tools/report/report.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "tests/support/results.hpp"
#include "tools/report/envelope.hpp"
#include "tools/report/off_route_section.hpp"
#include "tools/report/scale.hpp"

using namespace surge;
using namespace surge::report;
using namespace surge::testing;

namespace {

std::size_t count_of(const std::string& page, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = page.find(part); at != std::string::npos; at = page.find(part, at + 1)) ++count;
  return count;
}

/// What a reader sees: no tags, style or script.
std::string words_of(const Results& results) {
  const std::string page = report_page(results);
  std::string words;
  for (std::size_t at = page.find("<main"); at < page.find("<script"); ++at) {
    if (page[at] == '<') {
      at = page.find('>', at);
    } else {
      words += page[at];
    }
  }
  return words;
}

bool says(const Results& results, std::string_view part) { return count_of(words_of(results), part) > 0; }

}  // namespace

TEST_CASE("thinning keeps every peak, however narrow, and both ends") {
  std::vector<PlotPoint> points;
  for (int i = 0; i <= 100'000; ++i) points.push_back({1.0 * i, std::sin(i / 5000.0)});
  for (int i = 1; i < 50; ++i) points[i * 2003].y = i % 2 == 0 ? 2 + i : -2 - i;
  const std::vector<PlotPoint> kept = thinned(points, 200);
  CHECK(kept.size() < 1100);
  CHECK(std::ranges::count_if(kept, [](PlotPoint point) { return std::abs(point.y) > 2; }) == 49);
  CHECK(std::ranges::is_sorted(kept, {}, &PlotPoint::x));
  CHECK(kept.front().x == 0);
  CHECK(kept.back().x == 100'000);
}

TEST_CASE("thinning keeps steps and gaps, and only the ends of a level stretch") {
  const std::vector<PlotPoint> line{{0, 5},        {10, 5},       {20, 5}, {20, 9}, {30, 9},
                                    {30, unknown}, {40, unknown}, {40, 2}, {50, 2}};
  CHECK(path_through(thinned(line, 1)) == "M0 5 20 5 20 9 30 9M40 2 50 2");
}

TEST_CASE("an axis has round ticks, whatever it is given") {
  const auto ticks = [](Extent values, Scale::Ends ends = Scale::Ends::round) {
    const Scale scale(values, 0, 300, 50, ends);
    std::string text;
    for (const double tick : scale.ticks()) text += scale.tick_text(tick) + " ";
    return text;
  };
  CHECK(ticks({-0.97, 9.3}) == "-2 0 2 4 6 8 10 ");
  CHECK(ticks({0, 0.003}) == "0.0000 0.0005 0.0010 0.0015 0.0020 0.0025 0.0030 ");
  CHECK(ticks({0.3, 40}, Scale::Ends::logarithmic) == "0.5 1 2 5 10 20 ");
  CHECK(ticks({150, 150}) == "148.5 149.0 149.5 150.0 150.5 151.0 151.5 ");
  CHECK(ticks({}) == "0.0 0.2 0.4 0.6 0.8 1.0 ");
}

TEST_CASE("the verdict comes first and names the check that governs") {
  const std::string words = words_of({.scenarios = {made_scenario("trip")}});
  const std::size_t verdict = words.find("The limits are not met");
  CHECK(verdict < words.find("Figure 1"));
  CHECK(words.find("against the rating: 21.95 bar where the limit is 17.6 bar, in pipe main at 1000 m") <
        verdict + 300);
  CHECK(count_of(words, "the column parts") > 0);
  CHECK(count_of(words, "water at 15 °C") == 1);
}

TEST_CASE("a check that was not made is never shown as passed") {
  Results results{.scenarios = {made_scenario("trip")}};
  results.scenarios[0].passed = true;
  results.scenarios[0].checks = {{.rule = "rating"}};
  results.scenarios[0].verdicts.clear();
  CHECK(says(results, "No verdict"));
  CHECK(says(results, "The highest pressure was not checked"));
  CHECK_FALSE(says(results, "✓"));
}

TEST_CASE("a table of losses is headed in good English") {
  Results results = made_results();
  results.case_text = "[loss]\na.diameter = 1\nb.diameter = 1\nc.diameter = 1\nd.diameter = 1\n";
  CHECK(says(results, "Losses as given."));
}

TEST_CASE("a US case is shown in feet and psi throughout") {
  Results results = made_results();
  results.units = UnitSystem::us;
  results.case_text = "[pipe.main]\nlength = 304.8\n";
  results.scenarios[0].run.events[0].what = {"stops {}", Figure{0.07, "m3/s"}};
  results.scenarios[0].run.notes.warn("pipe.main", {"is {}, too high", Figure{3, "m"}});
  const std::string words = words_of(results);
  CHECK(count_of(words, "318.4 psi") > 0);
  CHECK(count_of(words, "820.2") > 0);
  CHECK(count_of(words, "length 1000\u00a0ft") == 1);
  for (const char* metric : {" bar,", " bar ", "(bar)", "(m)", "L/s", " m3", "m³", " m,", " m."}) {
    const std::size_t at = words.find(metric);
    CHECK_MESSAGE(at == std::string::npos, words.substr(std::min(at, words.size()) - 30, 60));
  }
}

TEST_CASE("scenarios share a long section only where they share the profile") {
  Results results = made_results();
  CHECK(count_of(words_of(results), "The envelope of head") == 1);
  results.scenarios[1].run.envelope[1].elevation += 3;
  CHECK(count_of(words_of(results), "The envelope of head") == 2);
}

TEST_CASE("one envelope keeps the peaks of runs on different grids, and says which governs where") {
  Results results = made_results();
  RunResult& finer = results.scenarios[1].run;
  finer.envelope.insert(finer.envelope.begin() + 2, {{}, 0, 750, (79.8 + 30.48) / 2, 40e5, 0});
  finer.envelope[0].pressure_max = finer.envelope[1].pressure_max = finer.envelope[3].pressure_max = 0;
  finer.routes = {{"line", 0, 0}, {"line", 1, 500}, {"line", 2, 750}, {"line", 3, 1000}};
  results.scenarios[1].verdicts.clear();
  const std::vector<Route> routes = shared_routes(results);
  REQUIRE(routes.size() == 1);
  const RouteEnvelope envelope = envelope_of(routes[0], Bound::highest, [](const RouteRun& run, std::size_t row) {
    return run.envelope(row).pressure_max / 1e5;
  });
  CHECK(path_through(envelope.points) == "M0 5 500 16 750 40 1000 22");
  std::string stretches;
  for (const RouteEnvelope::Stretch& one : envelope.stretches)
    stretches += one.run->scenario->name + " to " + short_number(one.along.high, 0) + "; ";
  CHECK(stretches == "trip to 625; closure to 875; trip to 1000; ");
}

TEST_CASE("powers are raised in units, and nowhere else") {
  CHECK(typeset("2 m3, 998 kg/m3, 9.8 m/s2, void 1e-07; tank m3a, am3, pipe1e-07b") ==
        "2 m³, 998 kg/m³, 9.8 m/s², void 1×10⁻⁷; tank m3a, am3, pipe1e-07b");
}

TEST_CASE("a worse pressure off the route gets a long section of its own, by the shortest way") {
  Results results{.scenarios = {made_scenario("trip")}};
  CHECK_FALSE(says(results, "ff the route"));
  ScenarioResult& scenario = results.scenarios[0];
  const auto add_pipe = [&](const LinkRow& pipe, double length, double highest) {
    const int link = static_cast<int>(scenario.run.links.size());
    scenario.run.links.push_back(pipe);
    for (const double chainage : {0.0, length}) scenario.run.envelope.push_back({{}, link, chainage, 0, highest, 0});
    scenario.verdicts.resize(scenario.run.envelope.size());
  };
  add_pipe({"long", "pipe", "upper", "fork"}, 900, 1e5);
  add_pipe({"short", "pipe", "fork", "end"}, 200, 1e5);
  add_pipe({"spur", "pipe", "fork", "tip"}, 50, 30e5);

  const std::vector<OffRouteSection> sections = off_route_sections(results.scenarios);
  REQUIRE(sections.size() == 1);
  std::vector<std::pair<int, double>> way;
  for (const RouteRow& stop : sections[0].rows) way.emplace_back(stop.row, stop.distance);
  CHECK(way == decltype(way){{6, 0}, {5, 200}, {7, 200}, {8, 250}});
  CHECK(says(results, "off this route"));
  CHECK(says(results, "Off the route: the highest pressure"));
  CHECK(says(results, "from node end to the end of pipe spur"));
}

TEST_CASE("a sweep lists its assumptions and warnings") {
  Results results{.sweep = made_sweep()};
  results.sweep->study = "sweep";
  CHECK_FALSE(says(results, "Assumptions"));
  results.sweep->notes.assume("pipe.main", "new steel");
  results.sweep->notes.warn("pipe.spur", "left out");
  CHECK(says(results, "pipe.main: new steel"));
  CHECK(says(results, "pipe.spur: left out"));
}

TEST_CASE("a study says what it found, and which larger values fail") {
  Results results{.sweep = made_sweep()};
  CHECK(says(results, "The least volume of air vessel A that meets the limits is 2 m³"));
  CHECK(says(results, "These fail: 3 m³"));
  CHECK(says(results, "did not converge"));
  results.sweep->answer = unknown;
  CHECK(says(results, "No volume of air vessel A meets the limits in every scenario"));
  results.sweep->points[1].passed = false;
  CHECK(says(results, "No volume of air vessel A in the range meets the limits"));
  results.sweep->study = "sweep";
  results.sweep->points[1].passed = true;
  CHECK(says(results, "1 of 3 variants pass"));
}

TEST_CASE("no text of the results becomes markup") {
  const std::string text = "</script><u>\"&";
  Results results{.title = text,
                  .program_version = text,
                  .case_text = text,
                  .scenarios = {made_scenario(text, text), made_scenario("other", text)},
                  .sweep = made_sweep()};
  RunResult& result = results.scenarios[0].run;
  result.events[0] = {0, text, text, EventType::shut, text};
  result.series[1] = {text, text, text, text, 0, 1};
  result.notes.warn(text, text);
  results.project = {text, text, text, text, text, "</style>"};
  results.title += "</style>";
  results.scenarios[0].description = text;
  results.sweep->addresses = results.sweep->units = {text};
  const std::string page = report_page(results);
  CHECK(count_of(page, "&lt;/script&gt;&lt;u&gt;&quot;&amp;") > 20);
  CHECK(count_of(page, "<u>") == 0);
  CHECK(count_of(page, "</script>") == 1);
  CHECK(count_of(page, "</style>") == 1);
}

TEST_CASE("results with little or nothing known in them still make a page") {
  Results results = made_results();
  SUBCASE("no scenario") { results.scenarios.clear(); }
  SUBCASE("no pipe") { results.scenarios = {{.name = "empty"}}; }
  SUBCASE("no point") { results.sweep = Sweep{.study = "sweep"}; }
  SUBCASE("no number") {
    for (EnvelopeRow& row : results.scenarios[0].run.envelope) row = {{}, 0, unknown, unknown, infinity, unknown};
    for (RouteRow& row : results.scenarios[1].run.routes) row.distance = 0;
  }
  CHECK(says(results, "Conduite forcée"));
}
