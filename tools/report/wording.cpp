#include "tools/report/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

std::array<double, percentiles.size()> percentiles_of(const Sweep& sweep, double SweepPoint::*extreme) {
  std::vector<double> sorted;
  for (const SweepPoint& point : sweep.points) {
    if (!std::isnan(point.*extreme)) sorted.push_back(point.*extreme);
  }
  std::ranges::sort(sorted);
  std::array<double, percentiles.size()> values{};
  std::ranges::transform(percentiles, values.begin(), [&](int percent) {
    if (sorted.empty()) return unknown;
    const double rank = percent * static_cast<double>(sorted.size() - 1) / 100;
    const auto below = static_cast<std::size_t>(rank);
    return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], rank - std::floor(rank));
  });
  return values;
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

std::string Wording::parting(const Outcome& outcome) const {
  const auto volume = [&](const Extremes& row) { return figure(row.cavity_max, Dimension::volume); };
  std::vector<const EnvelopeRow*> parted;
  std::set<int> pipes;
  for (const EnvelopeRow& row : outcome.envelope) {
    if (row.cavity_max > 0) parted.push_back(&row), pipes.insert(row.link);
  }
  if (parted.empty()) {
    const auto node = std::ranges::max_element(outcome.nodes, {}, &NodeRow::cavity_max);
    if (node == outcome.nodes.end() || node->cavity_max <= 0) return "";
    return fmt::format("at {}; a cavity of {}", address_of("node", node->id), volume(*node));
  }
  const EnvelopeRow& largest = **std::ranges::max_element(parted, {}, &EnvelopeRow::cavity_max);
  if (parted.size() == 1) return fmt::format("in {}; a cavity of {}", place(outcome, largest), volume(largest));
  if (pipes.size() > 1) {
    return fmt::format("in {} pipes; largest cavity {} in {}", pipes.size(), volume(largest), place(outcome, largest));
  }
  return fmt::format("in {} between {} and {}; largest cavity {} at {}",
                     address_of("pipe", outcome.links[largest.link].id), chainage(parted.front()->chainage),
                     chainage(parted.back()->chainage), volume(largest), chainage(largest.chainage));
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

std::string sort_of(const Event& event) {
  return event.kind + event.what.substr(0, event.what.find_first_of("-0123456789"));
}

bool falls_below_vapour(const Outcome& outcome) {
  const EnvelopeRow* low = lowest_pressure_row(outcome);
  return low != nullptr && low->head_min - low->elevation < outcome.fluid.vapour_head();
}

std::vector<std::span<const RouteRow>> routes_of(const Outcome& outcome) {
  std::vector<std::span<const RouteRow>> routes;
  for (const RouteRow& row : outcome.routes) {
    if (routes.empty() || routes.back().front().name != row.name) routes.emplace_back(&row, &row);
    routes.back() = {routes.back().data(), &row + 1};
  }
  return routes;
}

SweepStatistics statistics_of(const Sweep& sweep) {
  SweepStatistics statistics{.pressure_max = percentiles_of(sweep, &SweepPoint::pressure_max),
                             .pressure_min = percentiles_of(sweep, &SweepPoint::pressure_min)};
  for (const SweepPoint& point : sweep.points) {
    statistics.passed += point.passed ? 1 : 0;
    statistics.errors += point.error.empty() ? 0 : 1;
  }
  statistics.share_passed = static_cast<double>(statistics.passed) / static_cast<double>(sweep.points.size());
  return statistics;
}

}  // namespace surge::report
