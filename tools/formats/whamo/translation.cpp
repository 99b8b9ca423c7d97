#include "tools/formats/whamo/translation.hpp"

#include <fmt/core.h>

#include "tools/formats/whamo/lexer.hpp"

namespace surge::whamo {
namespace {

Units units_of(const Deck& deck) {
  if (deck.merged({"FLUID", "CONTROL"}).choice({"METRIC", "ENGLISH"}) == "METRIC")
    return {true, "m", "m2", "m3", "m/s", "m3/s"};
  return {false, "ft", "ft2", "ft3", "ft/s", "cfs"};
}

}  // namespace

Translation::Translation(const Deck& parsed, Notes& to_note)
    : deck(parsed), notes(to_note), units(units_of(deck)), layout(read_layout(deck, notes)), draft(layout) {
  for (const Command& command : deck.commands) {
    if (command.keyword == "CONTROL" && command.has("TMAX")) duration_ = command.number("TMAX");
    if (command.keyword != "SCHEDULE") continue;
    for (Command& table : command.runs({"QSCHEDULE", "HSCHEDULE", "VSCHEDULE", "LSCHEDULE"},
                                       {"TIME", "DELT", "Q", "AMPLITUDE", "CLOSURE"})) {
      const double number = table.number(table.keyword).value;
      table.id = fmt::format("{}", number);
      if (!schedules_.insert_or_assign({table.keyword, number}, table).second)
        warn(table.where, table.name() + " replaces an earlier one");
    }
  }
}

std::optional<Schedule> Translation::find_schedule(const Command& element, std::string_view keyword) const {
  const auto table = schedules_.find({keyword, element.number(keyword).value});
  if (table == schedules_.end()) return std::nullopt;
  return Schedule(table->second, notes);
}

Schedule Translation::schedule(const Command& element, std::string_view keyword) const {
  if (std::optional<Schedule> found = find_schedule(element, keyword)) return std::move(*found);
  const Number number = element.number(keyword);
  throw InputError(number.where, fmt::format("{}: there is no {} {}", element.name(), keyword, number.value),
                   "add it to a SCHEDULE command, or correct the number");
}

Schedule Translation::tabulated_schedule(const Command& element, std::string_view keyword) const {
  Schedule found = schedule(element, keyword);
  found.tabulate_sine(duration_ ? duration_->value : 0);
  return found;
}

void Translation::warn(const Location& where, std::string_view text) const { notes.warn(line_of(where), text); }

void Translation::ignore(const Command& command, Keywords keywords, std::string_view where) const {
  for (const std::string_view keyword : keywords) {
    if (const Clause* clause = command.find(keyword))
      warn(clause->where, fmt::format("{} has no effect {}", keyword, where));
  }
}

void Translation::english_only(const Command& command, Keywords keywords, std::string remedy) const {
  const Clause* clause = command.last_of(keywords);
  if (units.metric && clause != nullptr)
    throw unconfirmed(clause->where, fmt::format("{}: {} in METRIC units", command.name(), clause->keyword),
                      std::move(remedy));
}

}  // namespace surge::whamo
