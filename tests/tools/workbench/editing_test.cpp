#include <doctest/doctest.h>

#include <algorithm>
#include <fstream>
#include <iterator>

#include "tests/support/files.hpp"
#include "tools/case/overrides.hpp"
#include "tools/formats/case_file.hpp"
#include "tools/formats/toml/writer.hpp"
#include "tools/workbench/editing/changes.hpp"
#include "tools/workbench/views/forms.hpp"

using namespace surge;
using namespace surge::workbench;

namespace {

Value words(const char* text) { return {std::string(text)}; }

std::vector<std::string> comments_in(const std::string& text) {
  std::vector<std::string> comments;
  for (std::size_t at = text.find("# "); at != std::string::npos; at = text.find("# ", text.find('\n', at)))
    comments.push_back(text.substr(at, text.find('\n', at) - at));
  std::ranges::sort(comments);
  return comments;
}

}  // namespace

TEST_CASE("a new value leaves the rest of its line and of the text alone") {
  const std::string text = "# Größe\n[pipe.\"Süd 1\"]\n  diameter   = \"400 mm\"   # as laid\nrating = 'PN10 # no'\n";
  CHECK(with_value(text, {"pipe", "Süd 1", "diameter"}, words("0.5 m")) ==
        "# Größe\n[pipe.\"Süd 1\"]\n  diameter   = \"0.5 m\"    # as laid\nrating = 'PN10 # no'\n");
  CHECK(with_value(text, {"pipe", "Süd 1", "rating"}, words("a\"b")).ends_with("# as laid\nrating = \"a\\\"b\"\n"));
  CHECK(with_value("a = 1", {"a"}, {2.0}) == "a = 2\n");
}

TEST_CASE("what only looks like a section or a comment is left alone") {
  const std::string notes = "[project]\nnotes = \"\"\"\n[pipe.a]\nlength = 1 # \\\"\"\"\n\"\"\"\"\n";
  CHECK(with_value(notes + "[pipe.a]\nlength = 2\n", {"pipe", "a", "length"}, {3.0}) ==
        notes + "[pipe.a]\nlength = 3\n");
}

TEST_CASE("a new key goes to its section, and a new section to its kind") {
  const std::string text = "[node.a]\n\n# The main\n[pipe.p]\nfrom = \"a\"\n\n[scenario.trip]\n";
  CHECK(with_value(text, {"node", "a", "elevation"}, {1.0}).starts_with("[node.a]\nelevation = 1\n\n# The main\n"));
  CHECK(with_value(text, {"node", "b", "x"}, {1.0}).starts_with("[node.a]\n\n[node.b]\nx = 1\n\n# The main\n"));
  CHECK(with_value(text, {"gauge", "g", "node"}, words("a")).ends_with("[gauge.g]\nnode = \"a\"\n\n[scenario.trip]\n"));
  CHECK(with_value(text, {"scenario", "trip", "pipe", "p", "closed"}, {true}) == text + "pipe.p.closed = true\n");
  CHECK(with_value(text, {"title"}, words("T")) == "title = \"T\"\n" + text);
}

TEST_CASE("dotted keys and inline tables are edited where they stand") {
  CHECK(with_value("pump.P.count = 2 # two\n[limits]\n", {"pump", "P", "speed"}, {0.9}) ==
        "pump.P.count = 2 # two\npump.P.speed = 0.9\n[limits]\n");
  const std::string text = "[node]\na = { x = 1, y = 2 } # plan\n";
  CHECK(with_value(text, {"node", "a", "y"}, {3.0}) == "[node]\na = { x = 1, y = 3 } # plan\n");
  CHECK(without(text, {"node", "a", "x"}) == "[node]\na = { y = 2 }        # plan\n");
  CHECK_THROWS_AS(with_value("node = 1\n", {"node", "a", "x"}, {1.0}), InputError);
}

TEST_CASE("the comments of what is replaced or removed stay") {
  const std::string text = "[pipe.p]\nprofile = [ # survey\n  [0, 1], # weir\n  [5, 2],\n] # March\nlength = 5\n";
  CHECK(with_value(text, {"pipe", "p", "profile"}, words("p.csv")) ==
        "[pipe.p]\n# survey\n# weir\nprofile = \"p.csv\" # March\nlength = 5\n");
  CHECK(without(text, {"pipe", "p"}) == "# survey\n# weir\n# March\n");
}

TEST_CASE("every value of every example can be changed and removed, and no comment is lost") {
  int edits = 0;
  for (const char* name : {"rising_main.toml", "gravity_main.toml", "town.toml", "sewage_main.toml"}) {
    std::ifstream file(testing::in_source("cases") / name);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    const Document document = document_of(text);
    for (const auto& leaf : leaves_of(document)) {
      const std::string address = dotted(leaf.first), removed = without(text, leaf.first);
      CAPTURE(address);
      CHECK(find_address(document_of(removed), address) == nullptr);
      const std::string restored = with_value(removed, leaf.first, words("new"));
      CHECK(value_text(*find_address(document_of(restored), address)) == "\"new\"");
      CHECK(comments_in(restored) == comments_in(text));
      ++edits;
    }
  }
  CHECK(edits > 80);
}

TEST_CASE("a key displaces its alternatives, in its own layer alone") {
  const std::string text = "[pipe.p]\nroughness = 1\n[scenario.old]\npipe.p.manning = 2\n";
  CHECK(with_key(text, {"pipe", "p", "hazen_williams"}, {130.0}) ==
        "[pipe.p]\nhazen_williams = 130\n[scenario.old]\npipe.p.manning = 2\n");
  const KeyPath pipe{"pipe", "p"};
  CHECK(dotted(path_in_force(document_of(text), "old", pipe, {"roughness"})) == "scenario.old.pipe.p.roughness");
  CHECK(dotted(path_in_force(document_of(text), "old", pipe, {"length"})) == "pipe.p.length");
}

TEST_CASE("a bare number takes the field's unit, and nothing else is reinterpreted") {
  const Key& diameter = *place_of({"pipe", "p", "diameter"}).key;
  CHECK(value_text(typed_value(diameter, " 400 ", "mm")) == "\"400 mm\"");
  CHECK(value_text(typed_value(diameter, "16 in", "mm")) == "\"16 in\"");
  CHECK(value_text(typed_value(diameter, "0,4", "mm")) == "\"0,4\"");
  CHECK(value_text(typed_value(*place_of({"pump", "P", "count"}).key, "2", "")) == "2");
}

TEST_CASE("a new name reaches the keys, the scenarios and the triggers that use the old one") {
  const auto case_with = [](const std::string& id, const std::string& key) {
    return "[node." + key + "] # here\n[pipe.a]\nfrom = \"" + id + "\"\n[trigger.t]\nwatch = \"node." + id +
           ".pressure\"\n[route.r]\nvia = [\"" + id + "\", \"ab\"]\n[scenario.s]\nnode." + key + ".demand = 1\n";
  };
  const std::string text = case_with("a", "a");
  const Document document = parse_case(text).document;
  CHECK(with_id(text, document, {"node", "a"}, "b") == case_with("b", "b"));
  CHECK_THROWS_AS(with_id(text, document, {"node", "a"}, " "), InputError);
  CHECK(with_removed(text, document, {"node", "a"}).ends_with("[scenario.s]\n"));
}

TEST_CASE("the first scenario that is added does not displace the case as it stands") {
  CHECK(with_new("[node.a]\n", document_of("[node.a]\n"), {"scenario", "trip"}) ==
        "[node.a]\n\n[scenario.base]\n\n[scenario.trip]\n");
}

TEST_CASE("an error names its file, but no flag of the command line") {
  const auto file_shown = [](const char* source) {
    return errors_of({{std::make_shared<Source>(Source{source})}, "is wrong", ""}).at(0).at("file").get<std::string>();
  };
  CHECK(file_shown("survey.csv") == "survey.csv");
  CHECK(file_shown("--vary").empty());
}
