#include <doctest/doctest.h>

#include <algorithm>

#include "tests/support/cases.hpp"
#include "tools/case/comparison.hpp"
#include "tools/case/overrides.hpp"
#include "tools/case/words.hpp"

using namespace surge;
using namespace surge::testing;

namespace {

const std::string line = R"([settings]
duration = "1 s"
[reservoir.upper]
level = "150 m"
elevation = 0
[node.end]
elevation = 0
[pipe.main]
from = "upper"
to = "end"
length = "1 km"
diameter = "300 mm"
friction_factor = 0.02
wave_speed = 1000
[valve.V]
from = "end"
diameter = "300 mm"
initial_flow = "70 L/s"
closure_time = "5 s"
)";

std::string edited(std::string_view from, std::string_view to) { return replace_all(line, from, to); }

std::vector<Scenario> all_of(const std::string& text, const Sets& sets = {}) {
  CaseFile file = parse_case(text);
  for (const std::string& setting : sets) apply_setting(file, setting);
  return build_scenarios(resolve(file), scenario_names(file.document), Purpose::transient);
}

std::vector<Diagnostic> errors_of(const std::string& text, const Sets& sets = {}) {
  try {
    all_of(text, sets);
  } catch (const InputError& error) {
    return error.diagnostics();
  }
  return {};
}

/// The case has one error, and it says both things.
void check_error(const std::string& text, const Sets& sets, std::string_view message, std::string_view remedy) {
  const std::vector<Diagnostic> errors = errors_of(text, sets);
  INFO(message, " in:\n", std::string(InputError(errors).what()));
  REQUIRE(errors.size() == 1);
  CHECK(contains(errors[0].message, message));
  CHECK(contains(errors[0].remedy, remedy));
  CHECK(errors[0].where.source);
}

const Fields& fields_of(const Scenario& scenario, std::string_view id) {
  return std::ranges::find(scenario.items, id, &Item::id)->fields;
}

}  // namespace

TEST_CASE("an error shows its file, line, address and remedy") {
  CHECK(error_of(edited("diameter = \"300 mm\"\nfriction", "diameter = 600\nfriction")) ==
        "error: case.toml:12:12: pipe.main.diameter = 600 means 600 m\n"
        "   12 | diameter = 600\n"
        "      |            ^~~ did you mean \"600 mm\"?");
}

TEST_CASE("each usual slip has one error, with its remedy") {
  check_error(edited("length", "lenght"), {}, "pipe.main.lenght is not a known key", "\"length\"");
  check_error(edited("to = \"end\"", "too = \"end\""), {}, "pipe.main.too", "\"to\"");
  check_error(edited("to = \"end\"", "to = \"ned\""), {}, "pipe.main.to = \"ned\" names no node", "\"end\"");
  check_error(edited("to = \"end\"\n", ""), {}, "pipe.main.to is missing", "add to");
  check_error(edited("1 km", "10 bar"), {}, "is a pressure, not a length", "m, mm");
  check_error(edited("1 km", "1,000 m"), {}, "is not a number", "no thousands separator");
  check_error(edited("1 km", "1 furlong"), {}, "unknown unit \"furlong\"", "km");
  check_error(edited("\"1 km\"", "nan"), {}, "is not a finite number", "length");
  check_error(edited("\"1 km\"", "-5"), {}, "is out of range", "");
  check_error(edited("\"1 km\"", "1 km"), {}, "not valid TOML", "\"1 km\"");
  check_error(edited("[valve.V]", "[valves.V]"), {}, "valves is not a section", "\"valve\"");
  check_error(line + "title = \"T\"", {}, "valve.V.title", "above the first section");
  check_error(line + "enabled = \"no\"", {}, "neither true nor false", "true");
  check_error(line + "type = \"buterfly\"", {}, "valve.V.type", "\"butterfly\"");
  check_error(line + "opening = 30", {}, "valve.V.opening = 30", "\"30 %\"");
  check_error(line + "kv = 300", {}, "valve.V.kv cannot be given with initial_flow", "keep one");
  check_error(line + "[limits]\nmax_pressure = 16", {}, "limits.max_pressure = 16 needs a unit", "\"16 bar\"");
  check_error(line + "[[gauge]]\nnode = \"end\"", {}, "gauge must be a section", "[gauge.ID]");
  check_error(line + "[gauge]\nnode = \"end\"", {}, "gauge.node is a value", "[gauge.ID]");
  check_error(line + "[node.upper]\nelevation = 0", {}, "node.upper has the id of reservoir.upper", "rename");
  check_error(line + "[route.r]\nvia = [\"uper\", \"end\"]", {}, "route.r.via names \"uper\"", "\"upper\"");
  check_error("format = 2\nnovelty = 1\n" + line, {}, "this version reads format 1", "newer");
  check_error(line, {"valve.V.schedule=[[0, 1], [5, 0.5], [4, 0]]"}, "time 4 follows 5", "not fall");
  check_error(line, {"valve.V.schedule=[[0, 1], [5]]"}, "needs 2 values in each row", "[time, opening]");
  check_error(line, {"valve.V.schedule=[[0, 1], [5 s, 0]]"}, "is not a valid list of rows", "quotes round each");
  check_error(line, {"settings.record=[\"pipe.man\"]"}, "settings.record names", "pipe.main");
  check_error(line, {"fluid.temperature=120 C"}, "outside 0 C to 100 C", "density");
  check_error("units = \"US\"\n" + line, {"pipe.main.diameter=36"}, "means 36 m", "\"36 in\"");
}

TEST_CASE("the errors of a US case give their figures in its units") {
  const std::string us = "units = \"US\"\n" + edited("1 km", "5000 ft");
  const Sets gauge{"gauge.G.pipe=main", "gauge.G.chainage=60+00"};
  check_error(us, gauge, "is 6000 ft, which is not on pipe.main", "from 0 ft to 5000 ft");
  check_error(us, {"fluid.temperature=250 F"}, "outside 32 F to 212 F", "density");
  check_error(us, {"pipe.main.diameter=200 ft"}, "to 98.4252 ft)", "");
  check_error(line, {"gauge.G.pipe=main", "gauge.G.chainage=1+200"}, "is 1200 m, which", "from 0 m to 1000 m");
}

TEST_CASE("all errors come in one go, in the order of their lines") {
  const std::string text = replace_all(edited("1 km", "1 bar"), "\"150 m\"", "true") + "colour = 3\n[gauge.G]\n";
  std::vector<int> lines;
  for (const Diagnostic& error : errors_of(text)) lines.push_back(error.where.line);
  CHECK(lines == std::vector{4, 11, 20, 21});
}

TEST_CASE("nodes, links and devices each have their own ids") {
  const Scenario scenario = scenario_of(replace_all(line, "end", "main") + "[gauge.main]\nnode = \"main\"");
  CHECK(std::ranges::count(scenario.items, "main", &Item::id) == 3);
  CHECK(scenario_of(replace_all(edited("\"end\"", "7"), "end", "7")).network.nodes[1].id == "7");
}

TEST_CASE("scenarios keep their order, and an override displaces its alternatives") {
  const std::vector<Scenario> scenarios = all_of(line + R"(
[scenario.z]
valve.V.schedule = [[0, 1], ["1 min", "50 %"]]
pipe.main.hazen_williams = 120
limits.max_pressure = "16 bar"
gauge.G = { pipe = "main", chainage = 500 }
[scenario.a]
)");
  REQUIRE(scenarios.size() == 2);
  CHECK(scenarios[0].name == "z");
  CHECK(fields_of(scenarios[0], "V").rows("schedule") == Rows{{0, 1}, {60, 0.5}});
  CHECK_FALSE(fields_of(scenarios[0], "V").has("closure_time"));
  CHECK(scenarios[0].network.pipes[0].friction.formula == FrictionFormula::hazen_williams);
  CHECK(scenarios[0].limits.number("max_pressure") == 16e5);
  CHECK(scenarios[0].items.size() == scenarios[1].items.size() + 1);
  CHECK(fields_of(scenarios[1], "V").number("closure_time") == 5);
  CHECK_FALSE(scenarios[1].limits.has("max_pressure"));
  CHECK(scenarios[1].limits.number("rating_factor") == 1.1);
}

TEST_CASE("--set rules in every scenario, or in the one that it names") {
  const std::string text =
      line + "[scenario.a]\nvalve.V.schedule = [[0, 1]]\ngauge.G = { pipe = \"main\", chainage = 1 }\n[scenario.b]";
  const std::vector<Scenario> scenarios = all_of(
      text, {"valve.V.closure_time=9 s", "scenario.b.pipe.main.length = 2e3", "gauge.G.chainage=7", "title=No #1"});
  for (const Scenario& scenario : scenarios) CHECK(fields_of(scenario, "V").number("closure_time") == 9);
  CHECK(scenarios[0].network.pipes[0].length == 1000);
  CHECK(scenarios[1].network.pipes[0].length == 2000);
  CHECK(fields_of(scenarios[0], "G").number("chainage") == 7);
  CHECK(scenarios[1].items.size() == 4);
  CHECK(scenarios[0].title == "No #1");
  CHECK(scenario_of(line, {"gauge.new.node=end"}).items.size() == 5);
}

TEST_CASE("a comparison does not take a key that a study adds, unless it cannot run without it") {
  const auto after_study = [](const std::string& text, const Sets& answer) {
    const std::string whole = text + "[scenario.design]\n[scenario.old]\ncomparison = true\n";
    return build_scenarios(keeping_comparisons(document_of(whole), document_of(whole, answer)), {"design", "old"},
                           Purpose::transient);
  };
  const Sets answer{"valve.V.closure_time=20 s", "settings.time_step=0.01 s"};
  const std::vector<Scenario> open = after_study(edited("closure_time = \"5 s\"\n", ""), answer);
  CHECK(fields_of(open[0], "V").number("closure_time") == 20);
  CHECK(open[0].settings.time_step == 0.01);
  CHECK_FALSE(fields_of(open[1], "V").has("closure_time"));
  CHECK_FALSE(open[1].settings.time_step);
  CHECK(fields_of(after_study(line, answer)[1], "V").number("closure_time") == 5);
  CHECK(fields_of(after_study(edited("closure_time", "close_at"), answer)[1], "V").number("closure_time") == 20);
}

TEST_CASE("an override that would do nothing is refused") {
  check_error(line, {"valve.v.closure_time=2"}, "valve.v does not exist", "valve.V");
  check_error(line, {"pump.V.enabled=false"}, "pump.V does not exist", "valve.V");
  check_error(line, {"reservoir.uper.level=90"}, "reservoir.uper does not exist", "reservoir.upper");
  check_error(line, {"node.upper.elevation=1"}, "node.upper does not exist", "reservoir.upper");
  check_error(line, {"valve.V.closing_time=2"}, "valve.V.closing_time is not a known key", "closure_time");
  check_error(line, {"pipe.P.1.length=2"}, "pipe.P.1", "needs quotes");
  check_error(line, {"pipe.main=2"}, "too short", "pipe.ID.KEY");
  check_error(line, {"pipe.main.length"}, "gives no value", "ADDRESS=VALUE");
  check_error(line + "[scenario.fast]", {"scenario.fsat.pipe.main.length=2"}, "no scenario \"fsat\"", "\"fast\"");
  check_error(line + "[scenario.a]\npipe.mian.length = 2\n[scenario.b]", {}, "(in scenario a)", "pipe.main");
  check_error(line + "[scenario.a]\nunits = \"US\"", {}, "cannot differ between scenarios", "above");
  check_error(line + "[scenario.\"a/b\"]", {}, "cannot name a group", "no slash");
}

TEST_CASE("an id is quoted in an address as in TOML") {
  CHECK(split_address(R"(pipe."P.1 \"a\"" . length)") == std::vector<std::string>{"pipe", "P.1 \"a\"", "length"});
  CHECK(split_address("pipe.C1#2.length")[1] == "C1#2");
  CHECK_THROWS_AS(split_address("pipe..length"), InputError);
  CHECK_THROWS_AS(split_address("pipe.\"open"), InputError);
  CHECK(scenario_of(edited("main", "\"a=b.c\""), {"pipe.\"a=b.c\".length=5"}).network.pipes[0].length == 5);
}

TEST_CASE("the settings reach the engine") {
  const Scenario scenario =
      scenario_of(line + "[route.back]\nvia = [\"end\", \"upper\"]",
                  {"settings.time_step=2 ms", "settings.cavitation=Vapour", "settings.friction=quasi-steady",
                   "settings.record=[\"node.end\", \"pipe.main\"]", "settings.loss_constants=epanet",
                   "settings.allow_start_below_vapour=true", "settings.gravity=9.81"});
  const Settings& settings = scenario.settings;
  CHECK(settings.time_step == 0.002);
  CHECK(settings.cavitation == Cavitation::vapour);
  CHECK(settings.friction == FrictionModel::quasi_steady);
  CHECK(settings.allow_start_below_vapour);
  CHECK_FALSE(settings.record_all);
  CHECK(settings.record_nodes == std::vector{1});
  CHECK(settings.record_pipes == std::vector{0});
  CHECK(settings.routes.at(0).via == std::vector{1, 0});
  CHECK(scenario.network.pipes[0].friction.constants == LossConstants::epanet);
  CHECK(scenario.network.fluid.gravity == 9.81);
  CHECK(scenario_of(edited("duration = \"1 s\"", ""), {}, Purpose::steady).settings.record_all);
}

TEST_CASE("a pressure in metres is of the case's own liquid") {
  const Scenario scenario =
      scenario_of(line, {"fluid.density=800", "fluid.vapour_pressure=1 m", "limits.max_pressure=100 m",
                         "settings.gravity=10", "fluid.altitude=2 km"});
  CHECK(scenario.limits.number("max_pressure") == 8e5);
  CHECK(scenario.network.fluid.vapour_pressure == 8e3);
  CHECK(scenario.notes.lines().at(0) ==
        "assumed: fluid: water at 20 C (IAPWS): viscosity 1.003 mm2/s, bulk modulus 2.193 GPa");
  CHECK(contains(scenario.notes.lines().at(1), "2000 m, 79.5 kPa"));
}

TEST_CASE("what the engine refuses is shown at its line") {
  const std::string error = error_of(line + "[node.a]\nelevation = 0\ndemand = 0.01\n[node.b]\nelevation = 0\n",
                                     {"pipe.p.from=a", "pipe.p.to=b", "pipe.p.length=9", "pipe.p.diameter=0.1",
                                      "pipe.p.manning=0.01", "pipe.p.wave_speed=900"});
  CHECK(contains(error, "case.toml:20:7: node.a"));
  CHECK(contains(error, "reservoir"));
}

TEST_CASE("a designation or a station in place of a quantity is told what to write") {
  check_error(line, {"pipe.main.diameter=DN300"}, "is not a length", "only nominal");
  check_error(line, {"pipe.main.length=1+230.5"}, "is a station", "\"1230.5 m\"");
  check_error(line, {"pipe.main.length=12+30"}, "is a station", "\"1230 ft\"");
  check_error(line, {"pipe.main.friction_factor=130"}, "out of range", "in that range");
}

TEST_CASE("a slip that still gives an answer gives a warning too") {
  const std::string rising_main = R"(
settings = {duration = 2, cavitation = "none"}
reservoir = {sump.level = 52, service.level = 106}
node.station = {}
[pump.P]
from = "sump"
to = "station"
rated_flow = "90 L/s"
rated_head = 64
rated_speed = "2950 rpm"
efficiency = 0.78
inertia = 5
trip_at = 1
[pipe.main]
from = "station"
to = "service"
profile = [[0, 50], [2400, 100]]
diameter = 0.3
roughness = "0.03 mm"
wave_speed = 1000
)";
  CHECK(!has_note(run(rising_main, {"settings.duration=100"}), "warning"));
  CHECK(has_note(run(rising_main, {"pump.P.trip_at=2 min"}), "no head moves"));
  for (const auto& [slip, warning] : std::vector<std::pair<Sets, std::string>>{
           {{"pipe.main.profile=[[0, 50], [2.4, 100]]"}, "rises and falls by 50 m in a length of 2.4 m"},
           {{"pipe.main.profile=[[0, 100], [2400, 50]]"}, "may be the wrong way round"},
           {{"pipe.main.from=service", "pipe.main.to=station"}, "may be the wrong way round"},
           {{"pipe.main.roughness=0.03"}, "like bare rock"},
           {{"pump.P.rated_flow=90"}, "check the unit of its rated flow"},
           {{"pump.P.rated_head=34"}, "delivers nothing"},
           {{"pump.P.from=station", "pump.P.to=sump", "reservoir.service.level=300"}, "loses head"},
           {{"air_vessel.A.node=station", "air_vessel.A.volume=2000", "air_vessel.A.air_fraction=0.4"},
            "more than all the pipes"}}) {
    const std::string setting = slip.front();
    CAPTURE(setting);
    CHECK(has_note(steady(rising_main, slip), warning));
  }
}
