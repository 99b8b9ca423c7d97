#include "tools/cli/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace surge::cli {
namespace {

constexpr std::string_view warning_mark = "warning: ", assumption_mark = "assumed: ";
constexpr std::size_t notes_shown = 15;

/// The notes with that mark, without it.
std::vector<std::string> first_few(const std::vector<std::string>& notes, std::string_view mark) {
  std::vector<std::string> lines;
  for (const std::string& note : notes) {
    if (note.starts_with(mark)) lines.push_back(note.substr(mark.size()));
  }
  if (const std::size_t all = lines.size(); all > notes_shown + 1) {
    lines.resize(notes_shown);
    lines.push_back(fmt::format("and {} more, which --json lists", all - notes_shown));
  }
  return lines;
}

}  // namespace

std::string Wording::figure(double value, Dimension dimension) const {
  return std::isfinite(value) ? show(value, dimension, units) : "-";
}

std::string Wording::level(double metres, int decimals) const {
  const Unit unit = display_unit(Dimension::length, units);
  return std::isfinite(metres) ? fmt::format("{:.{}f} {}", metres / unit.factor, decimals, unit.symbol) : "-";
}

std::string Wording::place(const Outcome& outcome, const EnvelopeRow& row) const {
  return place({.kind = "pipe", .id = outcome.links[row.link].id, .chainage = row.chainage});
}

std::string Wording::place(const Check& check) const {
  return address_of(check.kind, check.id) + (std::isnan(check.chainage) ? "" : " at " + chainage(check.chainage));
}

std::string Wording::figure(double value, const Check& check) const {
  if (std::abs(value) < 1e-9) value = 0;
  if (check.unit == "m") return level(value);
  if (check.unit != "Pa") return figure(value, Dimension::ratio);
  return figure(value, check.rule == "hoop_stress" ? Dimension::modulus : Dimension::pressure);
}

std::string Wording::finding(const Check& check) const {
  return fmt::format("{} is {} against a limit of {}, in {}", check.rule, figure(check.value, check),
                     figure(check.limit, check), place(check));
}

std::string heading(const std::string& title) { return title.empty() ? "" : title + "\n\n"; }

std::string wrote(const std::vector<std::filesystem::path>& files) {
  return files.empty() ? "" : fmt::format("Wrote {}\n", joined({files.begin(), files.end()}));
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) text.append(&part == parts.data() ? "" : separator).append(part);
  return text;
}

std::vector<std::string> notes_of(const std::vector<ScenarioResult>& scenarios) {
  std::vector<std::string> notes;
  std::map<std::string, std::vector<std::string>> found_in;
  for (const ScenarioResult& scenario : scenarios) {
    for (const std::string& line : scenario.outcome.notes.lines()) {
      if (found_in[line].empty()) notes.push_back(line);
      found_in[line].push_back(scenario.name);
    }
  }
  for (std::string& note : notes) {
    const std::vector<std::string>& names = found_in[note];
    if (names.size() < scenarios.size()) note += fmt::format(" (in {})", joined(names));
  }
  return notes;
}

void print_warnings(const std::vector<std::string>& notes, Console& console) {
  for (const std::string& line : first_few(notes, warning_mark)) console.remark(std::string(warning_mark) + line);
}

std::string assumptions_in(const std::vector<std::string>& notes) {
  const std::vector<std::string> lines = first_few(notes, assumption_mark);
  return lines.empty() ? "" : fmt::format("Assumed\n  {}\n\n", joined(lines, "\n  "));
}

}  // namespace surge::cli
