#include "tools/results/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace surge {
namespace {

Dimension pressure_or_stress(const Check& check) {
  return check.rule == "hoop_stress" ? Dimension::modulus : Dimension::pressure;
}

Unit shown_unit_of_limit(const Check& check, const DisplayUnits& units) {
  const Dimension dimension = pressure_or_stress(check);
  return find_unit(check.limit_unit, dimension, units.unit_weight).value_or(display_unit(dimension, units));
}

std::string about_in(const Unit& unit, double value, double size) {
  const TwoFigures figures(in_unit(std::isnan(size) ? value : size, unit));
  return fmt::format("about {} {}", figures.text(in_unit(value, unit)), unit.symbol);
}

/// To so many decimals, without the sign of a zero.
std::string fixed_in(const Unit& unit, double value, int decimals) {
  return with_symbol(fixed_number(in_unit(value, unit), decimals), unit.symbol);
}

}  // namespace

TwoFigures::TwoFigures(double size) : step(std::pow(10, std::floor(std::log10(std::max(std::abs(size), 0.1))) - 1)) {}

std::string TwoFigures::text(double number) const {
  const int decimals = step < 0.05 ? 2 : step < 0.5 ? 1 : 0;
  return fmt::format("{:.{}f}", std::round(number / step) * step + 0.0, decimals);  // adding 0 turns -0 into 0
}

std::string Wording::about(double value, Dimension dimension, double size) const {
  return about_in(display_unit(dimension, units), value, size);
}

std::string Wording::figure(double value, Dimension dimension) const {
  return std::isfinite(value) ? show(value, dimension, units) : "-";
}

std::string Wording::level(double metres, int decimals) const {
  return std::isfinite(metres) ? fixed_in(display_unit(Dimension::length, units), metres, decimals) : "-";
}

std::string Wording::chainage(double metres) const { return chainage_text(metres, units); }

std::string Wording::distance(double metres) const { return distance_text(metres, units); }

std::string Wording::bore(double metres) const {
  const Unit unit = bore_unit(units);
  return std::isfinite(metres) ? fmt::format("{} {}", figures_of(metres, Dimension::length, unit), unit.symbol) : "-";
}

std::string Wording::place(const RunResult& run, const EnvelopeRow& row) const {
  return place({.kind = "pipe", .id = run.links[row.link].id, .chainage = row.chainage});
}

std::string Wording::place(const Check& check) const {
  return address_of(check.kind, check.id) + (std::isnan(check.chainage) ? "" : " at " + chainage(check.chainage));
}

std::string Wording::figure(double value, const Check& check) const {
  if (check.unit == "m") return level(value);
  if (check.unit == "years") return value == infinity ? "unlimited" : figure(value, Dimension::lifetime);
  if (check.unit != "Pa") return figure(value, Dimension::ratio);
  if (!std::isfinite(value)) return "-";
  const Unit unit = shown_unit_of_limit(check, units);
  std::string number = figures_of(value, pressure_or_stress(check), unit);
  // A limit reads as it was given, and a check that fails by a hair does not read as failing by nothing.
  if (value == check.limit && !check.limit_unit.empty()) number = significant(in_unit(value, unit), 4);
  if (value == check.margin && value < -1 && number == "0") number = significant(in_unit(value, unit), 1);
  return fmt::format("{} {}", number, unit.symbol);
}

std::string Wording::outcome(double value, const Check& check) const {
  return check.after_collapse ? about_in(shown_unit_of_limit(check, units), value, check.value) : figure(value, check);
}

std::string Wording::finding(const Check& check) const {
  return fmt::format("{} is {} against a limit of {}, in {}{}", check.rule, outcome(check.value, check),
                     figure(check.limit, check), place(check), check.reason.empty() ? "" : "; it " + check.reason);
}

std::string Wording::charge(const VesselCharge& vessel) const {
  return fmt::format(
      "{} of free air, {}", figure(vessel.free_air_volume, Dimension::volume),
      std::isnan(vessel.precharge) ? "too little for a pre-charge" : "a pre-charge of " + pressure(vessel.precharge));
}

std::string Wording::separation(const RunResult& run) const {
  const auto volume = [&](const Extremes& row) { return figure(row.cavity_max, Dimension::volume); };
  std::vector<const EnvelopeRow*> parted;
  std::set<int> pipes;
  for (const EnvelopeRow& row : run.envelope) {
    if (row.cavity_max > 0) parted.push_back(&row), pipes.insert(row.link);
  }
  if (parted.empty()) {
    const auto node = std::ranges::max_element(run.nodes, {}, &NodeRow::cavity_max);
    if (node == run.nodes.end() || node->cavity_max <= 0) return "";
    return fmt::format("at {}; a cavity of {}", address_of("node", node->id), volume(*node));
  }
  const EnvelopeRow& largest = **std::ranges::max_element(parted, {}, &EnvelopeRow::cavity_max);
  if (parted.size() == 1) return fmt::format("in {}; a cavity of {}", place(run, largest), volume(largest));
  if (pipes.size() > 1) {
    return fmt::format("in {} pipes; largest cavity {} in {}", pipes.size(), volume(largest), place(run, largest));
  }
  return fmt::format("in {} between {} and {}; largest cavity {} at {}", address_of("pipe", run.links[largest.link].id),
                     chainage(parted.front()->chainage), chainage(parted.back()->chainage), volume(largest),
                     chainage(largest.chainage));
}

std::string Wording::text(const Message& message) const { return in_display_units(message, units); }

std::vector<Note> Wording::notes(const Notes& stored) const {
  std::vector<Note> all = stored.list();
  for (Note& note : all) note.message = text(note.message);
  return all;
}

std::string governing_rule_of(const SweepPoint& point) {
  if (point.steady_failure.empty()) return point.governing_rule;
  if (point.steady_failure == point.governing_rule) return point.governing_rule + ", already in the steady state";
  return fmt::format("{}, and {} in the steady state", point.governing_rule, point.steady_failure);
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) text.append(&part == parts.data() ? "" : separator).append(part);
  return text;
}

std::vector<Note> notes_of(const Results& results) {
  const Wording say{results.units};
  const std::vector<ScenarioResult>& scenarios = results.scenarios;
  if (scenarios.empty() && results.sweep) return say.notes(results.sweep->notes);
  std::vector<Note> notes;
  std::map<std::string, std::vector<std::string>> found_in;
  for (const ScenarioResult& scenario : scenarios) {
    for (const Note& note : say.notes(scenario.run.notes)) {
      std::vector<std::string>& names = found_in[note.line()];
      if (names.empty()) notes.push_back(note);
      names.push_back(scenario.name);
    }
  }
  for (Note& note : notes) {
    const std::vector<std::string>& names = found_in[note.line()];
    if (names.size() < scenarios.size()) note.message += fmt::format(" (in {})", joined(names));
  }
  return notes;
}

std::vector<std::string> texts_of(const std::vector<Note>& notes, NoteType type) {
  std::vector<std::string> texts;
  for (const Note& note : notes) {
    if (note.type == type) texts.push_back(note.message.text());
  }
  return texts;
}

}  // namespace surge
