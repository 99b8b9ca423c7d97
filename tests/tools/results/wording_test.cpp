#include "tools/results/wording.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/support/files.hpp"
#include "tests/support/results.hpp"
#include "tools/results/hdf5/early_messages.hpp"
#include "tools/results/hdf5/results_file.hpp"

using namespace surge;
using namespace surge::testing;

namespace {

const Wording in_us{UnitSystem::us}, in_si{UnitSystem::si};

}  // namespace

TEST_CASE("a message is worded in the case's units") {
  const Message parts("column parts at chainage {:.1f}", Figure{3048, "m"});
  CHECK(in_si.text(parts) == "column parts at chainage 3048.0 m");
  CHECK(in_us.text(parts) == "column parts at chainage 100+00");
  Wording without_stations = in_us;
  without_stations.units.stations = false;
  CHECK(without_stations.text(parts) == "column parts at chainage 10000 ft");
  CHECK(in_us.text({"{:g} and {:g}; {:g}.", Figure{3.048, "m/s2"}, Figure{-0.3048, "m/s"}, Figure{28.317, "L/s"}}) ==
        "10 ft/s2 and -1 ft/s; 448.83 gpm.");
  CHECK(in_us.text({"{:g} ({:.4g}), {:g}", Figure{20, "C"}, Figure{101.325, "kPa"}, Figure{1.003, "mm2/s"}}) ==
        "68 F (14.7 psi), 0.0000108 ft2/s");
  CHECK(in_us.text({"{:g}, {:g}, {:g}, {:g}", Figure{0.254, "mm"}, Figure{207, "GPa"}, Figure{1, "kg m2"},
                    Figure{60, "s"}}) == "0.01 in, 30023 ksi, 23.7 lb ft2, 60 s");
}

TEST_CASE("only figures are converted, whatever the words and the user's names look like") {
  const Message inner("at {:g}", Figure{3.048, "m"});
  CHECK(in_us.text({"{} in {}, C {:g}: {}", "survey 100 m {}.csv", "5 bar", 140, inner}) ==
        "survey 100 m {}.csv in 5 bar, C 140: at 10 ft");
}

TEST_CASE("the types and figures of events and notes come back from a results file") {
  Results results = made_results();
  RunResult& run = results.scenarios[0].run;
  run.events.push_back({1, "air_valve", "é", EventType::shut, {"é stops {:.1f}", Figure{0.0283168, "m3/s"}}});
  run.notes.assume("pipe.é", {"5 m is a name, and {:g} a length", Figure{3.048, "m"}});
  const Scratch scratch;
  write_results(results, scratch.folder() / "a.h5");
  const Results read = read_results(scratch.folder() / "a.h5");
  const Event& event = read.scenarios[0].run.events.back();
  CHECK(event.type == EventType::shut);
  CHECK(in_si.text(event.what) == "é stops 0.0 m3/s");
  CHECK(in_us.text(event.what) == "é stops 449 gpm");
  CHECK(in_us.notes(read.scenarios[0].run.notes).back().line() == "assumed: pipe.é: 5 m is a name, and 10 ft a length");
}

TEST_CASE("a results file of version 0.1.0 gets its events' types, and reports in US units") {
  const Results results = read_results(in_source("tests/tools/results/hdf5/format_1_us.h5"));
  const RunResult& run = results.scenarios.at(0).run;
  CHECK(run.events.at(0).type == EventType::trip);
  CHECK(run.events.at(1).type == EventType::separation);
  CHECK(std::ranges::count(run.events, EventType::other, &Event::type) == 0);
  const Message& parts = run.events.at(1).what;
  CHECK(in_us.text(parts).ends_with(in_us.chainage(parts.figures().at(0).value)));
  const std::vector<std::string> assumed = texts_of(notes_of(results), NoteType::assumption);
  CHECK(assumed.at(0) ==
        "fluid: water at 68 F (IAPWS): density 62.32 lb/ft3, viscosity 0.0000108 ft2/s, bulk modulus 318.1 ksi, vapour "
        "pressure 0.3392 psi");
  CHECK(assumed.at(2) == "pipe.\"12 m main\": roughness 0.00157 in, for new steel");
}

TEST_CASE("in such a file, ids and plain numbers are no figures") {
  for (const char* text :
       {R"(pipe."a \" 100 m": shuts)", "pipe.P1 m", "C 140, at 2 s, 5 more, 3 min, 1 to 2 times", "5"})
    CHECK(early_message(text).figures().empty());
}

TEST_CASE("a stored figure that lies outside its text is refused") {
  CHECK_THROWS_AS(Message::restored("3 m", {{{3, "m"}, 1, 3}}), std::invalid_argument);
  CHECK_THROWS_AS(Message::restored("3 m", {{{3, "m"}, 0, 3}, {{3, "m"}, 2, 1}}), std::invalid_argument);
}
