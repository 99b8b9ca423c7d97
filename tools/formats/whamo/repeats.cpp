#include "tools/formats/whamo/repeats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "tools/case/words.hpp"
#include "tools/formats/whamo/lexer.hpp"

namespace surge::whamo {
namespace {

/// Keywords of one command, with blanks between them.
struct KeywordSet {
  std::string_view command, keywords;
};

/// These make the rows of a table, so they come many times.
constexpr std::array<KeywordSet, 6> table_rows{{{"CONDUIT", "DISTANCE AREA"},
                                                {"SURGETANK", "ELEV AREA"},
                                                {"RELIEF", "PRES OPEN"},
                                                {"CONTROL", "DTCOMP DTOUT TMAX"},
                                                {"PCHAR", "SRATIO QRATIO HRATIO TRATIO"},
                                                {"TCHAR", "GATE HEAD PHI Q EFFICIENCY"}}};

/// Only the last of each set counts.
constexpr std::array<KeywordSet, 13> exclusive_keywords{{{"RESERVOIR", "ELEV HSCHEDULE"},
                                                         {"FLOWBC", "Q QSCHEDULE"},
                                                         {"VALVE", "GATE BUTTERFLY SPHERICAL HOWELL TYPE"},
                                                         {"RELIEF", "GATE BUTTERFLY SPHERICAL HOWELL TYPE"},
                                                         {"PCVALVE", "GATE BUTTERFLY SPHERICAL HOWELL TYPE"},
                                                         {"PCVALVE", "LINEAR ROOT"},
                                                         {"SURGETANK", "SIMPLE AIR DIFFERENTIAL"},
                                                         {"SURGETANK", "WSINIT PINIT AINIT"},
                                                         {"SURGETANK", "DOUT WOUT"},
                                                         {"OPPUMP", "PUMP SHUTOFF OFF"},
                                                         {"OPTURB", "GENERATE REJECT OFF START GOVERN"},
                                                         {"GOVERNOR", "MECH ELEC"},
                                                         {"CONTROL", "METRIC ENGLISH"}}};

/// The first set of the command that has the keyword; empty if none has.
std::string_view set_with(std::span<const KeywordSet> sets, std::string_view command, std::string_view keyword) {
  const auto set = std::ranges::find_if(sets, [&](const KeywordSet& each) {
    return each.command == command && std::ranges::count(split(each.keywords, ' '), keyword) > 0;
  });
  return set == sets.end() ? "" : set->keywords;
}

bool says_the_same(const Clause& a, const Clause& b) {
  if (a.is_one_of({"VARIABLE", "SHAPE"})) return false;  // each begins a table of its own
  return a.keyword == b.keyword && a.id == b.id &&
         std::ranges::equal(a.numbers, b.numbers, {}, &Number::value, &Number::value);
}

void warn_of_repeated_clauses(const Command& command, Notes& notes) {
  std::map<std::string_view, const Clause*> earlier;  // by keyword, or by set of alternatives
  const Clause* copy = command.find("AS");
  const std::span<const Clause> clauses = command.clauses;
  for (const Clause& clause : clauses.subspan(copy != nullptr ? copy - clauses.data() : 0)) {
    // A loss and a direction of travel each have keywords of their own, which the next one has again.
    if (clause.is_one_of({"ADDEDLOSS", "ENDLOSS", "OPENING", "CLOSING"})) {
      for (const char* own : {"AT", "CPLUS", "CMINUS", "MAXRATE", "PMAX", "LINEAR ROOT"}) earlier.erase(own);
      if (clause.is_one_of({"ADDEDLOSS", "ENDLOSS"})) continue;
    }
    if (!set_with(table_rows, command.keyword, clause.keyword).empty()) continue;
    const std::string_view alternatives = set_with(exclusive_keywords, command.keyword, clause.keyword);
    const Clause* before = std::exchange(earlier[alternatives.empty() ? clause.keyword : alternatives], &clause);
    if (before == nullptr || (says_the_same(*before, clause) && !clause.is_one_of({"OPENING", "CLOSING"}))) continue;
    notes.warn(line_of(clause.where), fmt::format("{}: {} replaces the {} of line {}, which is lost", command.name(),
                                                  clause.keyword, before->keyword, before->where.line));
  }
}

void warn_of_repeated_tables(const Deck& deck, Notes& notes) {
  std::map<std::pair<std::string_view, double>, const Command*> earlier;
  for (const Command& table : deck.commands) {
    if (table.keyword != "VCHAR" && table.keyword != "PCHAR" && table.keyword != "TCHAR") continue;
    if (table.keyword != "VCHAR") warn_of_repeated_clauses(table, notes);
    if (!table.has("TYPE")) continue;
    const double type = table.number("TYPE").value;
    const Command* before = std::exchange(earlier[{table.keyword, type}], &table);
    if (before == nullptr) continue;
    notes.warn(line_of(table.where), fmt::format("{} TYPE {} replaces that of line {}, which is lost", table.keyword,
                                                 type, before->where.line));
  }
}

}  // namespace

void warn_of_repeats(const Deck& deck, Notes& notes) {
  for (const auto& element : deck.elements) warn_of_repeated_clauses(element.second, notes);
  for (const auto& operation : deck.operations) warn_of_repeated_clauses(operation.second, notes);
  warn_of_repeated_clauses(deck.merged({"CONTROL", "FLUID"}), notes);
  warn_of_repeated_tables(deck, notes);
}

}  // namespace surge::whamo
